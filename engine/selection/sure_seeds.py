"""Where much goes viral, settle a few seeds first, so that later sets can stop at them.

A viral RR set holds a good part of the network, and nearly all such sets hold the same accounts.
Once one of those is on the list, the rest of such a set tells nothing.
`docs/maintainer/proof.md` shows why the ceiling still bounds every list.
"""

from contextlib import suppress

import numpy as np

from engine.network.graph import Network
from engine.sampling.pool import Pool
from engine.sampling.sampler import Sampler
from engine.selection.constraints import Limits
from engine.utils.arrays import Ids
from engine.utils.memory import OutOfRoom

VIRAL_SIZE = 200.0
"""With smaller sets than this on average, the budget of work buys enough whole ones."""
_MOST_SEEDS = 4
_LEFT = 0.1
"""Sure seeds are taken only if they leave at most this share of the members."""
_MOST_OF_BUDGET = 0.25
_PILOT_WORK = 1 << 21
_FINALISTS, _TRIAL_WORK = 8, 1 << 18
_TIE = 2
"""Accounts that are this few sets apart in the pilot count as equally good."""
_STAGE = "Seeing how far the message spreads"


def with_sure_seeds(sampler: Sampler, network: Network, limits: Limits) -> Limits:
    """The limits with sure seeds added, or as they are where those would save little.

    Where sets are viral, the sampler is also told to scout for stops.
    """
    glance = sampler.stream("viral pilot", _STAGE, stop_at=limits.forced)
    with suppress(OutOfRoom):
        if not limits.places or glance.survey(512, _PILOT_WORK // 2).mean_size < VIRAL_SIZE:
            return limits
    # The same sets again, so that the pool holds the outbreaks that were seen.
    pilot = sampler.stream("viral pilot", _STAGE, stop_at=limits.forced)
    store, pool, sampler.scouts = sampler.store(), None, True
    with suppress(OutOfRoom):
        for portion in pilot.portions(1 << 14, _PILOT_WORK):
            pool = pilot.fill(store, len(store) + portion)

    if pool is None:  # Not even a pilot fits, so the links must tell.
        accounts = _eligible(limits)
        return limits.with_sure(
            accounts[np.argsort(-network.out_degrees()[accounts], kind="stable")[:1]]
        )
    held, whole = limits, pool.member_count
    for _ in range(min(_MOST_SEEDS, limits.places)):
        seed = _at_source(sampler, held, _best(sampler, pool, _eligible(held), held.forced))
        held, pool = held.with_sure(seed), _without(pool, seed)
        if pool.member_count <= _LEFT * whole:
            return held
    return limits


def _eligible(limits: Limits) -> Ids:
    return limits.affordable[limits.fees[limits.affordable] <= _MOST_OF_BUDGET * limits.money]


def _best(sampler: Sampler, pool: Pool, accounts: Ids, held: Ids) -> Ids:
    """Of the accounts in most sets, the one that walks meet soonest."""
    members, size = pool.flat(), sampler.population.size
    counts = np.bincount(members, minlength=size)[accounts]
    accounts = accounts[counts >= counts.max(initial=0) - _TIE]
    # Members are in the order of the walk, which gives a rough idea.
    places = np.flatnonzero(np.isin(members, accounts))
    starts = pool.offsets[np.searchsorted(pool.offsets, places, side="right") - 1]
    delays = np.bincount(members[places], places - starts, size)[accounts]
    finalists = accounts[np.argsort(delays, kind="stable")[:_FINALISTS]]

    def work(account: int) -> float:
        trial = sampler.stream("viral trial", _STAGE, stop_at=np.append(held, account))
        return trial.survey(1 << 11, _TRIAL_WORK).mean_work

    with suppress(OutOfRoom):
        finalists = finalists[np.argsort([*map(work, finalists)], kind="stable")]
    return finalists[:1]


def _at_source(sampler: Sampler, limits: Limits, seed: Ids) -> Ids:
    """An account that is sure to reach the seed reaches all that it does, so it takes its place.

    A pilot cannot tell the first few accounts of a long chain apart.
    """
    links = sampler.population.sure_links
    if not (len(seed) and links) or links.steps:
        return seed
    above = links.upstream(int(seed[0]))
    above = above[np.isin(above, _eligible(limits)) & (limits.fees[above] <= limits.cost(seed))]
    return above[-1:] if links.first_places(seed)[above[-1]] else seed


def _without(pool: Pool, seeds: Ids) -> Pool:
    return pool.where(~np.logical_or.reduceat(np.isin(pool.flat(), seeds), pool.offsets[:-1]))
