"""A forecast run with its backtest on Higgs, as a whole process, and on ten times the events."""

import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from benchmarks import DATA
from benchmarks.measuring import heading, row, timed

HIGGS = DATA / "networks/higgs-activity.txt.gz"
MANAGE = Path(__file__).parents[1] / "manage.py"
REPEATS = 3


def write_copies(copies: int, path: Path) -> int:
    """Copies of Higgs side by side, each with accounts of its own. Return the number of events."""
    titles = csv.ReadOptions(column_names=["reactor", "author", "time", "kind"])
    log = csv.read_csv(HIGGS, titles, csv.ParseOptions(delimiter=" "))
    parts = [
        log.set_column(0, "reactor", pc.add(log["reactor"], copy * 10**6)).set_column(
            1, "author", pc.add(log["author"], copy * 10**6)
        )
        for copy in range(copies)
    ]
    csv.write_csv(pa.concat_tables(parts).sort_by("time"), path)
    return copies * len(log)


def run(path: Path) -> None:
    options = ["-k", "50", "--probabilities", "forecast", "--horizon", "12h", "--json"]
    command = [sys.executable, str(MANAGE), "seeds", str(path), *options]
    subprocess.run(command, check=True, capture_output=True)


def main() -> None:
    with TemporaryDirectory() as folder:
        paths = {copies: Path(folder, f"{copies}.csv") for copies in (1, 10)}
        events = [write_copies(copies, path) for copies, path in paths.items()]
        run(paths[1])  # Compiles the kernels, if that has not been done.
        turns = [[timed(run, path)[1] for path in paths.values()] for _ in range(REPEATS)]
    seconds = [median(column) for column in zip(*turns, strict=True)]
    heading("Events", "Time", "Against the first")
    for count, time in zip(events, seconds, strict=True):
        row(f"{count:,}", f"{time:.1f} s", f"× {time / seconds[0]:.1f}")


if __name__ == "__main__":
    main()
