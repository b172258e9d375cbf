"""The cost of a set member: with unequal probabilities, with a topic, and on two threads."""

from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.cases import NAMES, actors, load
from benchmarks.measuring import each, heading, medians, row, timed
from engine.network.graph import Network
from engine.planning.request import MODELS, Request
from engine.planning.run import open_run
from engine.planning.terms import Terms
from engine.utils.progress import silent
from engine.warm_up import warm_up

RANDOM_SEEDS = range(21)
_WORK = 1 << 23


def costs(network: Network, variants: dict[str, tuple[dict[str, Any], Terms]]) -> dict[str, float]:
    """Nanoseconds per member of a stored pool for the first variant, and the others' ratios to it.

    The variants take turns, and each figure is a median over those turns.
    """
    runs = []
    for seed in RANDOM_SEEDS:
        found = {}
        for name, (settings, terms) in variants.items():
            with open_run(
                network, Request(k=1, random_seed=seed, **settings), terms, silent
            ) as run:
                stream = run.sampler.stream("timed", "").survey()
                pool, seconds = timed(stream.take, int(_WORK / stream.mean_work))
            found[name] = 1e9 * seconds / pool.member_count
        first, *others = variants
        runs.append(found | {name: found[name] / found[first] for name in others})
    return medians(runs)


def main() -> None:
    warm_up(explain=False)
    random = np.random.default_rng(0)
    heading("Network", "Equal", "Unequal ÷ equal", "Topic ÷ equal")
    for name in NAMES:
        # Counts of interactions are skewed, and a topic interests a part of the accounts.
        network = load(name)
        network = replace(
            network, strengths=random.geometric(0.3, network.link_count).astype(float)
        )
        size = network.account_count
        topic = Terms(
            weights=(random.geometric(0.3, size) * (random.random(size) < 0.3)).astype(float)
        )
        for model in MODELS:
            plain = {"model": model, "threads": 1}
            unequal = plain | {"probabilities": "strength"}
            variants = {"equal": (plain, Terms()), "unequal": (unequal, Terms())}
            equal, *others = costs(network, variants | {"topic": (plain, topic)}).values()
            ratios = each("{:.2f}", others)
            row(f"{name} {model.upper()}", f"{equal:.1f} ns", *ratios)

    network = actors()
    heading(f"Actors, {network.link_count:,} links", "1 thread", "2 threads", "Speed-up")
    for model in MODELS:
        threaded = {str(n): ({"model": model, "threads": n}, Terms()) for n in (1, 2)}
        one, ratio = costs(network, threaded).values()
        row(model.upper(), *each("{:.1f} ns", (one, one * ratio)), f"{1 / ratio:.2f}")


if __name__ == "__main__":
    main()
