"""The warnings that a client is given: whole, but with no name or fee that it must not see."""

import re
from collections.abc import Iterable

from engine.facade.basics import Note, quoted
from webapp.packs.contents.source import Source
from webapp.rosters.names import keys_of

_FOR_THE_TEAM = ("include_given_up", "refused_unknown", "signed_blocked", "engine_changed")
_ON_FEES = ("signed_over_budget", "signed_unpriced", "missing_fees", "ours_dearer")
_SOMEBODY = "an account that is no longer available"
_QUOTED = re.compile('"([^"]+)"')


def fit_for_client(source: Source, notes: Iterable[Note]) -> list[str]:
    unsaid = _FOR_THE_TEAM + (() if source.shows_fees else _ON_FEES)
    said = (
        _without_names(source, note)
        for note in notes
        if note.code not in unsaid and note.values.get("list") != "exclude"
    )
    return list(dict.fromkeys(said))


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
