"""The reach that the sample files are known to give, from the file to the answer."""

import pytest
from django.core.management import CommandError


@pytest.mark.parametrize(
    ("name", "rule", "account", "reach"),
    [
        ("decimal-comma.csv", "file", "zoé", 1.375),
        ("decimal-comma.csv", "file", "ben", 1.5),
        ("repeats.csv", "strength", "ana", 1.75),
        ("repeats.csv", "in-degree", "ana", 1.5),
    ],
)
def test_reach_in_awkward_files(real_data, run, write, name, rule, account, reach):
    write("list.txt", account)
    answer = run(
        f"score {real_data}/awkward/{name} list.txt --probabilities {rule} --random-seed 1"
    )
    assert answer["reach"] == pytest.approx(reach, rel=0.03)


def test_best_seeds_in_awkward_files(real_data, run):
    line = f"seeds -k 1 --random-seed 1 {real_data}/awkward"
    answer = run(f"{line}/followers.csv")
    assert (answer["seeds"], answer["reach"]) == (["ana"], pytest.approx(4))
    assert any("in reverse" in note for note in answer["notes"])
    (seed,) = run(f"{line}/long-ids.txt")["seeds"]
    assert len(seed) == 19
    assert seed in (real_data / "awkward/long-ids.txt").read_text().split()
    with pytest.raises(CommandError, match=r"Line 4 .*1\.7"):
        run(f"{line}/bad-probability.csv --probabilities file")


def test_every_export_of_posts_gives_the_same_reach(real_data, run):
    paths = sorted((real_data / "posts").iterdir())
    assert len(paths) == 13
    for path in paths:
        answer = run(f"seeds {path} -k 1 --probabilities learned --random-seed 1")
        assert answer["seeds"][0].lower().lstrip("@") == "ana_runs", path.name
        assert answer["reach"] == pytest.approx(2.25, rel=0.03), path.name
