"""Measurements that are too slow, or too dependent on the machine, to be tests."""

import os
from pathlib import Path

DATA = Path(os.environ.get("SEEDWISE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
"""The real data sets, which are not part of the repository."""
