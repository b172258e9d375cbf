"""What some tests need beyond Python packages: real data, a browser and servers."""

import os

import pytest


def missing(reason):
    """Skip the test, or fail it where SEEDWISE_TEST_NO_SKIPS says that nothing may be missing."""
    if os.environ.get("SEEDWISE_TEST_NO_SKIPS"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
