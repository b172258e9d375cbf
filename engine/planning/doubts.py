"""Warnings that an answer means little, which go before the answer."""

from collections.abc import Iterable

from engine.network.unknown_names import UNKNOWN_CODES, unknown_in
from engine.planning.result import HeadCount, Result
from engine.utils.notes import Note
from engine.utils.wording import counted

DOUBTS = ("little_spread", "audience_outside", "audience_unlinked")

_LEAST_FOR_EACH = 0.5
"""A list reaches hardly anyone if it takes more than two recruits to reach one other account."""
_MORE_LINKS = (
    "Add data that shows who passes on whose posts, such as followers, reposts, replies or "
    "mentions."
)


def doubts_in(notes: Iterable[Note]) -> list[Note]:
    """Those of the notes that put the whole answer in doubt, the gravest first."""
    return sorted((n for n in notes if n.code in DOUBTS), key=lambda n: DOUBTS.index(n.code))


def doubts_first(notes: Iterable[Note]) -> list[Note]:
    """The doubts, then the names that were not found, and then the rest."""
    notes = list(notes)
    rest = [note for note in notes if note.code not in (*DOUBTS, *UNKNOWN_CODES)]
    return doubts_in(notes) + unknown_in(notes) + rest


def spread_notes(result: Result, has_links: bool = True) -> list[Note]:
    size = len(result.seeds)
    if result.forecast:
        return few_reactors_notes(size, result.forecast["reach"])
    if heads := result.head_counts:
        return few_others_notes(size, heads["curve"][-1], heads["audience"], has_links)
    # Release 1.0.0 counted no heads for a topic, but its simulations tell the recruits' weight.
    if result.explanation:
        steps = result.explanation["expectation"]["steps"]
        if steps[-1] < (1 + _LEAST_FOR_EACH) * steps[0] and 2 * steps[-1] < result.audience:
            return [_note("most of its reach is the recruits themselves", _MORE_LINKS, size, None)]
    return []


def few_reactors_notes(size: int, people: float) -> list[Note]:
    if people >= _LEAST_FOR_EACH * size:
        return []
    finding = f"{_few(people, 'person is', 'people are')} expected to react to its {_size(size)}"
    mend = "Add more recent reactions, or choose a longer horizon or a wider topic."
    return [_note(finding, mend, size, people)]


def few_others_notes(
    size: int, count: HeadCount, audience: int, has_links: bool = True
) -> list[Note]:
    others, rest = count["others"], audience - count["recruits"]
    # Few others are no sign of trouble where they are most of those who are left.
    if others >= _LEAST_FOR_EACH * size or 2 * others > rest:
        return []
    if not has_links:
        return [_note("the network has no links between accounts", _MORE_LINKS, size, others)]
    if not rest:
        mend = "Widen the audience with more posts, keywords or accounts, or recruit fewer."
        return [_note("the recruits are the whole audience", mend, size, others)]
    finding = (
        f"{_few(others, 'other account is', 'other accounts are')} reached by its {_size(size)}"
    )
    return [_note(finding, _MORE_LINKS, size, others)]


def _size(size: int) -> str:
    return counted(size, "recruit")


def _few(count: float, one: str, many: str) -> str:
    if count < 0.5:
        return f"almost no {one}" if count else f"no {one}"
    return f"about 1 {one}" if round(count) <= 1 else f"about {count:,.0f} {many}"


def _note(finding: str, mend: str, size: int, others: float | None) -> Note:
    text = (
        f"This list reaches hardly anyone beyond itself: {finding}, so the answer says little "
        f"about whom to recruit. {mend}"
    )
    return Note("little_spread", text, "warning", recruits=size, others=others)
