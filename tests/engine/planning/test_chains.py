"""Long chains, in which every link is certain and every whole sample is huge."""

import pytest

from engine.planning.plan import plan
from engine.planning.request import Request
from engine.sampling.grower import Grower
from tests.graphs import network_of


@pytest.mark.parametrize("chains", [1, 2])
def test_the_heads_come_first_and_few_links_are_walked(monkeypatch, chains):
    length, grow, picks = 6000, Grower.grow, []

    def counted(*arguments):
        picks.append((part := grow(*arguments)).work)
        return part

    monkeypatch.setattr(Grower, "grow", counted)
    links = {(u, u + 1): 1 for u in range(chains * length) if (u + 1) % length}
    request = Request(k=10, probabilities="file", random_seed=1, explain=False)
    result = plan(network_of(chains * length, links), request)

    assert set(result.seeds[:chains]) == {str(length * chain) for chain in range(chains)}
    assert (result.curve[chains - 1].reach, result.proven_share) == (chains * length, 1)
    assert sum(picks) < 20_000_000  # Whole walks for one pool would take over 80 million.
