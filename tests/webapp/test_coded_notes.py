"""Notes keep their codes wherever they go, and nothing depends on their words."""

import copy
import itertools
import json
import pickle

import numpy as np
import pytest
from django.core.management import call_command

from engine.planning import notes as planning_notes
from engine.planning.request import Request
from engine.planning.result import Result
from engine.readers import NetworkOptions, read_network, read_posts
from engine.readers.posts.stored_posts import open_posts, save_posts
from engine.utils.notes import Note, dump_notes, load_notes
from tests.webapp.api.script import Script
from webapp.campaigns import advice
from webapp.campaigns.models import Run

LINKS = "ana,ben\nana,cy\nana,cy\nben,cy\ncy,cy\nben,\ncy,dee\n"


def facts(notes):
    return [(note.code, note.level, note.values) for note in notes]


def reword(monkeypatch):
    """Every note that is made from now on gets other words, and alike ones stay alike."""
    make, numbers, words = Note.__new__, itertools.count(), {}

    def reworded(cls, code, text, /, *level, **values):
        if "Reworded" not in text:
            text = words.setdefault(text, f"Reworded {next(numbers)}.")
        return make(cls, code, text, *level, **values)

    monkeypatch.setattr(Note, "__new__", reworded)


def test_a_note_is_its_sentence_and_survives_copies_and_json():
    note = Note("self_links", "Dropped 3 links.", "warning", links=np.int64(3)).at("a.csv")
    stored = json.loads(json.dumps(dump_notes([note])))

    assert stored["notes"] == ["a.csv: Dropped 3 links."]
    for same in (*load_notes(stored), copy.deepcopy(note), pickle.loads(pickle.dumps(note))):
        assert same == "a.csv: Dropped 3 links."
        assert facts([same]) == [("self_links", "warning", {"links": 3, "place": "a.csv"})]


def test_sentences_from_release_1_0_0_get_the_codes_that_pages_need():
    viral = "At these probabilities the message goes viral, so ana was chosen first."
    others = [
        "The goal of 1,200 is impossible within these limits: no list can reach more than 9.",
        "Read 2 rows marked as undirected both ways.",
        f'1 keyword matched nothing: "{viral}".',
        "The network looks reversed.",
    ]
    found = load_notes({"notes": [viral, *others], "warnings": others[-1:]})

    assert found == [viral, *others]
    assert [(note.code, note.level) for note in found] == [
        ("viral", "caution"),
        ("goal_unmet", "info"),
        ("undirected_rows", "info"),
        ("uncoded", "info"),
        ("uncoded", "warning"),
    ]


def test_a_readers_notes_reach_the_stored_result_and_the_rest_api(owner):
    dataset = owner.upload(LINKS)
    run, api = owner.run(dataset, k=1, prove=0.0, exclude="zed"), Script(owner)

    result = api("GET", f"runs/{run.pk}/result")
    coded = {note["code"]: note for note in result["coded_notes"]}
    assert [note["text"] for note in result["coded_notes"]] == result["notes"]
    assert coded["self_links"]["values"] == {"links": 1}
    assert coded["skipped_rows"]["values"] == {
        "rows": 1,
        "lines": [6],
        "reason": "without both accounts",
    }
    assert coded["unknown_listed_accounts"]["level"] == "warning"
    version = api("GET", f"datasets/{dataset.pk}/versions/1")
    assert coded["self_links"] in version["coded_notes"]


def test_rewording_changes_nothing_that_is_read_or_stored(tmp_path, monkeypatch, capsys):
    log = tmp_path / "log.csv"
    log.write_text("source,target,time\na,b,01/02/2024\nb,c,\nc,a,03/02/2024\n")
    posts = [tmp_path / f"{day}.csv" for day in range(6)]
    for day, path in enumerate(posts):
        lone = "9,,nobody\n" if day == 4 else ""
        path.write_text(f"id,author,text\n0,ana,hi\n{day + 1},ben,day {day}\n{lone}")

    def read():
        reading = read_network(log, NetworkOptions(since="2024-01-01"))
        save_posts(read_posts(posts), tmp_path / "posts")
        call_command("describe", "--json", *(f"--posts={path}" for path in posts))
        printed = load_notes(json.loads(capsys.readouterr().out))
        notes = [*reading.notes, *open_posts(tmp_path / "posts").notes, *printed]
        return notes, reading.skipped

    before, skipped = read()
    reword(monkeypatch)
    after, skipped_after = read()

    assert not set(before) & set(after)
    assert (facts(after), skipped_after) == (facts(before), skipped)
    assert [each.count for each in skipped] == [1]
    assert {"In 6 files", "File 5", "4.csv"} <= {note.values.get("place") for note in after}


def test_rewording_moves_no_note_on_a_page(owner, monkeypatch):
    def places():
        limits = {"fees": "ana,1\nben,2", "exclude": "zed", "aim": "goal", "goal": "100%"}
        run = owner.run(owner.upload(LINKS + "eve,ana\n"), prove=0.0, **limits)
        lesser = [planning_notes.cut_short_note(Request(k=1), 10**9), planning_notes.BURST.at("A")]
        run.result |= dump_notes([*Result.from_dict(run.result).notes, *lesser])
        run.save()
        page, notes = owner.get(run.get_absolute_url()).context, load_notes(run.result)
        method = owner.get(f"/runs/{run.pk}/method/").context
        warnings = page["doubts"] + page["warnings"] + page["more_warnings"]
        parts = warnings, method["notes"], method["method"]["Algorithm"]
        return notes, {note.code: tuple(note in part for part in parts) for note in notes}

    before, where = places()
    reword(monkeypatch)
    after, where_after = places()

    assert not set(before) & set(after)
    assert (facts(after), where_after) == (facts(before), where)
    assert where["missing_fees"] == where["burst"] == (True, False, False)
    assert where["cut_short"] == (True, False, True)
    assert where["self_links"] == (False, True, False)
    assert where["goal_unmet"] == (False, False, False)


@pytest.mark.parametrize(
    "stored",
    [
        {"problem": "Other words.", "short_of_goal": True},
        {"problem": "The previous list now falls short of the goal, which the new one meets."},
    ],
)
def test_advice_on_a_missed_goal_does_not_depend_on_its_words(stored):
    run = Run(advice={"verdict": "replace", **stored})

    assert advice.sentence(run).startswith("The previous list now falls short of the goal")
