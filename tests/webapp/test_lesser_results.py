"""Results that lack a part or a guarantee, and intervals too tight for the usual rounding."""

from dataclasses import replace

import pytest

from engine.planning import notes
from engine.planning.request import Request
from engine.planning.result import Result
from engine.utils.notes import Note, dump_notes
from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, TABS, work
from webapp.datasets.models import Dataset
from webapp.results.wording import cautions
from webapp.rounding import interval

PARTS = [
    *TABS,
    "selection/",
    "report/",
    "accounts.csv",
    "accounts.xlsx",
    "network.gexf",
    "result.json",
]


@pytest.mark.parametrize("lacks", ["picture", "explanation"])
def test_a_result_that_lacks_a_part_opens_everywhere(owner, lacks):
    topic, network = owner.define_topic(owner.upload(POSTS, "posts")), owner.upload()
    runs = [owner.run(network, k=2, prove=0.0, topic=topic.pk) for _ in range(2)]
    for run in runs:
        del (run.result["explanation"] if lacks == "picture" else run.result)[lacks]
        run.save()

    for address in (
        "/",
        *(f"/runs/{run.pk}/{part}" for part in PARTS),
        f"/campaigns/{run.campaign_id}/history/",
        f"/runs/compare/?run={runs[0].pk}&run={run.pk}",
        f"/campaigns/compare/?campaign={runs[0].campaign_id}&campaign={run.campaign_id}",
    ):
        assert owner.get(address).status_code == 200, address
    assert "Whom they reach" not in owner.read_tabs(run)
    assert Script(owner)("GET", f"runs/{run.pk}/result")["seeds"] == run.result["seeds"]


@pytest.mark.parametrize(
    "note", [notes.viral_note(["ana"]), notes.cut_short_note(Request(k=1), 10**9)]
)
def test_a_withdrawn_guarantee_is_said_first_and_given_as_the_reason(owner, note):
    run = owner.run(owner.upload(), prove=0.0)
    stored = dump_notes([Note("small", "A small thing."), note, notes.unexplained_note()])
    run.result |= {"algorithm": None, **stored}
    run.save()

    above, below = owner.read_tabs(run).split('id="answer"')
    assert note in above
    assert notes.unexplained_note() in above
    assert "A small thing." not in above
    assert f"Greedy choice and swaps. {note}" in below
    assert note in owner.read(f"/runs/{run.pk}/report/")


@pytest.mark.parametrize(
    ("low", "high", "shown"),
    [
        (11_712, 11_934, "11,700 to 11,900"),
        (108.7, 109.3, "108.7 to 109.3"),
        (3.99, 4.01, "3.99 to 4.01"),
        (2.48, 2.52, "2.48 to 2.52"),
        (109, 109, "109"),
    ],
)
def test_the_ends_of_an_interval_are_told_apart(low, high, shown):
    assert interval(low, high, 50_000) == shown


def test_the_api_tells_of_skips_and_of_a_repeat_that_matched(owner):
    api, run = Script(owner), owner.run(owner.upload(), prove=0.0)
    run.skips = 3
    run.save()
    repeat = api("POST", f"runs/{run.pk}/repeat")
    work()

    answers = [api("GET", f"runs/{pk}") for pk in (run.pk, repeat["id"])]
    assert [(a["skips"], a["same_as_original"]) for a in answers] == [(3, None), (0, True)]


def test_forms_open_with_real_data_though_the_sample_is_newer(owner):
    real = {"network": owner.upload(), "source": owner.upload(POSTS, "posts")}
    sample = [owner.upload().pk, owner.upload(POSTS, "posts").pk]
    Dataset.objects.filter(pk__in=sample).update(generated=True)

    for noun, field in (("campaigns", "network"), ("topics", "source")):
        assert owner.get(f"/{noun}/new/").context["form"].fields[field].queryset[0] == real[field]


@pytest.mark.parametrize("name", ["memory", "guarantee does not apply"])
def test_a_name_does_not_make_a_note_stand_out(owner, name):
    run = owner.run(owner.upload(f"source,target\n{name},ben\n"), k=1, prove=0.0, default_fee=1)
    run.result["algorithm"] = None
    run.save()
    assert any(name in note for note in run.result["notes"])

    above, below = owner.read_tabs(run).split('id="answer"')
    assert name not in above
    assert "Greedy choice and swaps. SSA and D-SSA serve only" in below
    assert name in below


@pytest.mark.parametrize(("spent", "stands_out"), [("memory", True), ("work", False)])
def test_a_proof_that_ran_out_of_memory_is_said_first(owner, spent, stands_out):
    run = owner.run(owner.upload(), prove=0.0)
    result = replace(Result.from_dict(run.result), proven_share=0.812, prove=0.95)
    note = notes.notes_on(result, Request(k=1), spent, 10**9)[-1]

    assert cautions(replace(result, notes=[note])) == [note] * stands_out
