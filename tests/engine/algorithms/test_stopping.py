"""SSA and D-SSA stop where a line-by-line transcription of the paper stops, on the same sets."""

import math

import numpy as np
import pytest

from engine.algorithms.dssa import dssa
from engine.algorithms.max_coverage import MaxCoverage
from engine.algorithms.sample_sizes import Schedule
from engine.algorithms.ssa import split_epsilon, ssa
from engine.sampling.population import Population
from tests.graphs import random_network, sampler_of, sets_of

N, DELTA, G = 400, 0.002, 1 - 1 / math.e
NETWORK = random_network(N, 1200)


def upsilon(epsilon, delta):
    return (2 + 2 / 3 * epsilon) * math.log(1 / delta) / epsilon**2


def limits(k, epsilon):
    n_max = 8 * G / (2 + 2 * epsilon / 3) * upsilon(epsilon, DELTA / 6 / math.comb(N, k)) * N / k
    return n_max, math.ceil(math.log2(2 * n_max / upsilon(epsilon, DELTA / 3)))


def first_sets(sampler, count):
    return sampler.stream("selection", "").take(count)


def greedy(sampler, k, size):
    pool = MaxCoverage(k, N)
    pool.add(sampler.stream("selection", "").entries(size))
    return pool.choose()


def printed_dssa(sampler, k, e):
    n_max, t_max = limits(k, e)
    lam = upsilon(e, DELTA / (3 * t_max))
    for t in range(1, t_max + 1):
        size = math.ceil(lam) * 2 ** (t - 1)
        found = greedy(sampler, k, size)
        seeds = set(found.seeds.tolist())
        cov = sum(bool(seeds & set(r)) for r in sets_of(first_sets(sampler, 2 * size))[size:])
        if cov >= 1 + (1 + e) * lam:
            checked = cov * N / size
            e1 = found.covered * N / size / checked - 1
            e2 = e * math.sqrt(N * (1 + e) / (2 ** (t - 1) * checked))
            e3 = e * math.sqrt(N * (1 + e) * (G - e) / ((1 + e / 3) * 2 ** (t - 1) * checked))
            if (e1 + e2 + e1 * e2) * (G - e) + G * e3 <= e:
                break
        if size >= n_max:
            break
    return size, found.seeds.tolist()


def printed_ssa(sampler, k, e):
    n_max, i_max = limits(k, e)
    e2 = e3 = e / G / 2
    e1 = (1 + e / 2 / (G - e)) / (1 + e2) - 1
    size = math.ceil(upsilon(e, DELTA / (3 * i_max)))
    for i in range(1, i_max + 1):
        size *= 2
        found = greedy(sampler, k, size)
        if found.covered >= (1 + e1) * (1 + e2) * upsilon(e3, DELTA / (3 * i_max)):
            t_max = int(2 * size * (1 + e2) / (1 - e2) * e3**2 / e2**2)
            lam2, cov, checked = 1 + (1 + e2) * upsilon(e2, DELTA / (3 * i_max)), 0, -1
            seeds = set(found.seeds.tolist())
            fresh = sampler.stream(f"check {i}", "", stop_at=found.seeds).take(t_max)
            for t, members in enumerate(sets_of(fresh), start=1):
                cov += bool(seeds & set(members))
                if cov >= lam2:
                    checked = N * lam2 / t
                    break
            if found.covered * N / size <= (1 + e1) * checked:
                break
        if size >= n_max:
            break
    return size, found.seeds.tolist()


@pytest.mark.parametrize(("ours", "printed"), [(dssa, printed_dssa), (ssa, printed_ssa)])
@pytest.mark.parametrize("k", [1, 8, 60])
def test_it_stops_where_the_paper_stops_with_the_same_list(ours, printed, k):
    drawn = {True: 0, False: 0}
    for seed, epsilon in enumerate([0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6]):
        with sampler_of(NETWORK, "in-degree", seed=seed) as sampler:
            expected = printed(sampler, k, epsilon)
            for early_exit in drawn:
                before = sampler.sets_used
                stop = next(ours(sampler, Schedule(Population(N), k, epsilon, DELTA), early_exit))
                assert (stop.pool_size, stop.seeds.tolist()) == expected
                drawn[early_exit] += sampler.sets_used - before
    assert drawn[True] < drawn[False]


@pytest.mark.parametrize("epsilon", [0.005, 0.1, 0.3, 0.63])
def test_the_split_of_epsilon_meets_equation_18(epsilon):
    e1, e2, e3 = split_epsilon(epsilon)
    assert G * (e1 + e2 + e1 * e2 + e3) / ((1 + e1) * (1 + e2)) == pytest.approx(epsilon)


def test_a_topic_replaces_n_over_k_in_the_cap():
    weights = np.array([5.0, 0, 1, 3, 1] + [0] * (N - 5))
    targeted = Schedule(Population(N, weights), 2, 0.1, DELTA)
    assert targeted.most_sets == pytest.approx(limits(2, 0.1)[0] / (N / 2) * (10 / 8))
