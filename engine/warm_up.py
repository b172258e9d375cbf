"""Compiles the kernels into Numba's cache, so that the first upload or run need not wait."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from engine.audience.matching import Matcher
from engine.forecast.horizon import HOUR
from engine.network.accounts import Accounts
from engine.network.activity import Activity
from engine.network.build_on_disk import Recipe, write_network
from engine.network.graph import Network
from engine.network.probabilities import Rule, assign
from engine.network.spill import Scratch
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.readers.keywords.keyword import Keyword
from engine.readers.networks.reading import read_network
from engine.readers.options import NetworkOptions
from engine.readers.posts.reading import read_posts, summarise_posts
from engine.sampling.index import Index
from engine.sampling.merging import frequencies_in
from engine.sampling.pool import Pool
from engine.sampling.population import SureLinks


def warm_up_readers() -> None:
    with TemporaryDirectory() as folder:
        links, posts = Path(folder, "links"), Path(folder, "posts")
        links.write_text("source,target,weight\nana,ben,1\nana,ben,1\n")
        posts.write_text("id,author,text\n1,ana,hello\n2,ben,RT @ana: hello\n")
        for values in ("ignore", "strength", "probability"):
            read_network(links, NetworkOptions(values=values))
        summarise_posts(read_posts(posts))
        read_network(posts, NetworkOptions(values="learned"))
        Matcher([Keyword("hello")]).find(["hello"])
        one = np.ones(1, np.int32)
        with Scratch() as scratch:  # So few links stay in memory, which compiles the same kernels.
            write_network(
                Accounts.named("ab"), [(one - 1, one, None)], Recipe(), BytesIO(), scratch
            )


def warm_up(explain: bool = True, forecast: bool = True) -> None:
    """Compile the kernels, or load them from the cache, by small runs that use them all."""
    size = 12
    sources = (np.arange(size)[:, None] + [1, 3]).ravel() % size
    ring = Network(
        Accounts.named(map(str, range(size))),
        np.arange(0, 2 * size + 1, 2),
        np.sort(sources.reshape(-1, 2)).ravel().astype(np.int32),
    )
    request = Request(k=3, epsilon=0.5, prove=0, threads=1, random_seed=0)
    plan(ring, replace(request, explain=explain))
    plan(
        ring,
        replace(request, budget=4),
        Terms(weights=np.ones(size), fees=np.linspace(1, size, size)),
    )
    # Only viral settings and large pools need these.
    SureLinks(ring, assign(ring, Rule.parse("constant:1"), "ic"), None).upstream(0)
    pool = Pool(np.zeros(1, np.int32), np.arange(2))
    Index.among(pool, frequencies_in(pool, 1), np.ones(1, np.bool_))
    if forecast:
        events = np.arange(10 * size, dtype=np.int32)
        activity = Activity(events % size, (events + 1) % size, events.astype(np.int64) * HOUR)
        request = replace(request, probabilities="forecast", horizon="2d")
        plan(replace(ring, activity=activity), request)
