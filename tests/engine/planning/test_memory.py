from types import SimpleNamespace

import pytest

from engine.planning import footprint
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.utils import memory
from engine.utils.errors import InputError
from engine.utils.memory import free_memory
from tests.graphs import random_network

NETWORK = random_network(20_000, 80_000)


def planned(**settings):
    return plan(NETWORK, Request(**{"k": 20, "random_seed": 1} | settings))


def noted(result, words):
    return any(words in note for note in result.notes)


def test_a_budget_that_is_not_reached_changes_nothing():
    ample, usual = planned(memory="1GB", prove=0), planned(prove=0)

    assert (ample.seeds, ample.curve, ample.notes) == (usual.seeds, usual.curve, usual.notes)
    assert ample.guarantee


def test_without_room_for_the_papers_stop_the_guarantee_is_withdrawn():
    result = planned(memory="30MB", epsilon=0.01, prove=0)

    assert (result.guarantee, result.algorithm) == (None, None)
    assert noted(result, "did not reach its stop within the memory budget of 30 MB")
    assert len(set(result.seeds)) == 20
    assert 0.7 < result.proven_share <= result.reach_high / planned().reach_low


def test_the_proof_ends_with_what_fits():
    result = planned(memory="30MB", prove=0.995)

    assert 0.8 < result.proven_share < 0.995
    assert noted(result, "More samples do not fit in the memory budget of 30 MB")


def test_an_explanation_that_does_not_fit_is_left_out():
    result = planned(memory="30MB", prove=0, explain=True)

    assert result.explanation is None
    assert noted(result, "are left out")


def test_a_run_that_cannot_fit_is_refused_before_any_work():
    with pytest.raises(InputError, match=r"needs at least 26 MB .* is 5 MB\. Allow more memory"):
        planned(memory="5MB")


def test_no_budget_can_exceed_what_is_free(monkeypatch):
    monkeypatch.setattr(footprint, "free_memory", lambda: 10**7)
    with pytest.raises(InputError, match=r"is 9 MB\. Free some memory"):
        planned(memory="1TB")


@pytest.mark.parametrize(("text", "size"), [("500MB", 5e8), ("1.5 gb", 1.5e9), ("2Gi", 2**31)])
def test_sizes(text, size):
    assert memory.parse_size(text) == size


@pytest.mark.parametrize("text", ["", "4", "lots", "-1GB", "1,5GB"])
def test_a_size_needs_its_unit(text):
    with pytest.raises(InputError, match="such as 500MB or 4GB"):
        Request(k=1, memory=text)


def test_a_containers_limit_counts_but_not_its_cache(tmp_path):
    (tmp_path / "own").write_text("0::/team/worker\n")
    for folder, most in (("team", 1000), ("team/worker", "max")):
        (tmp_path / folder).mkdir()
        for name, text in (
            ("max", most),
            ("current", 900),
            ("stat", "active_file 1\ninactive_file 299"),
        ):
            (tmp_path / folder / f"memory.{name}").write_text(f"{text}\n")

    assert [each.left() for each in memory._limited_groups(tmp_path, tmp_path / "own")] == [400]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [("MemTotal: 900 kB\nMemFree: 5 kB\nMemAvailable:   70 kB\n", 71_680), ("", 123), (None, 123)],
)
def test_available_memory_is_what_linux_says_or_else_what_psutil_does(
    text, wanted, tmp_path, monkeypatch
):
    if text is not None:
        (tmp_path / "meminfo").write_text(text)
    monkeypatch.setattr("engine.utils.memory._MEMINFO", tmp_path / "meminfo")
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=123))
    assert free_memory() == wanted
