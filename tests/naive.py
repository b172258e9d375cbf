"""Slow, obvious versions of what the engine does fast. They share no code with it.

A graph here is a number of accounts and a dict from (source, target) to probability.
"""

import itertools
import math
import random
from collections import defaultdict


def worlds(size, links, model):
    """Every outcome of the links' coins, as (probability, live links)."""
    if model == "ic":
        choices = [[(p, [link]), (1 - p, [])] for link, p in links.items()]
    else:
        choices = []
        for account in range(size):
            incoming = [(p, [link]) for link, p in links.items() if link[1] == account]
            choices.append([*incoming, (1 - sum(p for p, _ in incoming), [])])
    choices = [[option for option in options if option[0] > 1e-12] for options in choices]
    for outcome in itertools.product(*choices):
        yield math.prod(p for p, _ in outcome), [link for _, live in outcome for link in live]


def ancestors(root, live, steps=None):
    found = {root}
    for _ in range(len(live) if steps is None else steps):
        if not (new := {source for source, target in live if target in found} - found):
            break
        found |= new
    return frozenset(found)


def set_distribution(size, links, model, weights=None, steps=None):
    """The exact probability of each (root, RR set)."""
    weights = [1] * size if weights is None else weights
    distribution = defaultdict(float)
    for chance, live in worlds(size, links, model):
        for root in range(size):
            if weights[root]:
                members = ancestors(root, live, steps)
                distribution[root, members] += chance * weights[root] / sum(weights)
    return distribution


def exact_reach(size, links, model, weights=None, steps=None):
    """A function from seeds to their exact expected reach."""
    total = size if weights is None else sum(weights)
    distribution = set_distribution(size, links, model, weights, steps)
    return lambda seeds: (
        total
        * sum(
            chance for (_, members), chance in distribution.items() if not members.isdisjoint(seeds)
        )
    )


def simulated_reach(links, model, seeds, steps, trials):
    """The mean reach of campaigns that run forwards for so many rounds."""
    rng, outgoing, total = random.Random(0), defaultdict(list), 0
    for (source, target), p in links.items():
        outgoing[source].append((target, p))
    for _ in range(trials):
        reached, newest, thresholds = set(seeds), set(seeds), defaultdict(rng.random)
        for _ in range(steps):
            tries = [link for source in newest for link in outgoing[source]]
            if model == "ic":
                newest = {target for target, p in tries if rng.random() < p} - reached
            else:
                for target, p in tries:
                    thresholds[target] -= p
                newest = {target for target, _ in tries if thresholds[target] <= 0} - reached
            reached |= newest
        total += len(reached)
    return total / trials


def random_links(size, count, model, seed):
    """Unequal probabilities that suit the model."""
    rng = random.Random(seed)
    pairs = rng.sample(list(itertools.permutations(range(size), 2)), count)
    links = {pair: rng.uniform(0.05, 1) for pair in pairs}
    if model == "ic":
        return links
    into = [max(1, sum(p for link, p in links.items() if link[1] == v)) for v in range(size)]
    return {link: p / into[link[1]] for link, p in links.items()}


def gains(sets, chosen, size):
    """How many more sets each account would cover."""
    left = [members for members in sets if members.isdisjoint(chosen)]
    return [sum(account in members for members in left) for account in range(size)]


def is_plausible(counts, expected):
    """Pearson's test of observed counts against a distribution, at about five sigma."""
    if not counts.keys() <= expected.keys():
        return False
    draws = sum(counts.values())
    common = [key for key, chance in expected.items() if chance * draws >= 10]
    cells = [(counts.get(key, 0), expected[key] * draws) for key in common]
    rare = draws - sum(seen for seen, _ in cells), draws - sum(mean for _, mean in cells)
    statistic = sum((seen - mean) ** 2 / max(mean, 10) for seen, mean in [*cells, rare])
    return statistic < len(cells) + 5 * math.sqrt(2 * len(cells)) + 10


def allowed_lists(size, k=None, budget=math.inf, fees=None, include=(), barred=()):
    """Every list within the limits, the empty one too. A fee of NaN bars an account."""
    fees = [0] * size if fees is None else fees
    for length in range((size if k is None else k) + 1):
        for seeds in itertools.combinations(range(size), length):
            affordable = sum(fees[seed] for seed in seeds) <= budget
            if affordable and set(include) <= set(seeds) and set(barred).isdisjoint(seeds):
                yield seeds
