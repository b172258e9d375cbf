"""Where much goes viral, settle a few seeds first, so that later sets can stop at them.

A viral RR set holds a good part of the network, and nearly all such sets hold the same accounts.
Once one of those is on the list, the rest of such a set tells nothing. `docs/proof.md` shows why
the ceiling still bounds every list.
"""

from contextlib import suppress

import numpy as np

from engine.arrays import Ids
from engine.memory import OutOfRoom
from engine.network import Network
from engine.sampling.pool import Pool
from engine.sampling.sampler import Sampler
from engine.selection.limits import Limits

VIRAL_SIZE = 200.0
"""With smaller sets than this on average, the budget of work buys enough whole ones."""
_MOST_SEEDS = 4
_LEFT = 0.1
"""Sure seeds are taken only if they leave at most this share of the members."""
_MOST_OF_BUDGET = 0.25
_PILOT_WORK = 1 << 22
_TIE = 2
"""Accounts that are this few sets apart in the pilot count as equally good."""
_STAGE = "Seeing how far the message spreads"


def with_sure_seeds(sampler: Sampler, network: Network, limits: Limits) -> Limits:
    """The limits with sure seeds added, or as they are where those would save little.

    Where sets are viral, the sampler is also told to scout for stops.
    """
    pilot = sampler.stream("viral pilot", _STAGE, stop_at=limits.forced)
    with suppress(OutOfRoom):
        if not limits.places or pilot.survey(512).mean_size < VIRAL_SIZE:
            return limits
    store, pool, sampler.scouts = sampler.store(), None, True
    with suppress(OutOfRoom):
        for step in pilot.steps(1 << 14, _PILOT_WORK):
            pool = pilot.fill(store, len(store) + step)

    if pool is None:  # Not even a pilot fits, so the links must tell.
        accounts = _eligible(limits)
        return limits.with_sure(
            accounts[np.argsort(-network.out_degrees()[accounts], kind="stable")[:1]]
        )
    held, whole = limits, pool.member_count
    for _ in range(min(_MOST_SEEDS, limits.places)):
        seed = _best(pool, _eligible(held), network.account_count)
        held, pool = held.with_sure(seed), _without(pool, seed)
        if pool.member_count <= _LEFT * whole:
            return held
    return limits


def _eligible(limits: Limits) -> Ids:
    return limits.affordable[limits.fees[limits.affordable] <= _MOST_OF_BUDGET * limits.money]


def _best(pool: Pool, accounts: Ids, account_count: int) -> Ids:
    """Of the accounts in most sets, the one that walks meet soonest. Members are in that order."""
    members = pool.flat()
    counts = np.bincount(members, minlength=account_count)[accounts]
    accounts = accounts[counts >= counts.max(initial=0) - _TIE]
    places = np.flatnonzero(np.isin(members, accounts))
    starts = pool.offsets[np.searchsorted(pool.offsets, places, side="right") - 1]
    delays = np.bincount(members[places], places - starts, account_count)[accounts]
    return accounts[np.argsort(delays, kind="stable")[:1]]


def _without(pool: Pool, seeds: Ids) -> Pool:
    return pool.where(~np.logical_or.reduceat(np.isin(pool.flat(), seeds), pool.offsets[:-1]))
