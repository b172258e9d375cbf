import numpy as np
import pytest

from engine.algorithms.dssa import dssa
from engine.algorithms.sample_sizes import Schedule
from engine.planning.plan import plan, score
from engine.planning.request import Request
from engine.planning.terms import Terms
from tests.graphs import random_network, sampler_of

NETWORK = random_network(400, 1200)


@pytest.mark.parametrize(
    ("settings", "terms", "expected"),
    [
        ({"k": 8, "prove": 0}, {}, ("dssa", "dssa", None)),
        ({"k": 8, "prove": 0, "algorithm": "ssa"}, {}, ("ssa", "ssa", None)),
        ({"k": 8}, {}, ("greedy-swap", "dssa", None)),
        ({"k": 8}, {"exclude": np.array([5], np.int32)}, ("greedy-swap", None, "constraints")),
        ({"budget": 8}, {"fees": np.ones(400)}, ("greedy-swap", None, "budget")),
        ({"goal": "20%"}, {}, ("goal-search", None, "goal")),
    ],
)
def test_the_result_says_what_chose_the_list(settings, terms, expected):
    result = plan(NETWORK, Request(random_seed=1, **settings), Terms(**terms))
    assert (result.chosen_by, result.algorithm, result.algorithm_skipped) == expected


def test_a_list_said_to_be_dssas_is_dssas():
    result = plan(NETWORK, Request(k=8, prove=0, random_seed=1))
    with sampler_of(NETWORK, "in-degree", seed=1) as sampler:
        stop = next(dssa(sampler, Schedule(sampler.population, 8, 0.1, result.delta)))
    assert result.seeds == NETWORK.accounts.names(stop.seeds)
    scored = score(NETWORK, stop.seeds, Request(k=1, prove=0, random_seed=1))
    assert (scored.chosen_by, scored.ours.chosen_by) == ("user", "dssa")
