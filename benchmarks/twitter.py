"""A generated network of the paper's Twitter size: built on disk, then solved under LT and IC."""

import argparse
import shutil
import signal
import sys
from collections.abc import Callable
from multiprocessing import active_children
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa

from benchmarks.generated import skewed_links, write_links
from benchmarks.measuring import apart, heading, memory, row, timed
from engine.network.accounts import Accounts
from engine.network.build_on_disk import Recipe, write_network
from engine.network.spill import Scratch, disk_folder
from engine.network.storage import open_network
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.readers import read_network
from engine.warm_up import warm_up

ACCOUNTS, LINKS, K = 41_700_000, 1_500_000_000, 500
SPARE_ROWS = 0.01
"""Makes up for the repeats and self-links that are dropped."""
MOST_BYTES = 12e9
BUDGET = "5GB"
DISK_BYTES_PER_ROW = {"batches": 14, "text": 40}


def from_batches(path: Path, accounts: int, rows: int) -> None:
    names = Accounts(pa.table({"name": np.arange(accounts, dtype=np.uint32)}))
    batches = ((*ends, None) for ends in skewed_links(accounts, rows))
    with Scratch(path.parent) as scratch, path.open("wb") as file:
        write_network(names, batches, Recipe(count_repeats=False), file, scratch)


def from_text(path: Path, text: Path) -> None:
    with path.open("w+b") as file:
        read_network(text, any_rule=False, store=file)


def solve(path: Path, model: str) -> str:
    warm_up(explain=False)
    result = plan(open_network(path), Request(k=K, model=model, memory=BUDGET, random_seed=1))
    reach, samples = result.curve[-1].reach, result.samples["selection"]
    said = f"reach {reach:,.0f}, {result.proven_share:.1%} proven, {samples:,} sets"
    times = ", ".join(f"{stage} {seconds:.0f} s" for stage, seconds in result.seconds.items())
    return " ".join([f"{said} ({times}).", *result.notes])


def measured(work: Callable[..., str | None], *arguments: object) -> tuple[str, float, int]:
    outcome, seconds = timed(work, *arguments)
    return outcome or "", seconds, memory()


def step(name: str, work: Callable[..., str | None], *arguments: object) -> None:
    outcome, seconds, peak = apart(measured, work, *arguments)
    row(
        name,
        f"{seconds:.0f} s",
        f"{peak / 1e9:.2f} GB",
        "yes" if peak <= MOST_BYTES else "NO",
        outcome,
    )


def stop(number: int, _frame: object) -> None:
    """End the step at hand too, or the folder's removal would wait for it."""
    for child in active_children():
        child.kill()
    sys.exit(128 + number)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="share of the full size")
    parser.add_argument(
        "--through",
        choices=DISK_BYTES_PER_ROW,
        default="batches",
        help="hand the links to the builder directly, or write a text file and import that",
    )
    options = parser.parse_args()
    accounts, links = int(ACCOUNTS * options.scale), int(LINKS * options.scale)
    rows = int(links * (1 + SPARE_ROWS))
    needed, free = rows * DISK_BYTES_PER_ROW[options.through], shutil.disk_usage(disk_folder()).free
    if needed > free:
        raise SystemExit(
            f"This needs {needed / 1e9:.0f} GB of disk, and {free / 1e9:.0f} GB are free. "
            "Set TMPDIR to a larger disk, or lower --scale."
        )
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(number, stop)

    with TemporaryDirectory(dir=disk_folder()) as folder:
        path, text = Path(folder, "network"), Path(folder, "links.txt")
        heading("Step", "Time", "Peak, with mapped pages", "Within 12 GB", "Outcome")
        if options.through == "text":
            step("Generate a text file", write_links, text, accounts, rows)
            step("Import it", from_text, path, text)
            text.unlink()
        else:
            step("Generate batches and build", from_batches, path, accounts, rows)
        network, size = open_network(path), path.stat().st_size
        if network.link_count < links:
            raise SystemExit(f"Only {network.link_count:,} of {links:,} links are distinct.")
        for model in ("lt", "ic"):
            step(f"Solve k = {K} under {model.upper()}", solve, path, model)
        print(
            f"\n{network.account_count:,} accounts and {network.link_count:,} links in "
            f"{size / 1e9:.2f} GB ({size / network.link_count:.2f} bytes a link). The largest "
            f"out-degree is {network.out_degrees().max():,}, and the largest in-degree "
            f"{network.in_degrees().max():,}."
        )


if __name__ == "__main__":
    main()
