"""A log from its preview to its later versions."""

import random
from collections import Counter

import pytest

from engine.utils.errors import InputError
from tests.webapp.api.script import Script
from tests.webapp.logs import ROWS, ROWS_AS_EVENTS, events, log
from tests.webapp.member import file, text, work
from tests.webapp.test_add_version import posts, push
from webapp.datasets.models import StoredTable
from webapp.datasets.pruning import prune


def test_the_preview_offers_kinds_and_dates_and_the_page_says_what_was_kept(owner):
    draft = owner.draft(file(log(*ROWS)), kind="posts")
    page = owner.read(draft)
    for said in ("Reposts (2)", "Like (1)", "4 reactions, from 1 March 2024 to 4 March 2024"):
        assert said in page
    for wrong, said in (({"reactions": []}, "at least one kind"), ({"until": "x"}, "2024-03-01")):
        page = text(owner.press(draft, "import", **{"reactions": ["like"], **wrong}))
        assert said in page
        assert "Reposts (2)" in page

    dataset = owner.accept(draft, reactions=["repost", "like"], since="2024-03-02", until="")

    assert events(dataset.good_version()) == ROWS_AS_EVENTS[1:3]
    page = owner.read(dataset)
    assert "at least 100 timed reactions, and this network has 2" in page
    assert "Those before 2 March 2024 are left out" in page
    again = owner.accept(owner.reopen(dataset))
    assert len({version.fingerprint for version in again.versions.all()}) == 1


def test_with_every_kind_ticked_a_new_kind_counts_too(owner):
    dataset = owner.accept(owner.draft(file(log(*ROWS))))
    version = push(dataset, log(*ROWS, ("gus", "eve", 5, "bookmark", "")))

    assert events(version)[-1] == ("gus", "eve", 5, "bookmark")


def test_columns_can_be_corrected(owner):
    rows = (
        "reactor,author,time,seen\nben,ana,2024-03-01,2024-05-01\ncam,ana,2024-03-02,2024-05-02\n"
    )
    dataset = owner.accept(owner.draft(file(rows)), time_column="seen")
    assert dataset.good_version().history.last == "2024-05-02T00:00:00+00:00"

    version = owner.accept(owner.reopen(dataset), time_column="none").good_version()

    assert version.history is None
    with pytest.raises(InputError, match="has no times"):
        events(version)


def test_overlapping_exports_count_a_reaction_as_often_as_the_one_that_has_it_most(owner):
    draw = random.Random(1).choice
    exports = [
        [(draw("bc"), draw("xy"), draw(days), draw(["like", "reply"]), "") for _ in range(40)]
        for days in ([1, 2, 3], [2, 3, 4], [3, 4, 5])
    ]
    dataset = owner.upload(log(*exports[0]))
    push(dataset, log(*exports[1]), append=True)
    # The last has its columns in another order, and spells names, times and kinds otherwise.
    lines = (
        f"{kind.upper()};@{to};2024-03-{day:02}T10:00:00+01:00;{by.upper()}\n"
        for by, to, day, kind, _ in exports[2]
    )
    version = push(dataset, "kind;author;time;reactor\n" + "".join(lines), append=True)

    first, second, third = (Counter(row[:4] for row in rows) for rows in exports)
    found = Counter((by.lower(), to.strip("@"), *rest) for by, to, *rest in events(version))
    assert found == first | second | third
    again = owner.accept(owner.reopen(dataset)).good_version()
    assert (again.number, again.fingerprint) == (4, version.fingerprint)
    assert "lacks the log's column" in push(dataset, "reactor,author\na,b\n", append=True).job.error


def test_new_data_lifts_the_last_date_and_keeps_the_rest(owner):
    script = Script(owner)
    chosen = {"since": "2024-03-02", "until": "2024-03-02", "reactions": ["like", "repost"]}
    dataset = script.upload(log(*ROWS[:3]), **chosen)
    assert script.push(dataset, log(*ROWS[:3]))["history"]["events"] == 1

    version = script.push(dataset, log(*ROWS[2:]), append="true")

    assert "no longer applies" in version["notes"][0]
    history = version["history"]
    assert [history[key] for key in ("events", "first", "last", "suggested_horizon")] == [
        *(2, "2024-03-02T09:00:00Z", "2024-03-03T09:00:00Z", None)
    ]
    assert "at least 100" in history["shortfall"]
    form = {"file": file(log(*ROWS)), "kind": "network", "since": "March"}
    assert script.refused("POST", "datasets", form=form) == (422, "since")


def test_a_short_export_takes_the_order_of_dates_from_the_last(owner):
    def export(*dates):
        return "reactor,author,time\n" + "".join(
            f"u{n},ana,{d}/2024\n" for n, d in enumerate(dates)
        )

    dataset = owner.upload(export("03/13", "03/14"))

    assert push(dataset, export("04/05", "04/05")).history.last.startswith("2024-04-05")


def test_a_network_from_posts_has_dates_of_its_own(owner):
    draft = owner.draft(file(posts(1, 2, 3, 4)))
    assert "4 reactions, from 1 January 2021" in owner.read(draft)
    source = owner.accept(draft, since="2021-01-02", until="2021-01-03")
    network = source.networks.get()
    assert (source.good_version().report["posts"], network.good_version().history.events) == (4, 2)

    push(source, posts(4, 5), append=True)

    assert [day for _, _, day, _ in events(network.good_version())] == [2, 3, 4, 5]


def test_its_text_serves_a_topic_and_follows_new_data(owner, django_capture_on_commit_callbacks):
    dataset = owner.upload(log(*ROWS[:3]))
    assert f"?source={dataset.pk}" in owner.read(dataset)
    topic = owner.define_topic(dataset, "#run")
    push(dataset, log(*ROWS[2:]), append=True)

    result = owner.run(dataset, topic=topic.pk).result

    assert (topic.report["matches"], result["seeds"], result["audience"]) == (2, ["ana"], 3)
    oldest = StoredTable.objects.earliest("pk").file
    with django_capture_on_commit_callbacks(execute=True):
        prune(dataset, 1)
    work()
    assert not oldest.storage.exists(oldest.name)
    assert list(StoredTable.objects.values_list("version__number", flat=True)) == [2, 2]
