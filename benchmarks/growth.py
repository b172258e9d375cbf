"""Ten times the links, and ten times k: do time and memory grow faster than the samples?"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.cases import skewed
from benchmarks.measuring import apart, each, heading, medians, memory, reset_peak, row
from engine.network.storage import open_network, save_network
from engine.planning.plan import plan
from engine.planning.request import MODELS, Request
from engine.planning.run import open_run
from engine.planning.terms import Terms
from engine.utils.progress import silent
from engine.warm_up import warm_up

RANDOM_SEEDS = range(7)
ACCOUNTS, LINKS, K = 500_000, 5_000_000, 50


def run(path: Path, model: str, k: int, seed: int) -> dict[str, float]:
    warm_up(explain=False)
    network, request = open_network(path), Request(k=k, model=model, random_seed=seed, threads=1)
    np.sum(network.sources)  # maps every page
    before = reset_peak()
    result = plan(network, request)
    peak = memory() - before
    with open_run(network, request, Terms(), silent) as opened:
        size = opened.sampler.stream("size", "").survey(1 << 16).mean_size
    return {
        "members": result.samples["selection"] * size,
        "all": result.samples["total"] * size,
        "seconds": result.seconds["total"],
        "bytes": peak,
    }


def main() -> None:
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        save_network(skewed(ACCOUNTS, LINKS), small)
        save_network(skewed(ACCOUNTS, 10 * LINKS), large)
        heading("Default run", "Members of the pool", "Of all sets drawn", "Time", "Memory")
        for model in MODELS:
            cases = (small, K), (large, K), (small, 10 * K)
            runs = [
                [apart(run, path, model, k, seed) for path, k in cases] for seed in RANDOM_SEEDS
            ]
            base, *others = map(medians, zip(*runs, strict=True))
            pool, drawn, seconds, peak = base.values()
            figures = each("{:.1f}M", (pool / 1e6, drawn / 1e6))
            figures += f"{seconds:.2f} s", f"{peak / 1e6:.0f} MB"
            row(f"{model.upper()}, {LINKS:,} links, k = {K}", *figures)
            for change, found in zip(("ten times the links", "ten times k"), others, strict=True):
                row(change, *each("× {:.2f}", (found[name] / base[name] for name in base)))


if __name__ == "__main__":
    main()
