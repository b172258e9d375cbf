"""The real networks that Seedwise is measured on, and the best reach known on each."""

from dataclasses import dataclass
from functools import cache

from benchmarks import DATA
from engine.arrays import Floats
from engine.network import Network
from engine.readers import NetworkOptions, read_network

_FILES = {
    "NetHEPT": ("nethept.txt", "both"),
    "Enron": ("enron.txt.gz", "auto"),
    "Epinions": ("epinions.txt.gz", "auto"),
}
# Greedy on 4M sets with 1/in-degree probabilities, judged by 2,000 forward simulations.
_SETTINGS = [("ic", 50), ("ic", 500), ("lt", 50), ("lt", 500)]
_BEST_KNOWN = {
    "NetHEPT": [969, 3968, 1298, 5065],
    "Enron": [11_834, 20_227, 16_740, 26_801],
    "Epinions": [12_063, 22_420, 16_303, 29_995],
}


@cache
def load(name: str) -> Network:
    file, direction = _FILES[name]
    path = DATA / "networks" / file
    if not path.is_file():
        raise SystemExit(f"{path} is missing. Set SEEDWISE_TEST_DATA to the data folder.")
    return read_network(path, NetworkOptions(direction=direction)).network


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
        return 1000 if self.name == "NetHEPT" else 200

    @property
    def network(self) -> Network:
        return load(self.name)


CASES = [
    Case(name, model, k, best)
    for name, reaches in _BEST_KNOWN.items()
    for (model, k), best in zip(_SETTINGS, reaches, strict=True)
]
