"""What the past says of each pair and each author at a cut. Time is measured in horizons."""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from engine.forecast.log import Log
from engine.utils.arrays import Counts, Flags, Floats, Ids

Table = NDArray[np.float32]

HALF_LIVES = 3.0 ** np.arange(-3, 4)
"""From 1/27 of a horizon to 27 horizons. The fit decides which of them matter."""
ONE_HORIZON = 3
"""The place of the half-life of one horizon, which is also its column among the features."""
PAIR_FEATURES = 22
AUTHOR_FEATURES = 27

_SCALES = len(HALF_LIVES)
_LONG = 5
"""The half-life that stands for an account's usual level."""
# The decayed sums that are kept for each account.
_FIRST_IN, _LAST_IN, _LAST_OUT, _ALL_IN, _ALL_OUT = range(5)


@dataclass(frozen=True, eq=False)
class Past:
    """The events before a cut, summed for each account with exponential decay."""

    log: Log
    cut: int
    horizon: int
    sums: Table
    """By account, kind of sum and half-life."""
    spans: Floats
    """For each half-life, the sum that one event per horizon would have reached."""

    @staticmethod
    def room_for(log: Log) -> Table:
        return np.empty((len(log.account_debuts), 5, _SCALES), np.float32)

    @classmethod
    def at(cls, log: Log, cut: int, horizon: int, room: Table) -> "Past":
        """It overwrites the `room` from `room_for`, as fresh memory costs as much as summing."""
        sums = room[: log.accounts_before(cut)]
        sums.fill(0)
        _sum_by_account(*_pairs(log, cut), cut, horizon, sums)
        age = (cut - log.times[0]) / horizon
        return cls(log, cut, horizon, sums, HALF_LIVES / np.log(2) * (1 - 2 ** (-age / HALF_LIVES)))

    def author_features(self, accounts: Counts) -> Table:
        """Rates of which some mix is the number of people who will first react to each account.

        They count its first-time reactors, its distinct reactors, and the accounts that it
        reacted to itself. Then comes its usual audience if it has been seen lately, and a constant.
        """
        table = np.empty((len(accounts), AUTHOR_FEATURES), np.float32)
        _author_rows(self.sums[accounts], 1 / self.spans, table)
        return table

    def survey_authors(self, mix: Floats) -> tuple[Floats, Floats]:
        """Each known account's rate under a mix of `author_features`, and the sum of all those."""
        rates, totals = np.zeros(len(self.sums)), np.zeros(AUTHOR_FEATURES)
        _survey_authors(self.sums, 1 / self.spans, mix, rates, totals)
        return rates, totals

    def leaders(self, count: int) -> Counts:
        """The accounts with the most reactors, on long and short time scales together."""
        audiences = np.einsum("ij,j", self.sums[:, _LAST_IN], (1 / self.spans).astype(np.float32))
        least = np.partition(audiences, -count)[-count] if len(audiences) > count else 0
        return np.flatnonzero((audiences >= least) & (audiences > 0))

    def trends(self, accounts: Counts) -> Floats:
        """Logarithms of some accounts' rates. Their differences say who is rising or fading."""
        # A short half-life sees few events, so its rate is damped.
        rates = self.sums[accounts, :4] * (np.sqrt(self.spans.clip(max=1)) / self.spans)
        return np.asarray(np.log1p(rates).reshape(len(accounts), 4 * _SCALES))

    def survey_pairs(self, mix: Floats, kept: Flags) -> tuple[Table, Table, Floats]:
        """Each known pair's rate under a mix, the features of the `kept`, and the sum of all.

        The features of all pairs are never held at once.
        """
        rates = np.empty(len(kept), np.float32)
        rows, totals = np.empty((kept.sum(), PAIR_FEATURES), np.float32), np.zeros(PAIR_FEATURES)
        past = self.cut, self.horizon, self.sums, self.spans
        _survey(*_pairs(self.log, self.cut), *past, mix, kept, rates, rows, totals)
        return rates, rows, totals


def _pairs(log: Log, cut: int) -> tuple[Ids, Ids, Counts, Counts]:
    count = log.pairs_before(cut)
    return log.pair_authors[:count], log.pair_reactors[:count], log.pair_starts, log.pair_times


@njit(inline="always", error_model="numpy")
def _decay(times: Counts, start: int, end: int, cut: int, horizon: int, decayed: Floats) -> None:
    """Fill three rows: what is left of a pair's first event, of its last, and of all."""
    for event in range(start, end):
        if times[event] >= cut:
            break
        left = np.exp2((times[event] - cut) / (horizon * HALF_LIVES[-1]))
        for scale in range(_SCALES - 1, -1, -1):
            if event == start:
                decayed[0, scale], decayed[2, scale] = left, 0
            decayed[1, scale] = left
            decayed[2, scale] += left
            # Each half-life is a third of the one before. Tiny numbers are slow, and say nothing.
            left = left * left * left if left > 1e-3 else 0.0


@njit(cache=True, nogil=True, error_model="numpy")
def _sum_by_account(
    authors: Ids, reactors: Ids, starts: Counts, times: Counts, cut: int, horizon: int, sums: Table
) -> None:
    decayed = np.zeros((3, _SCALES))
    for pair in range(len(authors)):
        _decay(times, starts[pair], starts[pair + 1], cut, horizon, decayed)
        author, reactor = authors[pair], reactors[pair]
        for scale in range(_SCALES):
            sums[author, _FIRST_IN, scale] += decayed[0, scale]
            sums[author, _LAST_IN, scale] += decayed[1, scale]
            sums[author, _ALL_IN, scale] += decayed[2, scale]
            sums[reactor, _LAST_OUT, scale] += decayed[1, scale]
            sums[reactor, _ALL_OUT, scale] += decayed[2, scale]


@njit(inline="always")
def _author_row(sums: Table, account: int, per: Floats, table: Table, row: int) -> None:
    for kind in range(3):
        for scale in range(_SCALES):
            table[row, kind * _SCALES + scale] = sums[account, kind, scale] * per[scale]
    usual = table[row, _LAST_IN * _SCALES + _LONG]
    for scale in range(_LONG):
        events = sums[account, _ALL_IN, scale] + sums[account, _ALL_OUT, scale]
        table[row, 3 * _SCALES + scale] = -usual * np.expm1(-events) if usual else 0
    table[row, AUTHOR_FEATURES - 1] = 1


@njit(cache=True, nogil=True)
def _author_rows(sums: Table, per: Floats, table: Table) -> None:
    for account in range(len(sums)):
        _author_row(sums, account, per, table, account)


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _survey_authors(sums: Table, per: Floats, mix: Floats, rates: Floats, totals: Floats) -> None:
    features = np.empty((1, AUTHOR_FEATURES), np.float32)
    for account in range(len(sums)):
        _author_row(sums, account, per, features, 0)
        rate = 0.0
        for column in range(AUTHOR_FEATURES):
            rate += features[0, column] * mix[column]
            totals[column] += features[0, column]
        rates[account] = rate


@njit(inline="always")
def _damped(count: float) -> float:
    return np.log(1 + count) if count > 1e-3 else count


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"reassoc", "contract"})
def _survey(
    authors: Ids,
    reactors: Ids,
    starts: Counts,
    times: Counts,
    cut: int,
    horizon: int,
    sums: Table,
    spans: Floats,
    mix: Floats,
    kept: Flags,
    rates: Table,
    rows: Table,
    totals: Floats,
) -> None:
    decayed, features, row, per = np.zeros((3, _SCALES)), np.zeros(PAIR_FEATURES), 0, 1 / spans
    for pair in range(len(authors)):
        _decay(times, starts[pair], starts[pair + 1], cut, horizon, decayed)
        # How often the pair has met: damped; and its repeats alone, damped and in full.
        for scale in range(_SCALES):
            features[scale] = _damped(decayed[2, scale]) * per[scale]
        for scale in range(2, _SCALES):
            features[5 + scale] = _damped(decayed[2, scale] - decayed[1, scale]) * per[scale]
        for scale in range(4, _SCALES):
            features[8 + scale] = (decayed[2, scale] - decayed[1, scale]) * per[scale]
        # Its usual rate, times how busy its author and its reactor are against their own usual.
        author, reactor, usual = authors[pair], reactors[pair], features[_LONG]
        for_author = spans[_LONG] / (sums[author, _ALL_IN, _LONG] + 1)
        for_reactor = spans[_LONG] / (sums[reactor, _ALL_OUT, _LONG] + 1)
        for scale in range(1, 4):
            features[14 + scale] = usual * sums[author, _ALL_IN, scale] * per[scale] * for_author
            busy = sums[reactor, _ALL_OUT, scale] * per[scale] * for_reactor
            features[17 + scale] = usual * busy
        features[21] = features[17] * busy

        rate = 0.0
        for column in range(PAIR_FEATURES):
            rate += features[column] * mix[column]
            totals[column] += features[column]
        rates[pair] = rate
        if kept[pair]:
            for column in range(PAIR_FEATURES):
                rows[row, column] = features[column]
            row += 1
