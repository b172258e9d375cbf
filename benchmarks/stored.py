"""A stored network: its size, what opening it costs, and what workers that share it each hold."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Barrier

import psutil

from benchmarks.generated import write_links
from benchmarks.measuring import apart, heading, row, timed
from engine.network.spill import disk_folder
from engine.network.storage import open_network, verify_network
from engine.readers import NetworkOptions, read_network

ACCOUNTS, ROWS = 560_000, 20_000_000
"""36 links an account, as on Twitter."""
WORKERS = 3


def mapped(path: Path) -> tuple[int, int]:
    """This process's resident bytes of a file, and its proportional share of them (PSS)."""
    own = [each for each in psutil.Process().memory_maps() if each.path == str(path)]
    return sum(each.rss for each in own), sum(each.pss for each in own)


def opening(path: Path) -> tuple[float, int]:
    _network, seconds = timed(open_network, path)
    return seconds, mapped(path)[0]


def sharing(path: Path, together: Barrier) -> tuple[int, int]:
    network = open_network(path)
    network.sources.max(), network.offsets.max()  # Touches every page.
    together.wait()
    held = mapped(path)
    together.wait()
    return held


def store(text: Path, path: Path, direction: str) -> int:
    options = NetworkOptions(direction=direction)
    with path.open("w+b") as file:
        return read_network(text, options, any_rule=False, store=file).network.link_count


def main() -> None:
    with TemporaryDirectory(dir=disk_folder()) as folder:
        text, path = Path(folder, "links.txt"), Path(folder, "network")
        write_links(text, ACCOUNTS, ROWS)
        heading(f"{ROWS:,} generated rows, with repeats", "Links", "File", "Per link")
        for direction in ("both", "forward"):
            links, size = apart(store, text, path, direction), path.stat().st_size
            row(direction, f"{links:,}", f"{size / 1e6:.1f} MB", f"{size / links:.2f} bytes")

        heading("The file read forward", "Figure")
        seconds, resident = apart(opening, path)
        row("Opening", f"{seconds * 1000:.1f} ms, {resident / 1e6:.1f} MB of it resident")
        row("Verifying the checksum", f"{timed(verify_network, path)[1] * 1000:.0f} ms")
        context = get_context("spawn")
        with context.Manager() as manager, ProcessPoolExecutor(WORKERS, context) as workers:
            together = manager.Barrier(WORKERS, timeout=120)
            held = list(workers.map(sharing, [path] * WORKERS, [together] * WORKERS))
        rss, pss = (sum(sizes) / 1e6 for sizes in zip(*held, strict=True))
        row(f"{WORKERS} processes that read every link", f"{rss:.0f} MB RSS, {pss:.0f} MB PSS")


if __name__ == "__main__":
    main()
