"""From a list of links to a network: sorted by target, without self-links or repeats."""

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.utils.arrays import Counts, Floats, Ids, read_only
from engine.utils.errors import InputError

# Two exports of one probability may differ in their last digits.
SAME_PROBABILITY = 1e-9


class ConflictingProbabilities(InputError):
    """One link was given two probabilities."""

    def __init__(self, accounts: Accounts, source: int, target: int) -> None:
        self.source, self.target = source, target
        first, second = accounts.names([source, target])
        super().__init__(
            f"The link from {first} to {second} is given twice with different probabilities. "
            "Keep one of them.",
            field="probabilities",
        )


def network_from_links(
    accounts: Accounts,
    sources: ArrayLike,
    targets: ArrayLike,
    *,
    strengths: ArrayLike | None = None,
    probabilities: ArrayLike | None = None,
    both_ways: bool = False,
    count_repeats: bool = True,
) -> Network:
    """Build a network in memory. Self-links are dropped, and repeats become one link.

    Args:
        accounts: The network's accounts.
        sources: For each link, the position in `accounts` of the account that influences.
        targets: For each link, that of the account that is influenced.
        strengths: One per link. Those of repeats add up, and each is 1 if none are given.
        probabilities: One per link. Those of repeats must agree. Given alone, they are the
            strengths too.
        both_ways: Whether each link also runs from its target to its source.
        count_repeats: If false, repeats alone give no strengths, which only the strength rule
            needs.
    """
    sources, targets = checked_ids(sources, len(accounts)), checked_ids(targets, len(accounts))
    if len(sources) != len(targets):
        raise InputError("Every link needs both a source and a target.")
    weights = checked_values(strengths, len(sources), "strength")
    chances = checked_values(probabilities, len(sources), "probability")

    offsets, grouped = _group_by_target(sources, targets, len(accounts), both_ways)
    _sort_groups(offsets, grouped)
    counts = np.empty(0)
    if count_repeats and weights is None and chances is None and _has_repeats(offsets, grouped):
        counts = np.zeros(len(grouped))
    link_count = _drop_repeats(offsets, grouped, counts)
    links = sources, targets, both_ways, offsets, grouped[:link_count]

    if chances is not None:
        chances, conflict = _gather(*links, chances, True)
        if conflict[0] >= 0:
            raise ConflictingProbabilities(accounts, *conflict)
    if weights is not None:
        weights, _ = _gather(*links, weights, False)
    elif chances is not None:
        weights = chances
    elif len(counts):
        weights = counts[:link_count]
    return Network(accounts, offsets, grouped[:link_count], weights, chances)


def checked_ids(values: ArrayLike, account_count: int) -> Ids:
    ids = np.asarray(values)
    if ids.size and not 0 <= ids.min() <= ids.max() < account_count:
        raise InputError(f"A link refers to an account outside 0 to {account_count - 1}.")
    return read_only(ids.astype(np.int32, copy=False))


def checked_values(values: ArrayLike | None, count: int, noun: str) -> Floats | None:
    if values is None:
        return None
    most = 1 if noun == "probability" else np.finfo(np.float64).max
    numbers = np.asarray(values, dtype=np.float64)
    if len(numbers) != count:
        raise InputError(f"Every link needs a {noun}.")
    wrong = numbers[~((numbers >= 0) & (numbers <= most))]
    if wrong.size:
        allowed = "lie between 0 and 1" if most == 1 else "be a finite number, 0 or more"
        raise InputError(
            f"A link has the {noun} {wrong[0]:g}, but a {noun} must {allowed}.",
            field="probabilities",
        )
    return read_only(numbers)


@njit(cache=True, nogil=True)
def _group_by_target(
    sources: Ids, targets: Ids, account_count: int, both_ways: bool
) -> tuple[Counts, Ids]:
    """A counting sort, which needs no memory beyond its result."""
    offsets = np.zeros(account_count + 1, np.int64)
    for row in range(len(sources)):
        if sources[row] != targets[row]:
            offsets[targets[row]] += 1
            if both_ways:
                offsets[sources[row]] += 1
    for account in range(account_count):
        offsets[account + 1] += offsets[account]
    grouped = np.empty(offsets[-1], np.int32)
    # Each group fills from its end, which leaves its offset at its start.
    for row in range(len(sources) - 1, -1, -1):
        source, target = sources[row], targets[row]
        if source != target:
            offsets[target] -= 1
            grouped[offsets[target]] = source
            if both_ways:
                offsets[source] -= 1
                grouped[offsets[source]] = target
    return offsets, grouped


def _sort_groups(offsets: Counts, grouped: Ids, links_at_once: int = 1 << 18) -> None:
    """Sort each group in place, a slice at a time: NumPy's sort is far faster than Numba's."""
    cuts = np.unique(np.searchsorted(offsets, np.arange(0, len(grouped), links_at_once)))
    for first, last in zip(cuts, [*cuts[1:], len(offsets) - 1], strict=False):
        part = grouped[offsets[first] : offsets[last]]
        keys = np.repeat(np.arange(last - first) << 32, np.diff(offsets[first : last + 1]))
        keys |= part
        keys.sort()
        part[:] = keys & 0xFFFFFFFF


@njit(cache=True, nogil=True)
def _has_repeats(offsets: Counts, grouped: Ids) -> bool:
    for account in range(len(offsets) - 1):
        for position in range(offsets[account] + 1, offsets[account + 1]):
            if grouped[position] == grouped[position - 1]:
                return True
    return False


@njit(cache=True, nogil=True)
def _drop_repeats(offsets: Counts, grouped: Ids, counts: Floats) -> int:
    """Close up the sorted groups in place, and return how many links are left.

    `counts`, unless it is empty, gets how often each was given.
    """
    kept = start = 0
    for account in range(len(offsets) - 1):
        previous = -1
        for position in range(start, offsets[account + 1]):
            if grouped[position] != previous:
                previous = grouped[kept] = grouped[position]
                kept += 1
            if len(counts):
                counts[kept - 1] += 1
        start = offsets[account + 1]
        offsets[account + 1] = kept
    return kept


@njit(cache=True, nogil=True)
def _gather(
    sources: Ids,
    targets: Ids,
    both_ways: bool,
    offsets: Counts,
    grouped: Ids,
    values: Floats,
    must_agree: bool,
) -> tuple[Floats, tuple[int, int]]:
    """Move each row's value to its link. Also name a link in conflict."""
    gathered = np.full(len(grouped), np.nan if must_agree else 0.0)
    for row in range(len(sources)):
        source, target = int(sources[row]), int(targets[row])
        if source == target:
            continue
        value = values[row]
        for _ in range(1 + both_ways):
            link, end = offsets[target], offsets[target + 1]
            while link < end:
                middle = (link + end) >> 1
                if grouped[middle] < source:
                    link = middle + 1
                else:
                    end = middle
            if not must_agree:
                gathered[link] += value
            elif abs(gathered[link] - value) > SAME_PROBABILITY:
                return gathered, (np.int64(source), np.int64(target))  # type: ignore[return-value]
            else:
                gathered[link] = value
            source, target = target, source
    return gathered, (-1, -1)
