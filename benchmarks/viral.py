"""Viral settings at the default effort, with sure seeds and with whole sets."""

import math

import numpy as np

from benchmarks.cases import load
from benchmarks.measuring import apart, heading, medians, memory, row
from benchmarks.simulator import Simulator
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.selection import sure_seeds
from engine.warm_up import warm_up

RANDOM_SEEDS = range(3)
CHANCE = 0.1


def run(name: str, seed: int, threads: int, whole: bool) -> dict[str, float]:
    if whole:
        sure_seeds.VIRAL_SIZE = math.inf
    warm_up(explain=False)
    network = load(name)
    request = Request(k=50, probabilities=f"constant:{CHANCE}", random_seed=seed, threads=threads)
    result, peak = plan(network, request), memory()
    judge = Simulator(network, "ic", np.full(network.link_count, CHANCE))
    return {
        "seconds": result.seconds["total"],
        "peak": peak,
        "proven": result.proven_share,
        "reach": judge.reach(network.accounts.find(result.seeds), 100),
    }


def main() -> None:
    heading("Network", "Sets", "Threads", "Time", "Peak", "Proven", "Reach", "Speed-up")
    for name in ("Enron", "Epinions"):
        for threads in (1, 2):
            pairs = [
                [apart(run, name, seed, threads, whole) for whole in (True, False)]
                for seed in RANDOM_SEEDS
            ]
            whole, stopped = map(medians, zip(*pairs, strict=True))
            for kind, found in (("whole", whole), ("stopped", stopped)):
                row(
                    name,
                    kind,
                    threads,
                    f"{found['seconds']:.2f} s",
                    f"{found['peak'] / 1e6:,.0f} MB",
                    f"{found['proven']:.1%}",
                    f"{found['reach']:,.0f}",
                    f"{whole['seconds'] / found['seconds']:.1f}" if found is stopped else "",
                )


if __name__ == "__main__":
    main()
