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
    write("fees.csv", "account,fee\nana,$30\nben,1\ndee,10\n")
    write("ana.txt", "@Ana\nnobody\n")
    write("mine.txt", "ben\ndee\n")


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
        assert answer.pop("notes") == [note["text"] for note in answer.pop("coded_notes")]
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
    point = {"k": 1, "reach": answer["reach"], "low": low, "high": high}
    assert answer["curve"] == [point | {"ceiling": answer["ceiling"], "cost": None}]
    assert 0 < answer["samples"]["selection"] < answer["samples"]["total"]
    assert answer["seconds"].keys() == {"read", "select", "total"}


def test_steps_limit_both_commands_and_show_in_the_summary(run, write, capsys):
    write("chain.csv", "source,target\nana,ben\nben,cam\ncam,dee\n")
    for options, steps, reach in (("", None, 4), ("--steps 2", 2, 3)):
        for command in ("seeds chain.csv -k 1", "score chain.csv ana.txt"):
            answer = run(f"{command} {options}")
            assert (answer["steps"], answer["reach"]) == (steps, reach)
    call_command("seeds", "chain.csv", "-k", "1", "--steps", "1")
    assert "about 1.00 of the 3 other accounts (33.3%) within 1 step." in capsys.readouterr().out
    with pytest.raises(CommandError, match="steps setting is 0, but it must be a whole number"):
        run("seeds chain.csv -k 1 --steps 0")


@pytest.mark.parametrize(
    ("options", "seeds", "cost"),
    [
        ("-k 1 --exclude ana.txt", ["dee"], None),
        ("-k 1 --candidates mine.txt", ["dee"], None),
        ("-k 3 --include mine.txt", ["ben", "dee", "ana"], None),
        ("--budget 29 --fees fees.csv", ["ben", "dee"], 11),
        (
            "--budget 2 --fees fees.csv --default-fee 0.25 --exclude mine.txt",
            ["cam", "eve", "fay"],
            0.75,
        ),
        ("--goal 50%", ["ana"], None),
        ("--goal 2.5 --fees fees.csv", ["ben", "dee"], 11),
    ],
)
def test_seeds_plans_within_limits(run, options, seeds, cost):
    answer = run(f"seeds links.csv --random-seed 1 {options}")
    assert (sorted(answer["seeds"]), answer["cost"]) == (sorted(seeds), cost)
    assert any('"nobody"' in note for note in answer["notes"]) == ("ana.txt" in options)


def test_score_sets_a_list_beside_ours(run):
    answer = run("score links.csv mine.txt --random-seed 1")
    assert (answer["seeds"], answer["ours"]["seeds"]) == (["ben", "dee"], ["ana", "dee"])
    assert [point["reach"] for point in answer["curve"]] == pytest.approx([1, 3], rel=0.01)
    assert 0.48 < answer["proven_share"] <= 0.5


def test_the_readable_explanation(capsys):
    line = f"score links.csv mine.txt --fees fees.csv --explain --random-seed 1 {TOPIC}"
    call_command(*line.split())
    text = capsys.readouterr().out
    for words in ("for $11.", "same cost", "Fee per added", "1 interested", "most links", "halved"):
        assert words in text


def test_small_weights_keep_their_digits(write, capsys):
    write("small.csv", "account,weight\nben,0.0003\n")
    call_command("seeds", "links.csv", "--goal", "50%", "--weights", "small.csv")
    text = capsys.readouterr().out
    assert "is 0.0003000 of 0.0003" in text
    assert "list of this size" in text


def test_the_readable_forms(capsys):
    call_command("seeds", "links.csv", "-k", "2", "--random-seed", "1")
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("These 2 accounts reach about 4.00 of the 4 other accounts")
    assert lines[2].endswith("compares lists and is not a head count.")
    rows = lines[lines.index("") + 2 :]
    assert [line.split()[:2] for line in rows[:2]] == [["1", "ana"], ["2", "dee"]]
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
        ("seeds links.csv", "a budget or a goal"),
        ("seeds links.csv -k 2 --include ana.txt --exclude ana.txt", "also excluded"),
        ("seeds links.csv --budget 0.5 --fees fees.csv", "Nothing is affordable"),
        ("score links.csv other.txt", "None of the accounts on your list"),
        ("score links.csv empty.csv", "empty.csv: "),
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
