"""Which tests `scripts/test --quick` runs: a sample of every file that needs no server."""

FOLDERS = ("engine", "cli", "webapp")
CHEAP = ("tests/engine/readers/", "tests/engine/audience/", "tests/engine/network/")
"""Their tests take hundredths of a second each."""


def is_too_slow(test):
    generated = hasattr(test.function, "hypothesis")  # It runs hundreds of examples.
    return generated or test.get_closest_marker("slow") or "real_data" in test.fixturenames


def sample(tests):
    """Every test of the cheap folders and the first of each other file, in its first case."""
    seen = set()
    for test in tests:
        group = test.nodeid.partition("[")[0] if test.nodeid.startswith(CHEAP) else test.path
        if group not in seen and not is_too_slow(test):
            seen.add(group)
            yield test
