"""A run's frozen settings: making them, comparing them and writing them out."""

import secrets
from dataclasses import asdict
from typing import Any

from django.utils import timezone

import engine
from engine.facade.questions import Horizon, Request, Role, settings_for
from webapp.campaigns.models import Campaign, Listing, Run
from webapp.campaigns.terms import check_at_once
from webapp.datasets.models import Version
from webapp.datasets.operations import version_to_use
from webapp.jobs.models import GIVEN_UP

AUDIENCE = ("source", "topic_name", "keywords", "weighting", "window_days", "window_end")


def freeze(campaign: Campaign) -> Run:
    """Copy every setting into an unsaved run, refusing what is sure to fail.

    It reads files, so it is kept out of transactions, which hold up every other writer.
    """
    version_to_use(campaign.network, field="network")
    if campaign.topic:
        version_to_use(campaign.topic.source, field="topic")
    run = freeze_unchecked(campaign)
    run.request = asdict(Request(**run.request))
    del run.request["memory"]  # That is a setting of whichever worker takes the run.
    check_at_once(run)
    return run


def freeze_unchecked(campaign: Campaign) -> Run:
    copied = (*Run.LIMITS, *Run.FEES, "filters", "team", "switch_threshold")
    run = Run(
        network=campaign.network.current_version(),
        seed_drawn=campaign.random_seed is None,
        engine_version=engine.__version__,
        commitments=campaign.commitments(),
        **{name: getattr(campaign, name) for name in copied},
    )
    run.request = campaign.settings() | {"explain": True}
    if run.seed_drawn:  # Drawn here, so that an attempt after a crash repeats the first.
        run.request["random_seed"] = secrets.randbelow(2**31)
    settle_rule(run, campaign.probabilities, campaign.horizon)
    if topic := campaign.topic:
        run.source = topic.source.current_version()
        run.topic_name, run.keywords, run.weighting = topic.name, topic.keywords, topic.weighting
        if window := topic.window_at(timezone.now()):
            run.window_days, run.window_end = window.days, window.until
    for version in run.versions:
        newest = version.dataset.newest_version()
        if version.job.done and newest.job.state in GIVEN_UP:
            run.caveats.append(passed_over(newest, version))
    return run


def settle_rule(run: Run, rule: str, horizon: str | None) -> None:
    """Set the rule and the horizon. Those left empty come from the run's version of the network."""
    run.request["probabilities"] = rule or run.network.how.probabilities
    if not horizon and (history := run.network.history):
        horizon = history.suggested_horizon
    run.request["horizon"] = horizon if horizon and run.forecasts else None


def passed_over(newer: Version, used: Version) -> str:
    why = "was held back" if newer.held_back else "could not be used"
    return (
        f'Version {newer.number} of "{used.dataset}" {why}, '
        f"so this run used version {used.number}, the last good one."
    )


def meaning_of(name: str, value: Any) -> Any:
    """A setting's value, in a form in which its spellings are equal."""
    if name == "horizon":
        return value and Horizon.parse(value).length
    return "".join((value or "").replace(",", "").split()) if name == "goal" else value


def question_of(run: Run) -> dict[str, Any]:
    """What two runs must share for their lists to be rivals: the aim, audience and model."""
    settings = run.settings()
    return {name: settings[name] for name in settings_for(Role.AIM, Role.SPREAD)} | {
        # Each of these has several spellings of one meaning.
        "horizon": meaning_of("horizon", settings["horizon"]),
        "steps": settings["steps"] or (1 if run.forecasts else None),
        "goal": meaning_of("goal", settings["goal"]),
        "datasets": [version.dataset_id for version in run.versions],
        "topic": (run.keywords.strip().splitlines(), run.weighting),
        "window": (run.window_days, run.window_end is None),
    }


def conditions_of(holder: Campaign | Run) -> dict[str, Any]:
    """What its settings say about particular accounts."""
    listings = [getattr(holder, name) for name in (*Run.LIMITS, "fees")]
    return {
        "listings": [each and each.contents for each in listings],
        "fees": (holder.default_fee, holder.ignore_fees),
        "filters": holder.filters,
    }


def data_of(run: Run) -> list[str | int]:
    """The same file sent again is the same data."""
    return [version.fingerprint or version.pk for version in run.versions]


def inputs_of(run: Run) -> dict[str, Any]:
    """All that a result depends on, apart from chance and from the end of a moving window."""
    return {
        **question_of(run),
        **conditions_of(run),
        "settings": run.settings() | ({"random_seed": None} if run.seed_drawn else {}),
        "data": data_of(run),
        "commitments": run.commitments,
        "switch_threshold": run.switch_threshold,
        "engine_version": run.engine_version,
    }


def settings_of(run: Run) -> dict[str, Any]:
    """All that is needed to repeat the run, as plain JSON. Files are named, not included."""
    topic = run.source and {
        "name": run.topic_name,
        "source": _version(run.source),
        "keywords": run.keywords,
        "weighting": run.weighting,
        "window_days": run.window_days,
        "window_end": run.window_end and run.window_end.isoformat(),
    }
    return {
        "engine_version": run.engine_version,
        "request": run.request,
        "network": _version(run.network),
        "topic": topic,
        **{name: _listing(getattr(run, name)) for name in (*Run.LIMITS, "fees", "scored")},
        "default_fee": run.default_fee,
        "ignore_fees": run.ignore_fees,
        "filters": run.filters,
        "commitments": run.commitments,
        "switch_threshold": run.switch_threshold,
    }


def _version(version: Version) -> dict[str, Any]:
    return {
        "dataset": version.dataset_id,
        "name": version.dataset.name,
        "version": version.number,
        "fingerprint": version.fingerprint,
        **version.made_of(),
        "reading": version.reading,
    }


def _listing(listing: Listing | None) -> dict[str, Any] | None:
    if listing is None:
        return None
    named = {"text": listing.text, "file": listing.upload and listing.upload.name}
    return named | ({"keeps_network_fees": True} if listing.keeps_network_fees else {})
