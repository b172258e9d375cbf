"""Which tests `scripts/test --quick` runs: a sample of every file that needs no server."""

FOLDERS = ("engine", "cli", "webapp")
WHOLE = ("tests/engine/readers/", "tests/engine/audience/", "tests/engine/network/")
"""Their tests take hundredths of a second each."""


def sample(tests):
    """All of the cheap folders, and of every other file its first test that is not slow."""
    seen = set()
    for test in tests:
        if test.get_closest_marker("slow") or "real_data" in test.fixturenames:
            continue
        if test.path not in seen or test.nodeid.startswith(WHOLE):
            seen.add(test.path)
            yield test
