"""A part of the network that is small enough to draw: the first seeds and whom they reach."""

import numpy as np
from numba import njit

from engine.planning.result import Picture, PicturedLink
from engine.planning.run import Run
from engine.utils.arrays import Counts, Floats, Ids, read_only

MOST_SEEDS = 50
MOST_ACCOUNTS = 300
MOST_LINKS = 700
_MOST_AROUND_A_SEED = 30
_OTHER, _UNPICTURED_SEED = -1, -2


def picture(run: Run, seeds: Ids, reached: Floats) -> Picture:
    """`reached` is each account's chance of being reached by the whole list."""
    network, shown = run.network, seeds[:MOST_SEEDS]
    places = np.full(network.account_count, _OTHER, np.int8)
    places[seeds] = _UNPICTURED_SEED
    places[shown] = np.arange(len(shown))
    weights, by_link = run.sampler.population.weights, run.chances.by_link
    random = run.sampler.generator("picture")
    around = np.full(
        (len(shown), min(MOST_ACCOUNTS // len(shown) - 1, _MOST_AROUND_A_SEED)), -1, np.int32
    )
    run.sampler.progress("Drawing the picture", None)
    degrees, neighbours = _gather(
        read_only(network.offsets),
        read_only(network.sources),
        read_only(np.empty(0) if by_link is None else by_link),
        read_only(np.empty(0) if weights is None else weights),
        reached,
        places,
        random,
        around,
    )
    ids = np.concatenate([shown, around[around >= 0]]).astype(np.int32)
    anchors = [*range(len(shown)), *np.nonzero(around >= 0)[0].tolist()]
    links = _links(run, ids, len(shown))
    kept = sorted(links, key=lambda link: (link["source"] != anchors[link["target"]], -link["p"]))
    positions = _layout(anchors, kept[:MOST_LINKS], random)
    names, labels = network.accounts.names(ids), network.accounts.labels(ids)
    own_weights = run.sampler.population.weights_of(ids)
    return {
        "accounts": [
            {
                "account": names[i],
                "label": labels[i] if labels[i] != names[i] else None,
                "rank": i + 1 if i < len(shown) else None,
                "influences": int(degrees[i]) if i < len(shown) else None,
                "chance": float(reached[ids[i]]),
                "weight": float(own_weights[i]),
                "x": x,
                "y": y,
            }
            for i, (x, y) in enumerate(positions.round(4).tolist())
        ],
        "links": kept[:MOST_LINKS],
        "links_left_out": len(kept[MOST_LINKS:]),
        "neighbours": neighbours,
    }


@njit(cache=True, nogil=True)
def _gather(
    offsets: Counts,
    sources: Ids,
    by_link: Floats,
    weights: Floats,
    reached: Floats,
    places: np.ndarray,
    random: np.random.Generator,
    around: np.ndarray,
) -> tuple[Counts, int]:
    """Fill each pictured seed's row of `around` with a draw of the accounts that it influences.

    An account is drawn in proportion to its chance of being reached, and one without weight only
    where room is left. Return each seed's number of links, and how many non-seeds they lead to.
    """
    degrees, neighbours = np.zeros(len(around), np.int64), 0
    keys = np.full(around.shape, np.inf)
    for account in range(len(places)):
        anchor, strongest = -1, -1.0
        for link in range(offsets[account], offsets[account + 1]):
            place = places[sources[link]]
            if place >= 0:
                degrees[place] += 1
                # Among equal links the later seed wins, since earlier ones have plenty to show.
                chance = by_link[link] if len(by_link) else 1.0
                if chance > strongest or (chance == strongest and place > anchor):
                    anchor, strongest = place, chance
        if anchor < 0 or places[account] != _OTHER:
            continue
        neighbours += 1
        if reached[account] > 0:
            key = random.exponential() / reached[account]
            key += 1e9 if len(weights) and weights[account] == 0 else 0
            worst = np.argmax(keys[anchor])
            if key < keys[anchor, worst]:
                keys[anchor, worst], around[anchor, worst] = key, account
    return degrees, neighbours


def _links(run: Run, ids: Ids, seed_count: int) -> list[PicturedLink]:
    """From the pictured seeds to all that is pictured, by binary search: a hub's row is long."""
    network, seeds = run.network, ids[:seed_count]
    by_link, by_degree = run.chances.by_link, run.chances.by_degree
    links: list[PicturedLink] = []
    for target, account in enumerate(ids):
        start, end = network.offsets[account : account + 2]
        if start == end:
            continue
        found = start + np.searchsorted(network.sources[start:end], seeds).clip(max=end - start - 1)
        for source in np.flatnonzero(network.sources[found] == seeds).tolist():
            if by_link is not None:
                chance = by_link[found[source]]
            else:
                assert by_degree is not None
                chance = by_degree[end - start]
            links.append({"source": source, "target": target, "p": float(chance)})
    return links


def _layout(anchors: list[int], links: list[PicturedLink], random: np.random.Generator) -> Floats:
    """Positions from 0 to 1. `anchors` gives the seed that each account was drawn for."""
    import networkx as nx  # Here, since it is slow to load and most commands draw no picture.

    count, seed_count = len(anchors), max(anchors) + 1
    seeds = nx.complete_graph(seed_count)
    # A faint pull between all seeds keeps unconnected ones from flying off.
    nx.set_edge_attributes(seeds, 0.0, "shared")
    for link in links:
        if (pair := (link["source"], anchors[link["target"]])) in seeds.edges:
            seeds.edges[pair]["shared"] += 1
    for _, _, edge in seeds.edges(data=True):
        edge["weight"] = 1 + min(edge["shared"], 3) / 6
    centres = nx.spring_layout(seeds, iterations=200, seed=int(random.integers(2**31)))

    # Every account starts beside its seed, so a few steps settle it.
    room = 0.65 / np.sqrt(seed_count)
    start = np.array([centres[anchor] for anchor in anchors])
    start[seed_count:] += random.normal(0, room / 2, (count - seed_count, 2))
    if count > seed_count:
        graph = nx.empty_graph(count)
        for link in links:
            if link["target"] >= seed_count:
                own = link["source"] == anchors[link["target"]]
                graph.add_edge(link["source"], link["target"], weight=1 if own else 0.002)
        spacing = 1.5 * room * (seed_count / count) ** (1 / 3)
        settled = nx.spring_layout(
            graph, k=spacing, pos=dict(enumerate(start)), fixed=range(seed_count), iterations=30
        )
        start = np.array([settled[account] for account in range(count)])
    low, high = start.min(axis=0), start.max(axis=0)
    return np.asarray(0.5 + (start - (low + high) / 2) / max((high - low).max(), 1e-9))
