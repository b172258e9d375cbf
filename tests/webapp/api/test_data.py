"""Datasets, their versions, and topics."""

import pytest

from tests.webapp.member import POSTS, STARS, file, work
from webapp.topics.models import Topic

pytestmark = pytest.mark.postgres

CHAIN = "source,target\n" + "".join(f"a{i},a{i + 1}\n" for i in range(200))


def test_a_file_is_read_with_the_settings_given(api):
    content = "x|ben|ana\nx|cam|ana\nbroken\n"
    form = {"kind": "network", "separator": "pipe", "header": "no", "skip_bad_rows": "true"}
    form |= {"source_column": 3, "target_column": 2, "file": file(content, "Our links.txt")}
    form["accounts"] = file("name,label\nana,Ana Lee\n")

    created = api("POST", "datasets", form=form)
    work()

    assert (created["name"], created["version_in_use"]) == ("Our links", None)
    assert created["newest_version"]["state"] == "queued"
    version = api("GET", f"datasets/{created['id']}")["newest_version"]
    assert (version["state"], version["accounts"], version["links"]) == ("done", 3, 2)
    result = api.result(api.define(network=created["id"]))
    assert (result["seeds"], result["labels"]["ana"]) == (["ana"], "Ana Lee")


def test_appended_posts_reach_the_network_made_from_them(api):
    posts = api.upload("author,text\nben,RT @ana: hello\n", "posts")
    network = api("POST", f"datasets/{posts}/network", {"reactions": ["repost"]})
    work()

    version = api.push(posts, "author,text\ncam,RT @ana: hi\ndee,hi @eve\n", append=True)

    assert (version["number"], version["posts"]) == (2, 3)
    followed = api("GET", f"datasets/{network['id']}")
    assert (followed["made_from"], followed["version_in_use"]) == (posts, 2)
    assert followed["newest_version"]["links"] == 2
    assert api.refused("POST", f"datasets/{posts}/network", {}) == (409, "id")
    assert api.refused("POST", f"datasets/{network['id']}/network", {}) == (409, "id")


def test_only_posts_are_appended(api):
    form = {"file": file(STARS), "append": "true"}

    assert api.refused("POST", f"datasets/{api.upload()}/versions", form=form) == (422, "append")


def test_a_bad_or_shrunk_version_leaves_the_last_good_one_until_accepted(api):
    dataset = api.upload(CHAIN)
    path = f"datasets/{dataset}"

    bad, shrunk = api.push(dataset, ""), api.push(dataset, STARS)

    assert [(v["state"], v["held_back"]) for v in (bad, shrunk)] == [
        ("failed", False),
        ("failed", True),
    ]
    assert "empty" in bad["error"]
    assert api("GET", path)["version_in_use"] == 1
    assert api.refused("POST", f"{path}/versions/2/accept") == (409, None)
    accepted = api("POST", f"{path}/versions/3/accept")
    assert (accepted["state"], accepted["error"]) == ("done", None)
    assert api("GET", path)["version_in_use"] == 3


def test_lists_are_paged_and_filtered(api):
    ids = [api.upload(name=name) for name in ("a", "a", "b", "a")]

    first = api("GET", "datasets?name=a&limit=2")
    second = api("GET", first["next"].removeprefix("/api/v1/"))

    assert [each["id"] for each in first["items"] + second["items"]] == [ids[3], ids[1], ids[0]]
    assert (first["count"], second["next"]) == (3, None)
    assert api("GET", "datasets?kind=posts")["items"] == []


def test_what_is_needed_is_not_deleted(api):
    posts = api.upload(POSTS, "posts")
    topic = api("POST", "topics", {"source": posts, "keywords": ["running"]})["id"]
    paths = [f"campaigns/{api.define(topic=topic)}", f"topics/{topic}", f"datasets/{posts}"]

    assert [api.refused("DELETE", path) for path in paths[1:]] == [(409, None)] * 2
    for path in paths:
        api("DELETE", path)
        assert api.refused("GET", path) == (404, "id")


def test_keywords_are_kept_one_by_one_with_their_weights(api):
    words = ["keyword", "running", "salt, pepper", "#tag", "-spam", "bak*", "2024"]
    body = {"source": api.upload(POSTS, "posts"), "keywords": words}

    topic = api("POST", "topics", body | {"keyword_weights": {"running": 1.125}})

    assert (topic["keywords"], topic["keyword_weights"]) == (words, {"running": 1.125})
    assert api.result(api.define(topic=topic["id"]))["reach"] == 3 * 1.125
    changed = api("PATCH", f"topics/{topic['id']}", {"keywords": ["running"]})
    assert changed == topic | {"keywords": ["running"]}


def test_a_window_leaves_out_older_posts(api):
    posts = "author,text,time\nana,running,2020-01-15\neve,running,2021-03-15\n"
    body = {"source": api.upload(posts, "posts"), "keywords": ["running"]}

    topic = api("POST", "topics", body | {"window_days": 7, "window_from": "newest"})

    result = api.result(api.define(topic=topic["id"]))
    assert (result["seeds"], result["audience"]) == (["eve"], 1)


def test_a_topic_that_makes_no_sense_is_refused(api):
    posts, weights = api.upload(POSTS, "posts"), api.upload("account,weight\nana,2\n", "weights")
    for field, body in [
        ("source", {"source": api.upload(), "keywords": ["a"]}),
        ("keywords", {"source": posts}),
        ("keywords", {"source": posts, "keywords": ["a*b"]}),
        ("keywords", {"source": weights, "keywords": ["a"]}),
        ("keyword_weights", {"source": posts, "keywords": ["a"], "keyword_weights": {"b": 2}}),
        ("window_days", {"source": posts, "keywords": ["a"], "window_days": 10**6}),
    ]:
        assert api.refused("POST", "topics", body) == (422, field)
    assert not Topic.objects.exists()
    assert api("POST", "topics", {"source": weights})["keywords"] == []


def test_a_setting_that_the_kind_has_no_use_for_is_refused(api):
    for kind, field, value in [
        ("posts", "probabilities", "learned"),
        ("posts", "separator", "pipe"),
        ("posts", "source_column", 1),
        ("weights", "sheet", "Scores"),
        ("weights", "author_column", "who"),
    ]:
        form = {"kind": kind, "file": file(POSTS), field: value}
        assert api.refused("POST", "datasets", form=form) == (422, field)
    assert api("GET", "datasets")["count"] == 0
    api.upload(POSTS, "posts", text_column="text", direction="auto")
