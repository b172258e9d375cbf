"""NetworkX graphs as networks."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
import pyarrow as pa

from engine.network.accounts import Accounts
from engine.network.build import network_from_links
from engine.network.graph import Network
from engine.network.probabilities import Rule
from engine.utils.arrays import Ids
from engine.utils.errors import InputError


@dataclass(frozen=True)
class _Nodes(Accounts):
    """Accounts that go by a graph's own nodes, which need not be text."""

    nodes: list[Any]
    position: dict[Any, int]

    def names(self, ids: Ids | Sequence[int]) -> list[Any]:
        return [self.nodes[account] for account in ids]

    def find(self, names: Iterable[Any]) -> Ids:
        return np.array([self.position.get(name, -1) for name in names], np.int32)


def from_networkx(graph: nx.Graph, rule: Rule) -> Network:
    """Make a network from a NetworkX graph.

    Args:
        graph: An edge u → v means that u influences v, and an undirected edge goes both ways.
        rule: The probability rule, which decides what the edges' values are read as.
    """
    nodes = list(graph)
    position = {node: place for place, node in enumerate(nodes)}
    edges = [
        edge for edge in graph.to_directed(as_view=True).edges(data=True) if edge[0] != edge[1]
    ]
    sources = np.array([position[u] for u, _, _ in edges], np.int32)
    targets = np.array([position[v] for _, v, _ in edges], np.int32)

    strengths = probabilities = None
    if rule.name == "strength":
        weights = [_checked(u, v, "weight", data.get("weight", 1), np.inf) for u, v, data in edges]
        strengths = weights
    elif rule.name == "file":
        stated: dict[tuple[Hashable, Hashable], float] = {}
        for u, v, data in edges:
            probability = _checked(u, v, "probability", data.get("probability"), 1)
            if stated.setdefault((u, v), probability) != probability:
                raise InputError(
                    f"The parallel edges from {u!r} to {v!r} have different probabilities. "
                    "Merge them into one edge.",
                    field="probabilities",
                )
        probabilities = [stated[u, v] for u, v, _ in edges]
    segments = [None if s is None else str(s) for _, s in graph.nodes(data="segment")]
    table = pa.table({"name": [str(node) for node in nodes]})
    if any(segments):
        table = table.append_column("segment", pa.array(segments, pa.large_string()))
    accounts = _Nodes(table, nodes, position)
    return network_from_links(
        accounts, sources, targets, strengths=strengths, probabilities=probabilities
    )


def node_table(graph: nx.Graph) -> Accounts:
    """The graph's nodes with a column for each of their attributes, to filter them by."""
    columns = {"name": pa.array([str(node) for node in graph])}
    for title in dict.fromkeys(title for _, data in graph.nodes(data=True) for title in data):
        values = [data.get(title) for _, data in graph.nodes(data=True)]
        if all(isinstance(value, float | None) for value in values):
            cells = pa.array(values, pa.float64(), from_pandas=True)  # As text, 1.125 is in doubt.
        else:
            cells = pa.array([None if v is None else str(v) for v in values], pa.large_string())
        columns[str(title)] = cells
    return Accounts(pa.table(columns))


def _checked(u: Hashable, v: Hashable, attribute: str, value: object, most: float) -> float:
    if isinstance(value, Real) and 0 <= float(value) <= most and float(value) < np.inf:
        return float(value)
    wanted = "a number from 0 to 1" if most == 1 else "a finite number, 0 or more"
    raise InputError(
        f'The edge from {u!r} to {v!r} has the "{attribute}" attribute {value!r}. '
        f'Set it to {wanted}, or choose the rule "in-degree".',
        field="probabilities",
    )
