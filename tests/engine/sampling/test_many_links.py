"""Past 2³¹ and 2³² links. The array is never filled, so it takes almost no memory."""

import numpy as np
import pytest

from engine.network.accounts import Accounts
from engine.network.graph import Network
from tests.graphs import sampler_of, sets_of

DEGREE = 1 << 16


@pytest.mark.parametrize("model", ["ic", "lt"])
@pytest.mark.parametrize("links", [1 << 31, 1 << 32])
def test_a_walk_finds_the_links_beyond_32_bits(tmp_path, links, model):
    # Account 0 influences all the others, apart from the last: 1 and 2 influence that one.
    last = links // DEGREE + 3
    offsets = np.concatenate([[0, 0, 0], np.arange(0, links + 1, DEGREE), [links + 2]])
    sources = np.memmap(tmp_path / "sparse", np.int32, "w+", shape=links + 2)
    sources[-2:] = 1, 2
    network = Network(Accounts.numbered(last + 1), offsets, np.asarray(sources))

    with sampler_of(network, "in-degree", model, weights=np.arange(last + 1) == last) as sampler:
        sets = sets_of(sampler.stream("", "").take(4000))

    assert {account for each in sets for account in each} == {last, 1, 2}
    assert sum(1 in each for each in sets) == pytest.approx(2000, abs=130)
