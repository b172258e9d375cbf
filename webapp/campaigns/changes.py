"""What has changed since a run, which makes its result out of date.

Every page, export and API that shows a result asks here. A change is a note, whose values are the
`setting`, and either its `old` and `new` values or the accounts that were `added` and `removed`.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from engine.facade.basics import InputError, Note, counted, examples, listed, quoted
from engine.facade.questions import (
    ALGORITHMS,
    EFFORTS,
    MODELS,
    Filter,
    Horizon,
    Role,
    as_typed,
    settings_for,
)
from webapp.campaigns.listings import MOST_BYTES_AT_ONCE, fees_in, names_in
from webapp.campaigns.models import Campaign, Listing, Run
from webapp.campaigns.snapshot import meaning_of
from webapp.datasets.reading import describe_rule
from webapp.rounding import money
from webapp.topics.models import Weighting, WindowFrom

_LISTINGS = (*Run.LIMITS, "fees")
_LIMITING = {*settings_for(Role.AIM), "network", *Run.LIMITS, *Run.FEES, "filters"}
_MOST_NAMES = 1000
_MOST_FEES_SAID = 3
_SUBJECTS = {
    "k": "The number of accounts",
    "prove": "The effort",
    "model": "The spread model",
    "probabilities": "The rule for probabilities",
    "steps": "The deadline",
    "source": "The topic's data",
    "weighting": "How an interested account counts",
    "window": "The topic's period",
    "ignore_fees": "The use of fees",
    "filters": "The filter",
    "include": "The list of accounts to include",
    "exclude": "The list of accounts to exclude",
    "candidates": "The list of candidates",
    "fees": "The list of fees",
    "keywords": "The topic's list of keywords",
}
_MOVES = {
    "include": ("Now to be included", "No longer to be included"),
    "exclude": ("Now excluded", "No longer excluded"),
    "candidates": ("Now among the candidates", "No longer among the candidates"),
    "keywords": ("The topic has new keywords", "The topic has lost keywords"),
}


def out_of_date(run: Run, campaign: Campaign | None = None) -> list[Note]:
    """The settings that have changed since the run, and then any newer data."""
    campaign = campaign or run.campaign
    return setting_changes(run, campaign) + _newer_data(run, campaign)


def setting_changes(run: Run, campaign: Campaign) -> list[Note]:
    return [_described(name, run, campaign) for name in _changed(run, campaign)]


def limits_changed(run: Run, campaign: Campaign) -> bool:
    """Whether a list that the run allowed may break the campaign's present settings."""
    return not _LIMITING.isdisjoint(_changed(run, campaign))


def discreetly(change: Note) -> str:
    """That it changed, without its values."""
    return f"{_subject(change.values['setting'])} has changed."


def load_listings(pairs: Iterable[tuple[Run, Campaign]]) -> None:
    """Fetch in one query the listings that it takes to compare each run with its campaign."""
    wanted = [
        (holder, name, pk)
        for run, campaign in pairs
        for name in _LISTINGS
        if getattr(run, f"{name}_id") != getattr(campaign, f"{name}_id")
        for holder in (run, campaign)
        if (pk := getattr(holder, f"{name}_id"))
    ]
    found = Listing.objects.select_related("upload").in_bulk({pk for _, _, pk in wanted})
    for holder, name, pk in wanted:
        setattr(holder, name, found[pk])


def _changed(run: Run, campaign: Campaign) -> list[str]:
    """A what-if differs from its campaign on purpose, and a score has no aim."""
    if run.what_if or (run.repeat_of and run.repeat_of.what_if):
        return []
    old, new = _of_run(run), _of_campaign(campaign, run)
    names = [name for name in old if meaning_of(name, old[name]) != meaning_of(name, new[name])]
    if "topic" in names:  # All else about the topic came or went with it.
        names = [
            name for name in names if name not in ("source", "keywords", "weighting", "window")
        ]
    names += [name for name in _LISTINGS if _listing_differs(name, run, campaign)]
    return [name for name in names if not (run.scored_id and name in settings_for(Role.AIM))]


def _of_run(run: Run) -> dict[str, Any]:
    window = (run.window_days, run.window_end is not None)
    return {
        **run.settings(),
        "network": run.network.dataset,
        **_audience(run.source and run.source.dataset, run.keywords, run.weighting, window),
        **{name: getattr(run, name) for name in ("default_fee", "ignore_fees", "filters")},
    }


def _of_campaign(campaign: Campaign, run: Run) -> dict[str, Any]:
    """What it leaves to its data or to chance is taken to be as it was for the run."""
    settings, topic = campaign.settings(), campaign.topic
    settings["probabilities"] = campaign.probabilities or run.network.how.probabilities
    for name in ("horizon", "random_seed"):
        if settings[name] is None:
            settings[name] = run.settings()[name]
    if run.forecasts and {settings["steps"], run.settings()["steps"]} == {None, 1}:
        settings["steps"] = run.settings()["steps"]  # A forecast's usual deadline is one step.
    audience = _audience(None, "", "", (None, False))
    if topic:
        window = (topic.window_days, topic.window_from == WindowFrom.RUN)
        audience = _audience(topic.source, topic.keywords, topic.weighting, window)
    return {
        **settings,
        "network": campaign.network,
        **audience,
        **{name: getattr(campaign, name) for name in ("default_fee", "ignore_fees", "filters")},
    }


def _audience(source: Any, keywords: str, weighting: str, window: Any) -> dict[str, Any]:
    lines = [line.strip() for line in keywords.splitlines() if line.strip()]
    return {
        "topic": source and bool(lines),
        "source": source,
        "keywords": lines,
        "weighting": lines and weighting,
        "window": window if window[0] else None,
    }


def _listing_differs(name: str, run: Run, campaign: Campaign) -> bool:
    if getattr(run, f"{name}_id") == getattr(campaign, f"{name}_id"):
        return False  # which spares loading either
    old, new = getattr(run, name), getattr(campaign, name)
    return bool((old and old.contents) != (new and new.contents))


def _described(name: str, run: Run, campaign: Campaign) -> Note:
    if name in _LISTINGS:
        return _on_listing(name, run, campaign)
    old, new = _of_run(run)[name], _of_campaign(campaign, run)[name]
    if name == "keywords":
        return _on_names(name, old, new)
    if name == "topic":
        old, new = (_topic(run.topic_name, old), _topic(str(campaign.topic), new))
    words = [_in_words(name, value, _currency(run, campaign)) for value in (old, new)]
    if name in ("network", "source"):
        old, new = old.pk, new.pk
    elif name == "window":
        old, new = words
    return _change(
        name, f"{_subject(name)} was {words[0]}, and is now {words[1]}.", old=old, new=new
    )


def _topic(name: str, has_keywords: bool | None) -> str:
    if has_keywords is None:
        return "everyone"
    return f"{quoted(name)} by {'keywords' if has_keywords else 'a table of weights'}"


def _in_words(name: str, value: Any, currency: str) -> str:
    match name:
        case "ignore_fees":
            return "off" if value else "on"
        case "window" if value is None:
            return "all posts"
        case _ if value in (None, []):
            return "not set"
        case "budget" | "default_fee":
            return money(value, currency)
        case "network" | "source":
            return quoted(str(value))
        case "window":
            return f"{counted(value[0], 'day')} up to the {'run' if value[1] else 'newest post'}"
        case "filters":
            return listed([quoted(str(Filter(**each))) for each in value])
        case "horizon":
            return Horizon.parse(value).words()
        case "steps":
            return counted(value, "step")
        case "probabilities":
            return quoted(describe_rule(value))
        case "weighting":
            return quoted(str(Weighting(value).label))
        case "k":
            return f"{value:,}"
        case "prove" if value in EFFORTS:
            return EFFORTS[value]
        case "model" | "algorithm":
            return (MODELS | ALGORITHMS)[value]
    return as_typed(value) if isinstance(value, float) else str(value)


def _on_listing(name: str, run: Run, campaign: Campaign) -> Note:
    """One that a page cannot read, or not quickly, is only said to have changed."""
    old, new = getattr(run, name), getattr(campaign, name)
    if all(each.size <= MOST_BYTES_AT_ONCE for each in (old, new) if each):
        with suppress(InputError):
            if name == "fees":
                return _on_fees(old, new, _currency(run, campaign))
            return _on_names(name, *(names_in(each, name) if each else [] for each in (old, new)))
    return _change(name, f"{_subject(name)} has changed.")


def _on_names(name: str, old: list[str], new: list[str]) -> Note:
    before, after = set(old), set(new)
    added, removed = [n for n in new if n not in before], [n for n in old if n not in after]
    pairs = zip(_MOVES[name], (added, removed), strict=True)
    said = [f"{lead}: {examples(names)}." for lead, names in pairs if names]
    if name == "candidates" and not new:
        said = ["There is no longer a list of candidates."]
    elif name == "candidates" and not old:
        said = [f"The only candidates are now {examples(new)}."]
    text = " ".join(said) or f"{_subject(name)} has been rewritten."
    return _change(name, text, added=added[:_MOST_NAMES], removed=removed[:_MOST_NAMES])


def _on_fees(old: Listing | None, new: Listing | None, currency: str) -> Note:
    before, after = (fees_in(each) if each else {} for each in (old, new))
    moved = [name for name in after | before if before.get(name) != after.get(name)]

    def fee(listing: Listing | None, value: float | None) -> str:
        if value is not None:
            return money(value, currency)
        return "as in the network" if _keeps_own_fees(listing) else "not given"

    said = [
        f"The fee of {quoted(name)} was {fee(old, before.get(name))}, "
        f"and is now {fee(new, after.get(name))}."
        for name in moved[:_MOST_FEES_SAID]
    ]
    if more := len(moved) - len(said):
        said.append(f"{counted(more, 'other fee')} changed too.")
    if (keeps := _keeps_own_fees(new)) != _keeps_own_fees(old):
        said.append(f"Any fees in the network {'now' if keeps else 'no longer'} apply.")
    shown = moved[:_MOST_NAMES]
    return _change(
        "fees",
        " ".join(said) or f"{_subject('fees')} has been rewritten.",
        old={name: before.get(name) for name in shown},
        new={name: after.get(name) for name in shown},
    )


def _keeps_own_fees(listing: Listing | None) -> bool:
    return listing is None or listing.keeps_network_fees


def _newer_data(run: Run, campaign: Campaign) -> list[Note]:
    """The same file sent again is the same data."""
    if campaign.archived or run.what_if:
        return []
    in_use = [campaign.network, *([campaign.topic.source] if campaign.topic else [])]
    notes = []
    for used in dict.fromkeys(run.versions):
        now = used.dataset.good_version() if used.dataset in in_use else None
        if now and (now.fingerprint or now.pk) != (used.fingerprint or used.pk):
            text = (
                f"New data has come: {quoted(str(used.dataset))} was at version {used.number}, "
                f"and is now at version {now.number}."
            )
            values = {"dataset": used.dataset_id, "old": used.number, "new": now.number}
            notes.append(Note("data_changed", text, "warning", **values))
    return notes


def _currency(run: Run, campaign: Campaign) -> str:
    return str(run.summary.get("currency") or campaign.currency)


def _subject(name: str) -> str:
    return _SUBJECTS.get(name) or f"The {name.replace('_', ' ')}"


def _change(name: str, text: str, **values: Any) -> Note:
    return Note("setting_changed", text, "warning", setting=name, **values)
