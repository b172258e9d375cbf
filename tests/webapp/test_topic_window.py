from datetime import UTC, datetime

from engine.utils.progress import silent
from tests.webapp.member import POSTS, text, work
from tests.webapp.test_add_version import posts, push
from webapp.topics.interest import Window, interest_in


def test_a_window_counts_back_from_the_newest_post(owner):
    source = owner.upload(posts(1, 7, 8, 10) + "u99,,running late\n", "posts")
    page = owner.read(owner.define_topic(source, window_days=2, window_from="newest"))

    assert "last 2 days before the newest post" in page
    assert "the 2 days up to 10 January 2021, 00:00 UTC, holds 2 of 5 posts" in page
    assert "leaves out 1 post without a time" in page


def test_a_window_leaves_out_posts_from_after_its_end(owner):
    source = owner.upload(posts(1, 7, 8, 10), "posts").good_version()
    window = Window(3, datetime(2021, 1, 9, 12, 0, 0, 500, UTC))

    found = interest_in(source, "running", "mentions", silent, window)
    assert found.weights.as_dict() == {"u7": 1, "u8": 1}


def test_an_empty_window_is_explained_and_new_posts_fill_it(owner):
    source = owner.upload(posts(1, 7), "posts")
    topic = owner.define_topic(source, window_days=30, window_from="run")
    assert "The posts date from 1 January 2021 to 7 January 2021" in owner.read(topic)

    push(source, f"author,time,text\nana,{datetime.now(UTC):%Y-%m-%d},running\n", append=True)
    assert "have changed since" in owner.read(topic)
    owner.post(topic.get_absolute_url())
    work()
    assert "holds 1 of 3 posts" in owner.read(topic)


def test_a_window_that_cannot_work_is_refused_on_the_form(owner):
    fields = {"source": owner.upload(POSTS, "posts").pk, "keywords": "a", "weighting": "mentions"}
    for days, message in ((7, "None of the posts has a time"), (0, "must be 1 to 36,500 days")):
        assert message in text(owner.post("/topics/new/", fields | {"window_days": days}))
