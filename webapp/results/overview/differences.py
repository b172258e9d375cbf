"""The settings and data in which two runs differ."""

from typing import Any

from django.utils.text import Truncator

from engine.facade.basics import counted
from engine.facade.questions import ALGORITHMS, CAMPAIGN_SETTINGS, EFFORTS, MODELS
from webapp.campaigns.forecasts import ahead
from webapp.campaigns.forms import CampaignForm
from webapp.campaigns.models import Listing, Run
from webapp.datasets.models import Version
from webapp.datasets.reading import describe_rule
from webapp.results.provenance import filters, window
from webapp.results.templatetags.figures import aim
from webapp.rounding import money

Fact = tuple[Any, str]
"""What is compared, and what is shown of it."""

_BRIEF = 160
_WORDED = {"k", "budget", "goal", "model", "probabilities", "horizon", "steps"}
_WORDED |= {"prove", "algorithm", "epsilon", "delta", "random_seed"}
"""The settings that have wording of their own here. Any other is shown under its label."""


def differences(first: Run, second: Run) -> list[tuple[str, str, str]]:
    before, after = _facts(first), _facts(second)
    rows = []
    for name, (value, text) in before.items():
        other_value, other_text = after[name]
        if value != other_value:
            hidden = " (it differs in more than is shown here)" if text == other_text else ""
            rows.append((name, text, other_text + hidden))
    return rows


def _facts(run: Run) -> dict[str, Fact]:
    asked = run.request
    plain = {
        "Aim": aim(run),
        "Topic": run.topic_name or "Everyone",
        "Weighting": run.weighting.capitalize() if run.keywords else "",
        "Posts counted": _window(run),
        "Spread model": MODELS[asked["model"]],
        "Link probabilities": describe_rule(asked["probabilities"]),
        "Horizon": ahead(asked) if asked.get("horizon") else "",
        "Deadline": counted(asked["steps"], "step") if asked.get("steps") else "",
        "Filters": filters(run),
        "Default fee": "" if run.default_fee is None else money(run.default_fee, run.currency),
        "Fees ignored": "Yes" if run.ignore_fees else "No",
        "Effort": EFFORTS.get(asked["prove"], f"To prove {100 * asked['prove']:g}%"),
        "Algorithm": f"{ALGORITHMS[asked['algorithm']]} with ε = {asked['epsilon']:g}",
        "Risk that the proof fails (δ)": f"{asked['delta']:g}" if asked["delta"] else "The usual",
        "Threshold for a switch": f"{100 * run.switch_threshold:g}%",
        "Engine version": run.engine_version,
        "Random seed": str(asked["random_seed"]),
    }
    for name, value in run.settings().items():
        if name not in _WORDED:
            plain[CAMPAIGN_SETTINGS[name].label] = "" if value is None else str(value)
    listings = {label: name for name, (label, _) in CampaignForm.LISTINGS.items()}
    return {
        "Network": _version(run.network),
        "Topic's data": _version(run.source),
        "Keywords": (run.keywords.strip().splitlines(), _brief(run.keywords)),
        **{label: _listing(getattr(run, name)) for label, name in listings.items()},
        "List that was scored": _listing(run.scored),
        **{name: (text, text) for name, text in plain.items()},
    }


def _version(version: Version | None) -> Fact:
    if version is None:
        return None, ""
    return version.pk, f"{version} ({version.contents})" if version.contents else str(version)


def _window(run: Run) -> str:
    if not run.window_days:
        return "All" if run.keywords else ""
    return window(run)


def _listing(listing: Listing | None) -> Fact:
    if listing is None:
        return None, ""
    parts = [f"The file {listing}" if listing.upload_id else "", _brief(listing.text)]
    return listing.contents, " and ".join(filter(None, parts))


def _brief(text: str) -> str:
    return Truncator("; ".join(text[: 5 * _BRIEF].strip().splitlines())).chars(_BRIEF)
