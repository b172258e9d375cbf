"""Vectors against Python's own integers."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba import njit
from numba.core.codegen import get_host_cpu_features

from engine.sampling.kernel.passes import below
from engine.sampling.kernel.simd import WIDTH, append, load, store


@njit
def appended(values, mask):
    out = np.zeros(2 * WIDTH, np.int64)
    return out[3 : append(out, 3, load(values, 0), mask)]


@njit
def scaled(limits, draws):
    store(draws, 0, below(load(limits, 0), load(draws, 0)))
    return draws


def test_append_keeps_the_lanes_of_any_mask_in_order():
    values = np.arange(-2, WIDTH - 2) << 40
    for mask in range(1 << WIDTH):
        wanted = [value for lane, value in enumerate(values) if mask >> lane & 1]
        assert appended(values, mask).tolist() == wanted


@pytest.mark.parametrize("features", ["", "+avx2"])
def test_append_does_the_same_on_a_plainer_processor(features):
    if features and features not in get_host_cpu_features():
        pytest.skip(f"This processor lacks {features}.")
    processor = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features}
    test = test_append_keeps_the_lanes_of_any_mask_in_order.__name__
    subprocess.run(
        [sys.executable, "-c", f"from {__name__} import {test}; {test}()"],
        env=os.environ | processor | {"PYTHONPATH": os.pathsep.join(sys.path)},
        cwd=Path(__file__).parents[3],
        check=True,
    )


def test_a_draw_is_scaled_by_all_of_its_bits():
    rng = np.random.default_rng(0)
    limits = np.array([0, 1, 2, 3, 1000, 2**24 + 1, 2**31 - 1, 2**32 - 1], np.uint64)
    for draws in [
        np.full(WIDTH, 2**64 - 1),
        *rng.integers(2**64, size=(200, WIDTH), dtype=np.uint64),
    ]:
        wanted = [int(limit) * int(draw) >> 64 for limit, draw in zip(limits, draws, strict=True)]
        assert scaled(limits, draws).tolist() == wanted
