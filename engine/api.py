"""The public functions. Each checks its input and hands over to the rest of the engine."""

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from engine import readers
from engine.arrays import Floats, Ids
from engine.audience import match_posts
from engine.errors import InputError
from engine.graphs import from_networkx
from engine.network import Network
from engine.plan import plan
from engine.probabilities import Rule
from engine.request import Request
from engine.result import Result

File = str | os.PathLike[str]


def read_network(
    path: File, *, direction: str = "auto", values: str = "ignore", skip_bad_rows: bool = False
) -> Network:
    """Read a network file once, to plan on it many times.

    `direction` is "auto", "forward", "reverse" or "both". `values` says what the third column
    holds: "ignore", "strength" or "probability". The network's `notes` list every guess.
    """
    options = readers.NetworkOptions(
        direction=direction, values=values, skip_bad_rows=skip_bad_rows
    )
    reading = readers.read_network(Path(path), options)
    return replace(reading.network, notes=tuple(reading.notes))


def topic_weights(
    posts: File, keywords: str | Iterable[str], *, weighting: str = "mentions"
) -> dict[str, float]:
    """Give each author of a posts file a weight for their interest in some keywords.

    `weighting` is "mentions" (the number of matches) or "accounts" (1 for any match).
    """
    text = keywords if isinstance(keywords, str) else "\n".join(keywords)
    interest = match_posts(readers.read_posts(Path(posts)), readers.parse_keywords(text), weighting)
    weights = interest.weights
    return dict(zip(weights.names.to_pylist(), weights.values.tolist(), strict=True))


def choose_seeds(
    network: Network | nx.Graph | File,
    k: int,
    *,
    model: str = "ic",
    probabilities: str = "in-degree",
    weights: Mapping[Any, float] | None = None,
    algorithm: str = "dssa",
    epsilon: float = 0.1,
    delta: float | None = None,
    random_seed: int | None = None,
    threads: int | None = None,
) -> Result:
    """Choose the k accounts that spread a message furthest, and measure how far.

    `network` is a NetworkX graph, a file, or what `read_network` returned. `docs/python.md`
    describes the other arguments and the result. Bad input raises `InputError`.

    >>> import networkx as nx
    >>> follows = nx.DiGraph([("ana", "ben"), ("ana", "cam"), ("dee", "eve")])
    >>> result = choose_seeds(follows, k=2, random_seed=1)
    >>> result.seeds, result.reach
    (['ana', 'dee'], 5.0)

    Reference: Nguyen, Thai and Dinh, "Stop-and-Stare: Optimal Sampling Algorithms for Viral
    Marketing in Billion-scale Networks".
    """
    request = Request(
        k=k,
        model=model,
        probabilities=probabilities,
        algorithm=algorithm,
        epsilon=epsilon,
        delta=delta,
        random_seed=random_seed,
        threads=threads,
    )
    source = _Source(network, Rule.parse(probabilities))
    result = plan(source.network, request, source.weights(weights))
    return source.named(result)


class _Source:
    """A network in any accepted form, and the caller's own names for its accounts."""

    def __init__(self, given: Network | nx.Graph | File, rule: Rule) -> None:
        self._nodes: list[Hashable] | None = None
        if isinstance(given, nx.Graph):
            self.network, self._nodes = from_networkx(given, rule)
        elif isinstance(given, Network):
            self.network = given
        elif isinstance(given, str | os.PathLike):
            self.network = read_network(given, values=rule.values)
        else:
            raise InputError(
                f"The network is a {type(given).__name__}. "
                "Pass a NetworkX graph, a file's path, or the result of read_network."
            )
        self._notes = list(self.network.notes)

    def weights(self, given: Mapping[Any, float] | None) -> Floats | None:
        if given is None:
            return None
        pairs = dict(given)
        ids = self._find(list(pairs))
        try:
            values = np.array(list(pairs.values()), float)
        except (TypeError, ValueError) as error:
            raise InputError(f"Weights must be numbers: {error}.", field="weights") from error
        if missing := [name for name, account in zip(pairs, ids, strict=True) if account < 0]:
            self._notes.append(
                f"{len(missing):,} of the {len(pairs):,} weighted accounts are not in the network, "
                f"such as {missing[0]!r}."
            )
        return np.bincount(ids[ids >= 0], values[ids >= 0], self.network.account_count).astype(
            float
        )

    def named(self, result: Result) -> Result:
        nodes = self._nodes
        seeds: list[Any] = result.seeds if nodes is None else [nodes[int(s)] for s in result.seeds]
        return replace(result, seeds=seeds, notes=self._notes + result.notes)

    def _find(self, names: list[Any]) -> Ids:
        if self._nodes is None:
            return self.network.accounts.find([str(name) for name in names])
        position = {node: place for place, node in enumerate(self._nodes)}
        return np.array([position.get(name, -1) for name in names], np.int32)
