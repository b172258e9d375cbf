"""Import of a numeric edge list: its speed beside NetworkX, and its memory at 100M links."""

from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, TemporaryFile

import networkx as nx

from benchmarks.generated import write_links
from benchmarks.measuring import apart, heading, memory, row, timed
from engine.network.spill import disk_folder
from engine.readers import read_network
from engine.warm_up import warm_up_readers

REPEATS = 3
SIZES = ((50_000, 500_000), (200_000, 2_000_000))
LARGE = 10_000_000, 100_000_000


def ours(path: Path, stores: bool = False) -> tuple[int, float, int]:
    """As an upload is imported if it `stores`, and otherwise as the Python API reads a file."""
    warm_up_readers()
    with TemporaryFile(dir=path.parent) as file:
        store = file if stores else None
        reading, seconds = timed(lambda: read_network(path, any_rule=not stores, store=store))
    return reading.network.link_count, seconds, memory()


def theirs(path: Path) -> tuple[int, float]:
    graph, seconds = timed(lambda: nx.read_edgelist(path, create_using=nx.DiGraph, nodetype=int))
    return graph.number_of_edges() - nx.number_of_selfloops(graph), seconds


def main() -> None:
    with TemporaryDirectory(dir=disk_folder()) as folder:
        path = Path(folder, "links.txt")
        heading("Generated rows", "Seedwise", "`networkx.read_edgelist`", "Times faster")
        for accounts, rows in SIZES:
            write_links(path, accounts, rows)
            runs = [(apart(ours, path), apart(theirs, path)) for _ in range(REPEATS)]
            if len({side[0] for run in runs for side in run}) > 1:
                raise SystemExit(f"The two found different numbers of links: {runs}")
            own, peer = (median(run[side][1] for run in runs) for side in (0, 1))
            row(f"{rows:,}", f"{own:.3f} s", f"{peer:.2f} s", f"{peer / own:.1f}")

        write_links(path, *LARGE)
        heading(f"{LARGE[1]:,} rows, {LARGE[0]:,} ids", "Time", "Peak of the process", "Per link")
        for name, stores in (("Upload", True), ("Python API", False)):
            links, seconds, peak = apart(ours, path, stores)
            row(name, f"{seconds:.1f} s", f"{peak / 1e6:,.0f} MB", f"{peak / links:.1f} bytes")


if __name__ == "__main__":
    main()
