"""The warnings that a client is given: whole, but with no name or fee that it must not see."""

import re
from collections.abc import Iterable

from engine.facade.basics import Note, counted, quoted
from engine.facade.questions import LISTS
from engine.facade.results import unknown_in
from webapp.campaigns.changes import discreetly
from webapp.packs.contents.source import Source
from webapp.rosters.names import keys_of

_FOR_THE_TEAM = ("include_given_up", "refused_unknown", "signed_blocked", "engine_changed")
_ON_FEES = (
    "signed_over_budget",
    "signed_unpriced",
    "missing_fees",
    "ours_dearer",
    "decimal_mark",
    "mixed_currencies",
)
_MONEY = ("budget", "fees", "default_fee", "ignore_fees")
_PRIVATE = ("fees", "include", "candidates", "filters")
"""The settings that may name or price accounts which a pack does not show."""
_SOMEBODY = "an account that is no longer available"
_QUOTED = re.compile('"([^"]+)"')


def fit_for_client(source: Source, notes: Iterable[Note]) -> list[str]:
    unsaid = _FOR_THE_TEAM + (() if source.shows_fees else _ON_FEES)
    said = (
        _on_unknown(note) if unknown_in([note]) else _without_names(source, note)
        for note in notes
        if note.code not in unsaid
        and note.values.get("list") != "exclude"
        and (source.shows_fees or note.values.get("source") != "fees")
    )
    return list(dict.fromkeys(said))


def on_changes(source: Source, changes: list[Note]) -> list[str]:
    """The warning that the figures are out of date, if they are."""
    said = dict.fromkeys(_on_change(source, change) for change in changes)
    return (
        [" ".join(["Out of date: the figures are from before these changes.", *said])]
        if said
        else []
    )


def _on_change(source: Source, change: Note) -> str:
    setting = change.values.get("setting")
    if setting in _MONEY and not source.shows_fees:
        return "The terms of the brief have changed."
    return discreetly(change) if setting in _PRIVATE else _without_names(source, change)


def _on_unknown(note: Note) -> str:
    """A mistyped name, or its nearest match, may be that of somebody who must not be named."""
    where = LISTS[note.values["list"]] if "list" in note.values else f"the {note.values['source']}"
    names = counted(note.values["accounts"], "name")
    return f"Not in the network, and so left out of {where}: {names}."


def _without_names(source: Source, note: Note) -> str:
    """Notes put names in quotation marks, except the one on a message that goes viral."""
    text, names = str(note), source.unmentionable
    if not names:
        return text
    barred = set(keys_of([*names, *(quoted(name)[1:-1] for name in names)]))
    named = note.values.get("accounts")
    if isinstance(named, list) and source.run:
        labels = [(source.result.labels or {}).get(name, "") for name in named]
        for name, label, hidden in zip(named, labels, source.withheld(named, labels), strict=True):
            for each in filter(None, [label, name] if hidden else []):
                bare = rf'{re.escape(quoted(each))}|(?<![\w"]){re.escape(each)}(?![\w"])'
                text = re.sub(bare, _SOMEBODY, text)
    return _QUOTED.sub(lambda m: _SOMEBODY if keys_of([m[1]])[0] in barred else m[0], text)
