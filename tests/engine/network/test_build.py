from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.network.accounts import Accounts
from engine.network.build import network_from_links
from engine.utils.errors import InputError

ACCOUNTS = Accounts.named("abcdef")


def strengths_of(network):
    strengths = np.ones(network.link_count) if network.strengths is None else network.strengths
    return dict(zip(zip(network.sources, network.targets(), strict=True), strengths, strict=True))


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5))), st.booleans())
def test_links_are_sorted_and_counted_without_loops(links, both_ways):
    sources, targets = [u for u, _ in links], [v for _, v in links]
    network = network_from_links(ACCOUNTS, sources, targets, both_ways=both_ways)
    expected = Counter((u, v) for u, v in links + [(v, u) for u, v in links] * both_ways if u != v)
    assert strengths_of(network) == expected
    assert list(strengths_of(network)) == sorted(expected, key=lambda link: link[::-1])
    assert (network.strengths is None) == (set(expected.values()) <= {1})


def test_a_network_larger_than_one_sorting_slice():
    sources, targets = np.random.default_rng(1).integers(0, 3000, (2, 600_000))
    network = network_from_links(Accounts.named(map(str, range(3000))), sources, targets)
    keys, counts = np.unique((targets * 3000 + sources)[sources != targets], return_counts=True)
    assert np.array_equal(network.targets() * 3000 + network.sources, keys)
    assert np.array_equal(network.strengths, counts)


def test_strengths_add_up():
    network = network_from_links(ACCOUNTS, [2, 0, 2], [1, 1, 1], strengths=[1.5, 4, 2])
    assert strengths_of(network) == {(0, 1): 4, (2, 1): 3.5}


def test_repeated_probabilities_do_not_add_up():
    network = network_from_links(ACCOUNTS, [2, 0, 2], [1, 1, 1], probabilities=[0.5, 0, 0.5])
    assert list(network.probabilities) == list(network.strengths) == [0, 0.5]


@pytest.mark.parametrize(
    ("targets", "values", "message"),
    [
        ([1, 1], {"probabilities": [0.5, 0.2]}, "from a to b is given twice"),
        ([1, 2], {"probabilities": [0.5, 1.7]}, "1.7"),
        ([1, 2], {"strengths": [1, -2]}, "-2"),
        ([1, 2], {"strengths": [1, np.nan]}, "nan"),
        ([1, 2], {"strengths": [1]}, "needs a strength"),
        ([1, 6], {}, "outside 0 to 5"),
        ([1], {}, "both a source and a target"),
    ],
)
def test_impossible_links_are_refused(targets, values, message):
    with pytest.raises(InputError, match=message):
        network_from_links(ACCOUNTS, [0, 0], targets, **values)
