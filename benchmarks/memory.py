"""Runs that want more than their memory budget: what they take, and how they end."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.cases import actors, fees_by_links, load, skewed
from benchmarks.measuring import apart, heading, memory, reset_peak, row
from engine.network.storage import open_network, save_network
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.utils.errors import InputError
from engine.utils.memory import describe_size, parse_size
from engine.warm_up import warm_up

RUNS: list[tuple[str, str, dict[str, Any]]] = [
    ("NetHEPT", "100MB", {"k": 50, "epsilon": 0.01}),
    ("NetHEPT", "300MB", {"k": 50, "prove": 0.99}),
    ("Enron", "200MB", {"k": 50, "probabilities": "constant:0.1", "explain": True}),
    ("Enron", "200MB", {"k": 20_000, "explain": True}),
    ("Actors", "500MB", {"k": 50, "probabilities": "constant:0.1", "explain": True}),
    ("Actors", "500MB", {"k": 50, "probabilities": "strength"}),
    ("Actors", "2.2GB", {"k": 50, "probabilities": "strength"}),
    ("Actors", "3GB", {"k": 50, "explain": True}),
    ("Sparse", "400MB", {"k": 500}),
    ("Sparse", "1GB", {"budget": 50_000}),
    ("Sparse", "1GB", {"goal": "5%"}),
]


def run(path: Path, budget: str, settings: dict[str, Any]) -> tuple[int, str]:
    """The run's own peak, beside the mapped network and the loaded code, and its ending."""
    warm_up()
    network = open_network(path)
    for array in (network.offsets, network.sources, network.strengths):
        np.sum(0 if array is None else array)  # maps every page
    terms = Terms(fees=fees_by_links(network)) if "budget" in settings else Terms()
    before = reset_peak()
    try:
        result = plan(network, Request(memory=budget, random_seed=0, **settings), terms)
    except InputError:
        return memory() - before, "refused"
    ending = f"{result.proven_share:.1%} proven"
    if result.algorithm_skipped == "memory":
        ending += ", no stop"
    if "explain" in settings and not result.explanation:
        ending += ", not explained"
    return memory() - before, ending


def main() -> None:
    heading("Network", "Settings", "Budget", "Peak ÷ budget", "Ending")
    with TemporaryDirectory() as folder:
        for name in dict.fromkeys(name for name, _, _ in RUNS):
            if name == "Actors":
                network = actors()
                network = replace(network, strengths=(1 + network.sources % 5).astype(float))
            else:
                network = skewed(4_000_000, 12_000_000) if name == "Sparse" else load(name)
            save_network(network, Path(folder, name))
        for name, budget, settings in RUNS:
            peak, ending = apart(run, Path(folder, name), budget, settings)
            said = ", ".join(f"{key} {value}" for key, value in settings.items())
            size = parse_size(budget)
            row(name, said, describe_size(size), f"{peak / size:.2f}", ending)


if __name__ == "__main__":
    main()
