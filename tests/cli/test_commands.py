import json
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from tests.conftest import ROOT


@pytest.fixture(autouse=True)
def files(write):
    write("links.csv", "source,target,value\nana,ben,0.5\nana,cam,0.5\nana,fay,0.5\ndee,eve,0.25\n")
    write("posts.csv", "author,text\nEve,running and running\nben,cooking\nzed,#running\n")
    write("keywords.txt", "running\n")
    write("weights.csv", "account,weight\nben,3\neve,1\n")
    write("other.txt", "knitting\n")
    write("empty.csv", "")


TOPIC = "--posts posts.csv --keywords keywords.txt"


def test_describe_gives_the_keys_of_the_files_given(run):
    network = {"accounts": 6, "links": 4, "direction": "forward"}
    posts = {"posts": 3, "authors": 3}
    interest = {"matches": 3, "interested_authors": 2}
    for line, expected in {
        "links.csv": network,
        "links.csv --direction both": network | {"links": 8, "direction": "both"},
        "--posts posts.csv": posts,
        TOPIC: posts | interest,
        f"links.csv {TOPIC}": network
        | posts
        | interest
        | {"interested_accounts": 1, "audience": 2},
    }.items():
        answer = run(f"describe {line}")
        assert isinstance(answer.pop("notes"), list)
        assert answer == expected


@pytest.mark.parametrize(
    ("options", "seed", "reach", "audience"),
    [
        ("", "ana", 4, 6),
        ("--algorithm ssa --model lt --prove 0", "ana", 4, 6),
        ("--probabilities file", "ana", 2.5, 6),
        ("--probabilities constant:0.2", "ana", 1.6, 6),
        (f"--probabilities file {TOPIC}", "eve", 2, 2),
        (f"--probabilities file {TOPIC} --weighting accounts", "eve", 1, 1),
        ("--probabilities file --weights weights.csv", "ben", 3, 4),
    ],
)
def test_seeds_follows_its_options(run, options, seed, reach, audience):
    answer = run(f"seeds links.csv -k 1 --random-seed 5 {options}")
    assert (answer["seeds"], answer["audience"], answer["random_seed"]) == ([seed], audience, 5)
    assert answer["reach"] == pytest.approx(reach, rel=0.01)
    low, high = answer["reach_low"], answer["reach_high"]
    assert answer["curve"] == [{"k": 1, "reach": answer["reach"], "low": low, "high": high}]
    assert 0 < answer["samples"]["selection"] < answer["samples"]["total"]
    assert answer["seconds"].keys() == {"read", "select", "total"}


def test_the_readable_forms(capsys):
    call_command("seeds", "links.csv", "-k", "2", "--random-seed", "1")
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("These 2 accounts reach about 6.00 of 6 (100.0%)")
    assert [line.split()[:2] for line in lines[3:5]] == [["1", "ana"], ["2", "dee"]]
    call_command("describe", "links.csv")
    assert capsys.readouterr().out == "Accounts: 6\nLinks: 4\nDirection: forward\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("describe", "Name a file"),
        ("describe missing.csv", "missing.csv: "),
        ("describe empty.csv", "empty.csv: .*empty"),
        ("describe --keywords keywords.txt", "needs --posts"),
        (f"describe {TOPIC} --weights weights.csv", "not both"),
        ("seeds links.csv -k 7", "only 6"),
        ("seeds links.csv -k 1 --epsilon 0.7", "0.632"),
        ("seeds links.csv -k 1 --posts posts.csv", "needs --keywords"),
        ("seeds links.csv -k 1 --posts posts.csv --keywords other.txt", "match nothing"),
    ],
)
def test_bad_input_gets_a_message(run, line, words):
    with pytest.raises(CommandError, match=words):
        run(line)


def test_as_a_process_it_needs_no_data_folder_and_keeps_its_streams_apart(tmp_path):
    def manage(line):
        environment = os.environ | {"SEEDWISE_HOME": str(tmp_path / "home")}
        command = [sys.executable, ROOT / "manage.py", *line.split()]
        return subprocess.run(command, capture_output=True, text=True, env=environment)

    good = manage(f"seeds links.csv -k 1 {TOPIC} --json")
    notes = json.loads(good.stdout)["notes"]
    assert notes
    assert (good.returncode, good.stderr.splitlines()) == (0, [f"Note: {n}" for n in notes])
    bad = manage("seeds empty.csv -k 1 --json")
    assert (bad.returncode, bad.stdout, len(bad.stderr.splitlines())) == (1, "", 1)
    assert not (tmp_path / "home").exists()
