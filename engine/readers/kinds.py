"""Kinds of reaction: the four that posts have, their other names, and a log's own."""

import re
from collections.abc import Collection, Iterable, Mapping

from engine.network.accounts import fold
from engine.readers.report import Report
from engine.utils.errors import InputError
from engine.utils.wording import listed, quoted

REACTIONS = ("repost", "quote", "reply", "mention")
"""As a choice of kinds this is the default, and means every kind that a file has."""
PLURALS = {"repost": "reposts", "quote": "quotes", "reply": "replies", "mention": "mentions"}
OTHER = "other"
"""The kind of a row that names none."""

_SPELLINGS = {
    "repost": "rt|re(?:tweet|post|blog)(?:s|ed)?|(?:re)?share[sd]?|boost(?:s|ed)?",
    "quote": "qt|quote[sd]?|quoted?(?:tweet|post)s?",
    "reply": "re|repl(?:y|ies|ied)(?:to)?|comment(?:s|ed)?",
    "mention": "mt|mention(?:s|ed)?",
}
_OTHER_REACTIONS = "(?:like|(?:up|down)?vote|favou?rite|love)[sd]?|(?:answer|react)(?:s|ed)?|fav"
_MOST_LETTERS = 60
_MOST_LISTED = 12


def kind_of(written: str) -> str:
    """One name for all spellings of a kind: "RT" is `repost`, and "Thumbs Up" is `thumbs_up`."""
    name = re.sub(r"(?<=\w)[\s_-]+(?=\w)", "_", fold(written[:_MOST_LETTERS]).strip().rstrip("."))
    for kind, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings, name.replace("_", "")):
            return kind
    return name or OTHER


def is_reaction(written: str) -> bool:
    """Whether a word names something that a reader does to an author."""
    return (kind := kind_of(written)) in REACTIONS or bool(re.fullmatch(_OTHER_REACTIONS, kind))


def only_kinds(kinds: Iterable[str]) -> tuple[str, ...]:
    """The choice that takes just these kinds, even if they are the four that mean every kind."""
    kinds = tuple(kinds)
    return tuple(PLURALS.values()) if set(kinds) == set(REACTIONS) else kinds


def kinds_in_words(counts: Mapping[str, int]) -> str:
    """Such as `3 reposts, 1 reply and 2 of the kind "like"`."""

    def some(kind: str, count: int) -> str:
        if kind not in PLURALS:
            return f"{count:,} of the kind {quoted(kind)}"
        return f"{count:,} {kind if count == 1 else PLURALS[kind]}"

    return listed([some(*each) for each in counts.items()][:_MOST_LISTED], len(counts))


def check_chosen(chosen: Collection[str], found: Mapping[str, int], report: Report) -> None:
    """A usual kind may be absent from one export, but an unknown one is probably mistyped."""
    if not (lacking := [kind for kind in chosen if kind not in found]):
        return
    problem = (
        f"No row is of the kind {' or '.join(map(quoted, lacking))}. "
        f"The file has {kinds_in_words(found)}."
    )
    if len(lacking) == len(chosen) or set(lacking) - set(REACTIONS):
        raise InputError(f"{problem} Choose among those.", field="reactions")
    report.note("absent_kinds", problem, kinds=lacking)
