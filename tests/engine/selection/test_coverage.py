from hypothesis import given
from hypothesis import strategies as st

from engine.selection.coverage import MaxCoverage
from tests import naive
from tests.graphs import pool_of

SIZE = 12


@given(
    sets=st.lists(st.frozensets(st.integers(0, SIZE - 1), min_size=1), max_size=40),
    skipped=st.integers(0, 3),
    k=st.integers(1, SIZE),
    earlier=st.integers(0, 40),
)
def test_each_seed_has_the_largest_gain_left(sets, skipped, k, earlier):
    pool = pool_of([{0, 1}] * skipped + sets).part(skipped, skipped + len(sets))
    max_coverage = MaxCoverage(k, SIZE)
    max_coverage(pool.part(0, earlier))
    candidate = max_coverage(pool)
    seeds = candidate.seeds.tolist()
    for place, seed in enumerate(seeds):
        gains = naive.gains(sets, seeds[:place], SIZE)
        assert gains[seed] == max(gains) > 0
    covered = sum(not members.isdisjoint(seeds) for members in sets)
    assert candidate.covered == covered
    assert len(seeds) == k or covered == len(sets)
