"""A list's reach in accounts, whatever their weights, with its recruits kept apart."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from engine.assessment.reach import Curve, reach_curve
from engine.planning.baselines import baselines_of
from engine.planning.result import Estimate, HeadCount, Heads, Result
from engine.planning.run import Run
from engine.sampling.sampler import Sampler
from engine.sampling.tables import with_roots
from engine.utils.arrays import Floats, Ids


def counts_heads(weights: Floats | None) -> bool:
    """Whether reach is a number of accounts already."""
    return weights is None or bool(((weights == 0) | (weights == 1)).all())


def heads_of(run: Run, result: Result, seeds: Ids) -> Heads | None:
    """None under a forecast, which counts people itself."""
    if run.reactions:
        return None
    weights, baselines = run.audience.weights, None
    if counts_heads(weights):
        totals = result.estimates
    else:
        totals = totals_in_heads(run, seeds, result.samples["selection"])
        if result.explanation:
            with _unweighted(run) as sampler:
                baselines = baselines_of(run, sampler, seeds)
    return {
        "audience": run.audience.size if weights is None else int(np.count_nonzero(weights)),
        "weighted": not counts_heads(weights),
        "curve": apart(totals, seeds, weights),
        "baselines": baselines,
    }


def totals_in_heads(run: Run, seeds: Ids, chosen_on: int = 0) -> list[Estimate]:
    """The audience's accounts that each prefix reaches, recruits included."""
    with _unweighted(run) as sampler:
        return estimates_of(reach_curve(sampler, seeds, chosen_on, "heads"))


def estimates_of(curve: Curve) -> list[Estimate]:
    columns = (values.tolist() for values in (curve.reach, curve.low, curve.high))
    return [
        {"reach": reach, "low": low, "high": high}
        for reach, low, high in zip(*columns, strict=True)
    ]


def apart(totals: Sequence[Estimate], seeds: Ids, weights: Floats | None) -> list[HeadCount]:
    """Take the recruits who are in the audience out of each prefix's total."""
    within = np.ones(len(seeds), np.bool_) if weights is None else weights[seeds] > 0
    return [
        {
            "recruits": recruits,
            "others": max(total["reach"] - recruits, 0),
            "low": max(total["low"] - recruits, 0),
            "high": max(total["high"] - recruits, 0),
        }
        for total, recruits in zip(totals, np.cumsum(within).tolist(), strict=True)
    ]


@contextmanager
def _unweighted(run: Run) -> Iterator[Sampler]:
    """The run's sampler, but with every account of the audience counting 1."""
    own = run.sampler
    assert own.population.weights is not None
    ones = (own.population.weights > 0).astype(np.float64)
    tables, population = with_roots(own.tables, ones), replace(own.population, weights=ones)
    alike = own.random_seed, own.grower.threads, own.progress, own.room, own.steps
    with Sampler(tables, population, *alike) as sampler:
        sampler.scouts = own.scouts
        yield sampler
