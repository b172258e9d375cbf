"""Generates skewed links quickly enough to make billions, as batches or as a text file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numba import njit

from engine.utils.arrays import Ids

_BATCH = 1 << 18
_PRIMES = (2_654_435_761, 2_246_822_519)
_LISTENING = 0.96
"""The other accounts follow nobody. Without any such, a few seeds reach everyone under LT."""


def skewed_links(accounts: int, rows: int) -> Iterator[tuple[Ids, Ids]]:
    """Sources and targets in no order, with a few repeats and self-links.

    The account of rank r influences in proportion to r^(-2/3), and listens in proportion to
    r^(-1/2). Ranks are scattered over the ids, and differently for the two ends.
    """
    random = np.random.default_rng(0)
    for start in range(0, rows, _BATCH):
        first, second = random.random((2, min(_BATCH, rows - start)))
        yield (
            _ends(first, 3, 1.0, accounts, _PRIMES[0]),
            _ends(second, 2, _LISTENING, accounts, _PRIMES[1]),
        )


def write_links(path: Path, accounts: int, rows: int) -> None:
    with path.open("wb") as file:
        for sources, targets in skewed_links(accounts, rows):
            file.write(_lines(sources, targets).data)


@njit(cache=True, nogil=True)
def _ends(draws: np.ndarray, power: int, share: float, accounts: int, prime: int) -> Ids:
    ends = np.empty(len(draws), np.int32)
    for row, draw in enumerate(draws):
        rank = np.uint64(share * accounts * draw * draw * (draw if power == 3 else 1.0))
        ends[row] = (rank + np.uint64(1)) * np.uint64(prime) % np.uint64(accounts)
    return ends


@njit(cache=True, nogil=True)
def _lines(sources: Ids, targets: Ids) -> np.ndarray:
    """Written from the end, as a number gives up its last digit first."""
    at = 22 * len(sources)
    text, ten = np.empty(at, np.uint8), np.uint32(10)
    for row in range(len(sources) - 1, -1, -1):
        for end, after in ((targets[row], 10), (sources[row], 9)):
            at -= 1
            text[at], number = after, np.uint32(end)
            while True:
                at -= 1
                text[at], number = np.uint8(48) + number % ten, np.uint32(number // ten)
                if not number:
                    break
    return text[at:]
