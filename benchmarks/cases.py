"""The real networks that Seedwise is measured on, and the best reach known on each."""

import gzip
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import DATA
from engine.network.accounts import Accounts
from engine.network.build import network_from_links
from engine.network.graph import Network
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.result import Result
from engine.readers import NetworkOptions, read_network
from engine.utils.arrays import Floats

FILES = {
    "NetHEPT": ("nethept.txt", "both"),
    "Enron": ("enron.txt.gz", "auto"),
    "Epinions": ("epinions.txt.gz", "auto"),
}
NAMES = tuple(FILES)
# Greedy on 4M sets with 1/in-degree probabilities, judged by 2,000 forward simulations.
_SETTINGS = [("ic", 50), ("ic", 500), ("lt", 50), ("lt", 500)]
_BEST_KNOWN = {
    "NetHEPT": [969, 3968, 1298, 5065],
    "Enron": [11_834, 20_227, 16_740, 26_801],
    "Epinions": [12_063, 22_420, 16_303, 29_995],
}


def path_of(file: str) -> Path:
    path = DATA / "networks" / file
    if not path.is_file():
        raise SystemExit(f"{path} is missing. Set SEEDWISE_TEST_DATA to the data folder.")
    return path


@cache
def load(name: str) -> Network:
    file, direction = FILES[name]
    return read_network(path_of(file), NetworkOptions(direction=direction)).network


def actors() -> Network:
    """Barabási's actors: the file has a film's cast on each line, and co-stars are linked."""
    with gzip.open(path_of("actor-casts.txt.gz"), "rt") as lines:
        casts = [np.array(line.split(), np.int32) for line in lines]
    sources = np.concatenate([np.repeat(cast, len(cast)) for cast in casts])
    targets = np.concatenate([np.tile(cast, len(cast)) for cast in casts])
    linked = np.zeros(sources.max() + 1, np.bool_)
    linked[sources[sources != targets]] = True
    numbers, kept = np.cumsum(linked, dtype=np.int32) - 1, sources != targets
    return _unweighted(int(linked.sum()), numbers[sources[kept]], numbers[targets[kept]])


def skewed(accounts: int, links: int) -> Network:
    """A generated network in which a few accounts have most of the links. Repeats are dropped."""
    random = np.random.default_rng(0)
    sources, targets = (
        random.permutation(accounts).astype(np.int32)[
            (accounts * random.random(links) ** skew).astype(int)
        ]
        for skew in (3, 2)
    )
    return _unweighted(accounts, sources, targets)


def _unweighted(size: int, sources: np.ndarray, targets: np.ndarray) -> Network:
    accounts = Accounts.named(map(str, range(size)))
    return replace(network_from_links(accounts, sources, targets), strengths=None)


def fees_by_links(network: Network) -> Floats:
    return 50 + 5.0 * network.out_degrees()


@dataclass(frozen=True)
class Case:
    name: str
    model: str
    k: int
    best_known: int

    def __str__(self) -> str:
        return f"{self.name} {self.model.upper()} {self.k}"

    @property
    def trials(self) -> int:
        """Enough simulations for a standard error near 0.4%; small reaches vary more."""
        return (1000 if self.name == "NetHEPT" else 200) // (1 if self.k < 500 else 5)

    @property
    def network(self) -> Network:
        return load(self.name)

    def plan(self, random_seed: int, **settings: Any) -> Result:
        request = Request(k=self.k, model=self.model, random_seed=random_seed, **settings)
        return plan(self.network, request)


CASES = [
    Case(name, model, k, best)
    for name, reaches in _BEST_KNOWN.items()
    for (model, k), best in zip(_SETTINGS, reaches, strict=True)
]
