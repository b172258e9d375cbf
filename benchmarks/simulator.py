"""Judge a list by forward simulation in CyNetDiff, which shares no code with the engine."""

from array import array
from collections.abc import Iterable

import numpy as np
from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

from engine.network.graph import Network
from engine.utils.arrays import Floats


def in_degree_probabilities(network: Network) -> Floats:
    return 1 / network.in_degrees()[network.targets()]


class Simulator:
    def __init__(
        self,
        network: Network,
        model: str,
        probabilities: Floats | None = None,
        weights: Floats | None = None,
    ) -> None:
        """`probabilities` has one value per link, and defaults to 1/in-degree."""
        if probabilities is None:
            probabilities = in_degree_probabilities(network)
        order = np.argsort(network.sources, kind="stable")
        first_links = np.searchsorted(network.sources[order], np.arange(network.account_count))
        starts, edges = array("I", first_links), array("I", network.targets()[order])
        chances = array("f", probabilities[order])
        payoffs = None if weights is None else array("f", weights)
        self._model = (
            IndependentCascadeModel(starts, edges, activation_probs=chances, payoffs=payoffs, rng=1)
            if model == "ic"
            else LinearThresholdModel(starts, edges, influence=chances, payoffs=payoffs, rng=1)
        )

    def reach(self, seeds: Iterable[int], trials: int) -> float:
        return self._model.compute_marginal_gains([int(seed) for seed in seeds], [], trials)[0]
