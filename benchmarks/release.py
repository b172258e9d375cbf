"""Today's engine beside that of release 1.0.0, from this repository's history, taking turns."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.cases import CASES, FILES, NAMES, path_of
from benchmarks.measuring import each, heading, medians, row

RELEASE = "f5f5dc1"
ROOT = Path(__file__).parent.parent
RANDOM_SEEDS = range(3)
# It uses only what both engines have, and answers each line of settings with a line of figures.
_SERVER = """
import functools, json, sys, time
from engine import choose_seeds, read_network
load = functools.cache(lambda path, direction: read_network(path, direction=direction))
for line in sys.stdin:
    settings = json.loads(line)
    network = load(*settings.pop("network"))
    if "budget" in settings:
        names = network.accounts.names(range(network.account_count))
        settings["fees"] = dict(zip(names, 50 + 5.0 * network.out_degrees()))
    started = time.perf_counter()
    result = choose_seeds(network, **settings)
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "reach": result.reach, "proven": result.proven_share}))
"""

Engine = Callable[..., dict[str, float]]


@contextmanager
def engine_in(folder: Path) -> Iterator[Engine]:
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-u", "-c", _SERVER], cwd=folder, **pipes) as server:

        def ask(name: str, **settings: Any) -> dict[str, float]:
            assert server.stdout
            file, direction = FILES[name]
            question = settings | {"network": [str(path_of(file)), direction]}
            print(json.dumps(question), file=server.stdin, flush=True)
            return dict(json.loads(server.stdout.readline()))

        for settings in ({"k": 50}, {"budget": 500}):  # These compile or load the kernels.
            ask(NAMES[0], **settings)
        yield ask


def compare(title: str, cases: list[dict[str, Any]], seeds: range, *engines: Engine) -> None:
    """One row, of geometric means over the cases. The engines are the old one and today's."""
    figures = []
    for case in cases:
        turns = [
            [ask(**case, random_seed=seed, threads=threads) for ask in engines]
            for threads in (1, 2)
            for seed in seeds
        ]
        (old, new), (old_2, new_2) = (
            map(medians, zip(*part, strict=True))
            for part in (turns[: len(seeds)], turns[len(seeds) :])
        )
        times = [one["seconds"] for one in (old, new, old_2, new_2)]
        ratios = times[0] / times[1], times[2] / times[3], times[1] / times[3]
        figures.append((*ratios, new["reach"] / old["reach"], new["proven"], times[3]))
    *ratios_by_case, reaches, proven, slowest = zip(*figures, strict=True)
    means = each("{:.2f}", map(geometric_mean, ratios_by_case))
    row(title, *means, f"{min(reaches):.1%}", f"{min(proven):.1%}", f"{max(slowest):.1f} s")


def main() -> None:
    sizes = [{"name": case.name, "model": case.model, "k": case.k} for case in CASES]
    budgets = [{"name": n, "model": m, "budget": 50_000} for n in NAMES for m in ("ic", "lt")]
    with TemporaryDirectory() as folder:
        source = subprocess.check_output(["git", "archive", RELEASE, "engine"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=source, check=True)
        with engine_in(Path(folder)) as old, engine_in(ROOT) as new:
            titles = "Speed-up, 1 thread", "2", "2 threads ÷ 1", "Least reach ÷ 1.0.0's"
            heading("Cases", *titles, "Least proven", "Slowest on 2 threads")
            compare("The twelve, Standard", sizes, RANDOM_SEEDS, old, new)
            compare("Six with a budget", budgets, range(1), old, new)


if __name__ == "__main__":
    main()
