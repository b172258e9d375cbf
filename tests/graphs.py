"""Turn the graphs of `naive.py` into the engine's objects."""

import numpy as np

from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.network.probabilities import Rule, assign
from engine.sampling.entries import Entries
from engine.sampling.pool import Pool
from engine.sampling.population import Population
from engine.sampling.sampler import Sampler
from engine.sampling.tables import build_tables


def network_of(size, links):
    """The links' values serve as both probabilities and strengths."""
    pairs = sorted(links, key=lambda link: link[::-1])
    values = np.array([links[pair] for pair in pairs], float)
    return Network(
        Accounts.named(map(str, range(size))),
        np.searchsorted([target for _, target in pairs], np.arange(size + 1)),
        np.array([source for source, _ in pairs], np.int32),
        strengths=values,
        probabilities=values,
    )


def sampler_of(network, rule="file", model="ic", weights=None, seed=1, threads=1, steps=None):
    weights = None if weights is None else np.array(weights, float)
    tables = build_tables(network, assign(network, Rule.parse(rule), model), model, weights)
    return Sampler(tables, Population(network.account_count, weights), seed, threads, steps=steps)


def pool_of(sets):
    members = np.array([account for members in sets for account in members], np.int32)
    return Pool(members, np.cumsum([0, *map(len, sets)]))


def entries_of(sets):
    members = [j << 32 | account for j, members in enumerate(sets) for account in members]
    return Entries(np.array(members, np.int64), len(sets))


def sets_of(pool):
    members, offsets = pool.members[: pool.offsets[-1]].tolist(), pool.offsets.tolist()
    return [members[offsets[j] : offsets[j + 1]] for j in range(len(pool))]


def random_network(size, count, seed=0):
    """Skewed out-degrees and unequal probabilities."""
    rng = np.random.default_rng(seed)
    sources = (size * rng.random(count) ** 3).astype(int).tolist()
    pairs = zip(sources, rng.integers(size, size=count).tolist(), strict=True)
    return network_of(size, {(u, v): rng.random() ** 4 for u, v in pairs if u != v})
