"""What helps to defend a list: baselines, roles, single campaigns, scenarios and a picture."""

from typing import Literal

import numpy as np
import pyarrow.compute as pc

from engine.assessment.reach import curves_on, generous_size
from engine.assessment.roles import roles
from engine.assessment.simulation import Trials, simulate
from engine.network.probabilities import Chances, Rule, assign
from engine.planning.aims import SizeAim, rival_limits
from engine.planning.baselines import baselines_of
from engine.planning.picture import picture
from engine.planning.result import (
    Expectation,
    Explanation,
    Role,
    Scenario,
    Segment,
    Spread,
)
from engine.planning.run import Run
from engine.sampling.index import Index
from engine.sampling.sampler import Sampler
from engine.sampling.tables import build_tables
from engine.selection.fill_to_k import completed
from engine.selection.greedy_swap import best_list
from engine.selection.sure_seeds import with_sure_seeds
from engine.utils.arrays import Floats, Ids
from engine.utils.memory import OutOfRoom

MOST_SEGMENTS = 20

_STRANGERS = "First-time and occasional reactors"
_MOST_WORK, _MOST_MEMBERS = 1 << 28, 1 << 26
_FEWEST_SETS = 1024
_SETS_AN_ACCOUNT = 10_000
"""These settle any reach on a tiny network to a few hundredths of an account."""


def explain(run: Run, seeds: Ids, pool_size: int) -> tuple[Explanation, Ids]:
    """Also return the substitutes that it names. `pool_size` is that which chose the seeds.

    Where sets are too large to draw enough whole ones, it raises `OutOfRoom`.
    """
    size = _generous(run.sampler)
    each, substitutes = _roles(run, seeds, size)
    network = run.network
    trials = simulate(run.sampler, network, run.chances.of_links(network), run.request.model, seeds)
    explanation: Explanation = {
        "baselines": baselines_of(run, run.sampler, seeds, size),
        "roles": each,
        "expectation": _expectation(run, trials),
        # Scenarios vary assumptions. A forecast makes none of them, and has its range instead.
        "scenarios": [] if run.reactions else _scenarios(run, seeds, pool_size),
        "picture": picture(run, seeds, trials.chances),
    }
    return explanation, substitutes


def _generous(sampler: Sampler) -> int:
    pilot = sampler.stream("explanation pilot", "Preparing comparisons").survey(512)
    size = min(generous_size(pilot), _SETS_AN_ACCOUNT * sampler.population.size)
    is_too_much = size * pilot.mean_work > _MOST_WORK or size * pilot.mean_size > _MOST_MEMBERS
    if is_too_much or pilot.most_sets() < 2 * _FEWEST_SETS:
        raise OutOfRoom
    return int(min(size, pilot.most_sets() / 2))  # Roles hold a pool and a copy of its rest.


def _roles(run: Run, seeds: Ids, size: int) -> tuple[list[Role], Ids]:
    found = roles(run.sampler, seeds, run.limits, size)
    substitutes = np.unique(found.substitutes[found.substitutes >= 0])
    named = np.concatenate([seeds, substitutes])
    names = dict(zip(named.tolist(), run.network.accounts.names(named), strict=True))
    fees = run.limits.fees
    return [
        {
            "alone": float(found.alone[row]),
            "lost": float(found.lost[row]),
            "overlaps": names.get(int(found.partners[row])),
            "shared": float(found.shared[row]),
            "substitutes": [
                {
                    "account": names[account],
                    "recovers": recovers,
                    "fee": float(fees[account]) if run.has_fees else None,
                }
                for account, recovers in zip(
                    found.substitutes[row].tolist(), found.recovered[row].tolist(), strict=True
                )
                if account >= 0
            ],
        }
        for row in range(len(seeds))
    ], substitutes


def _expectation(run: Run, trials: Trials) -> Expectation:
    weights, steps = run.audience.weights, trials.steps
    if run.reactions:
        # Its weights stand for groups of people, and a step takes two of its links.
        weights, steps = None, np.concatenate([[0], steps[1:-1:2], steps[-1:]])
    return {
        "trials": len(trials.reaches),
        "reach": _spread(trials.reaches),
        "interested": None if weights is None else _spread(trials.interested),
        "interested_accounts": None if weights is None else int(np.count_nonzero(weights)),
        "steps": steps.tolist(),
        "segments": _segments(run, trials.chances),
    }


def _spread(outcomes: Floats) -> Spread:
    low, median, high = np.percentile(outcomes, [10, 50, 90], method="inverted_cdf").tolist()
    return {"mean": float(outcomes.mean()), "low": low, "median": median, "high": high}


def _segments(run: Run, chances: Floats) -> list[Segment]:
    table = run.network.accounts.table
    if "segment" not in table.column_names:
        return []
    coded = pc.dictionary_encode(table["segment"].fill_null("").combine_chunks())
    codes, names = coded.indices.to_numpy(), coded.dictionary.to_pylist()
    weights = run.sampler.population.weights_of(np.arange(len(codes), dtype=np.int32))
    own, reached = run.audience.size, weights * chances
    audience = np.bincount(codes[:own], run.audience.weights).astype(float)
    unnamed: list[Segment] = []
    if run.reactions:  # There an author's weight is that of people whom the model cannot name.
        strangers = float(reached[:own].sum()), float(weights[:own].sum())
        unnamed = [{"name": _STRANGERS, "reach": strangers[0], "audience": strangers[1]}]
        reached[:own] = 0
    reach = np.bincount(codes, reached)

    largest = [code for code in np.argsort(-audience, kind="stable") if audience[code]]
    groups = [(names[code] or "No segment", [code]) for code in largest[:MOST_SEGMENTS]]
    if rest := largest[MOST_SEGMENTS:]:
        groups.append(("All other segments", rest))
    named: list[Segment] = [
        {"name": name, "reach": float(reach[group].sum()), "audience": float(audience[group].sum())}
        for name, group in groups
    ]
    return named + unnamed


def _scenarios(run: Run, seeds: Ids, pool_size: int) -> list[Scenario]:
    model = run.request.model
    other = "lt" if model == "ic" else "ic"
    limits = rival_limits(run.aim, run.limits, seeds)
    exact = isinstance(run.aim, SizeAim)

    def scenario(
        name: Literal["other model", "halved probabilities"], model: str, chances: Chances
    ) -> Scenario:
        tables = build_tables(run.network, chances, model, run.sampler.population.weights)
        with run.sampler.on(tables) as sampler:
            size, stage = _generous(sampler), f"Trying a scenario: {name}"
            # The rival deserves a pool like the list's own, as far as work allows.
            held = with_sure_seeds(sampler, run.network, limits)
            stream = sampler.stream(f"{name} choice", stage, stop_at=held.forced).survey(512)
            pool = stream.take(
                int(min(max(size, pool_size), 4 * generous_size(stream), stream.most_sets()))
            )
            rival = best_list(Index.of(pool, sampler.population.size), held).seeds
            rival = completed(rival, sampler, held, run.preferred, size, exact)
            ours, theirs = curves_on(sampler.stream(name, stage), size, [seeds, rival])
        return {
            "name": name,
            "model": model,
            "reach": float(ours.reach[-1]),
            "tailored_reach": float(theirs.reach[-1]),
            "common_seeds": len(np.intersect1d(seeds, rival)),
        }

    rule = Rule.parse(run.request.probabilities)
    return [
        scenario("other model", other, assign(run.network, rule, other)),
        scenario("halved probabilities", model, run.chances.halved()),
    ]
