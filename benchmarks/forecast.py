"""The forecast's track record on real logs.

Further logs with the header `reactor,author,time` are taken from the folder that
`SEEDWISE_MORE_LOGS` names. Each is tested at its suggested horizon, on up to 40 last windows.
"""

import os
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any

from benchmarks import DATA
from benchmarks.measuring import heading, row
from engine import backtest_seeds, read_network
from engine.forecast.horizon import Horizon
from engine.network.activity import moment

K = 50
MOST_WINDOWS = 40
FIXED = (
    ("Politics 2010", "logs/politics-2010.csv.gz", "7d", range(2, 6)),
    ("Higgs", "networks/higgs-activity.txt.gz", "12h", range(8, 13)),
    ("Politics 2010", "logs/politics-2010.csv.gz", "1d", range(2, 48)),
)
"""Reposts only, with cuts at these numbers of horizons after the first."""


def backtests() -> Iterator[tuple[str, dict[str, Any]]]:
    for name, file, horizon, cuts in FIXED:
        log = read_network(DATA / file, reactions="repost")
        assert log.activity
        first = moment(log.activity.times[0] + cuts[0] * Horizon.parse(horizon).length)
        yield name, backtest_seeds(log, K, horizon=horizon, first_cut=first, windows=len(cuts))
    if folder := os.environ.get("SEEDWISE_MORE_LOGS"):
        for path in sorted(Path(folder).glob("*.csv")):
            yield path.stem, backtest_seeds(path, K, windows=MOST_WINDOWS)


def accuracy(windows: list[dict[str, Any]]) -> tuple[str, str]:
    pairs = [(window["forecast"], window["observed"]) for window in windows]
    error = median(abs(forecast["reach"] - seen) / max(seen, 1) for forecast, seen in pairs)
    held = mean(forecast["low"] <= seen <= forecast["high"] for forecast, seen in pairs)
    return f"{error:.0%}", f"{held:.0%}"


def main() -> None:
    titles = "Ours", "Most ever", "Most lately", "`in-degree`", "Hindsight"
    heading("Log", "Horizon", "Windows", *titles, "Ours ÷ better pivot", "Error", "In range")
    everything, ratios = [], []
    for name, tested in backtests():
        windows = tested["windows"]
        counts = ("observed", "most_ever", "most_lately", "in_degree", "hindsight")
        totals = [f"{sum(window[count] for window in windows):,}" for count in counts]
        ratio = f"{tested['ratio']:.3f}"
        row(name, tested["horizon"], len(windows), *totals, ratio, *accuracy(windows))
        everything += windows
        ratios.append(tested["ratio"])
    if more := ratios[len(FIXED) :]:
        print(f"\nThe further logs' ratios: mean {mean(more):.3f}, median {median(more):.3f}.")
    for kind, burst in (("without", False), ("with", True)):
        windows = [window for window in everything if window["burst"] == burst]
        error, held = accuracy(windows)
        print(f"{len(windows)} windows {kind} a burst warning: error {error}, in range {held}.")


if __name__ == "__main__":
    main()
