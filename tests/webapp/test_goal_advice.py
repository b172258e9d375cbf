"""A run's advice under a goal. An account with n followers here reaches exactly 1 + n / 5."""

from types import SimpleNamespace

import numpy as np
import pytest

from engine.facade.basics import silent
from engine.facade.questions import Request, Terms
from tests.graphs import network_of
from webapp.campaigns import advice

FOLLOWERS = [200] * 9 + [170, 215]
HUBS = np.repeat(range(11), FOLLOWERS).tolist()
NETWORK = network_of(11 + len(HUBS), {(hub, 11 + fan): 0.2 for fan, hub in enumerate(HUBS)})
SHARED = [str(hub) for hub in range(9)]
HELD, NEW = [*SHARED, "9"], [*SHARED, "10"]
"""They reach 404 and 413, so the gain is under the threshold."""


@pytest.mark.parametrize(
    ("goal", "seeds", "verdict", "ending"),
    [
        ("408", 20, "replace", "the goal, which the new one meets. Switch to the new one."),
        ("400", 20, "keep", "of the new one; keep it."),
        ("404", 2, "keep", "keep it. It is too near the goal to tell whether it meets it."),
        ("430", 2, "keep", "keep it. It falls short of the goal, but so does the new list."),
    ],
)
def test_a_held_list_within_a_percent_of_its_goal_is_judged_rightly(
    monkeypatch, goal, seeds, verdict, ending
):
    earlier = SimpleNamespace(pk=1, result={"seeds": HELD})
    monkeypatch.setattr(advice, "_held_before", lambda run: earlier)
    run, result = SimpleNamespace(switch_threshold=0.03), SimpleNamespace(seeds=NEW)
    for seed in range(seeds):
        request = Request(goal=goal, probabilities="file", random_seed=seed)
        run.advice = advice.advice_for(run, NETWORK, request, Terms(), result, silent)
        assert run.advice["verdict"] == verdict
        assert advice.sentence(run).endswith(ending)
