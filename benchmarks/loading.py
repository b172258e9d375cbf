"""What comes before any run: compiling, loading code, and reading a network."""

import os
from importlib import import_module
from tempfile import TemporaryDirectory

from benchmarks.measuring import apart, each, heading, row, timed


def load_engine() -> float:
    return timed(lambda: import_module("engine.warm_up").warm_up(explain=False))[1]


def load_peer() -> float:
    return timed(import_module, "pynetim")[1]


def main() -> None:
    with TemporaryDirectory() as empty:
        os.environ["NUMBA_CACHE_DIR"] = empty
        compiling, cached = apart(load_engine), apart(load_engine)
    del os.environ["NUMBA_CACHE_DIR"]
    heading("Step", "Seedwise", "PyNetIM")
    row("Compile, once", f"{compiling:.1f} s", "comes compiled")
    row("Import and load code", *each("{:.2f} s", (cached, apart(load_peer))))

    # Imported late, since each process above imports this module afresh.
    from benchmarks.cases import NAMES, load
    from benchmarks.peer import graph_of
    from engine.warm_up import warm_up_readers

    warm_up_readers()
    for name in NAMES:
        network, ours = timed(load, name)
        _, theirs = timed(graph_of, network)
        row(f"{name}: from its file; from links in memory", *each("{:.2f} s", (ours, theirs)))


if __name__ == "__main__":
    main()
