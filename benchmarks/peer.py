"""PyNetIM's C++ algorithms, which use one thread, on our networks."""

from functools import cache
from typing import Any

import pynetim

from benchmarks.cases import Case
from benchmarks.measuring import timed
from benchmarks.simulator import in_degree_probabilities
from engine.network.graph import Network

EPSILON = 0.1


@cache
def graph_of(network: Network) -> Any:
    links = list(zip(network.sources.tolist(), network.targets().tolist(), strict=True))
    return pynetim.IMGraph(links, in_degree_probabilities(network).tolist(), renumber=False)


def opim_c(case: Case, seed: int) -> tuple[set[int], float]:
    """Its list, and the seconds from a ready graph."""
    peer = pynetim.OPIMCAlgorithm(graph_of(case.network), case.model.upper(), random_seed=seed)
    return timed(peer.run, case.k, EPSILON, 1 / case.network.account_count)


def imm(case: Case, seed: int) -> tuple[set[int], float]:
    """With l = 1, its δ is 1/n too."""
    graph, model = graph_of(case.network), case.model.upper()
    return timed(pynetim.IMMAlgorithm(graph, model, EPSILON, l=1, random_seed=seed).run, case.k)
