"""How xdist shares the tests among its processes."""

from xdist.scheduler import LoadFileScheduling

LONGEST_FIRST = ("browser", "survival", "deploy", "releases", "storage", "limits", "webapp")
"""Tests that wait for servers come first, so that the others can compute meanwhile. The short
files of the remaining folders then let all processes end together."""


def folder_of(test_id):
    return test_id.partition("/")[2].partition("/")[0]


def rank(test):
    folder = folder_of(test.nodeid)
    return LONGEST_FIRST.index(folder) if folder in LONGEST_FIRST else len(LONGEST_FIRST)


class ByServer(LoadFileScheduling):
    """A process takes a whole file, or all the browser tests, which share one Seedwise."""

    def _split_scope(self, nodeid):
        return "browser" if folder_of(nodeid) == "browser" else super()._split_scope(nodeid)
