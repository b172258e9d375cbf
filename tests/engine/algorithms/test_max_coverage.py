from hypothesis import given
from hypothesis import strategies as st

from engine.algorithms.max_coverage import MaxCoverage
from tests import naive
from tests.graphs import entries_of

SIZE = 12


@given(
    sets=st.lists(st.frozensets(st.integers(0, SIZE - 1), min_size=1), max_size=40),
    k=st.integers(1, SIZE),
    earlier=st.integers(0, 40),
)
def test_each_seed_has_the_largest_gain_left(sets, k, earlier):
    pool = MaxCoverage(k, SIZE)
    pool.add([entries_of(sets[:earlier])])
    pool.choose()
    pool.add([entries_of(sets[earlier:])])
    candidate = pool.choose()
    seeds = candidate.seeds.tolist()
    for place, seed in enumerate(seeds):
        gains = naive.gains(sets, seeds[:place], SIZE)
        assert gains[seed] == max(gains) > 0
    covered = sum(not members.isdisjoint(seeds) for members in sets)
    assert candidate.covered == covered
    assert len(seeds) == k or covered == len(sets)
