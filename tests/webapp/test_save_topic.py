import pytest

from tests.webapp.member import POSTS, file, text, work
from webapp.topics.models import Topic


@pytest.fixture
def posts(owner):
    return owner.upload(POSTS, "posts")


def test_typed_keywords_are_matched(owner, posts):
    topic = owner.define_topic(posts, "running\r\nswimming")

    assert topic.name == "running, swimming"
    assert topic.report["keywords"] == [["running", 3], ["swimming", 0]]
    assert "2 of 3 authors post about this topic" in owner.read(topic)


def test_uploaded_keywords_keep_their_weights(owner, posts):
    keywords = file("keyword,weight\nrunning,1\nbread,10\n".encode("utf-16"))
    topic = owner.define_topic(posts, "", keywords_file=keywords)

    assert owner.run(owner.upload(), topic=topic.pk).result["audience"] == 13


def test_a_topic_that_matches_nobody_says_so_and_can_be_edited(owner, posts):
    topic = owner.define_topic(posts, "swimming")
    assert "matches nobody" in owner.read(topic)

    changes = {"source": posts.pk, "keywords": "bread", "weighting": "accounts"}
    owner.post(f"/topics/{topic.pk}/edit/", changes)
    work()

    assert "1 of 3 authors posts" in owner.read(topic)


def test_posts_need_keywords(owner, posts):
    fields = {"source": posts.pk, "weighting": "mentions", "name": "Spring"}
    page = text(owner.post("/topics/new/", fields))

    assert "at least one keyword" in page
    assert "Spring" in page
    assert not Topic.objects.exists()


def test_uploaded_keywords_survive_an_error_elsewhere_in_the_form(owner, posts):
    fields = {"source": posts.pk, "keywords_file": file("ultramarathon")}
    assert "ultramarathon</textarea>" in text(owner.post("/topics/new/", fields))


def test_an_outsider_cannot_use_the_posts(outsider, posts):
    fields = {"source": posts.pk, "keywords": "running", "weighting": "mentions"}

    assert "source" in outsider.post("/topics/new/", fields).context["form"].errors
    assert not Topic.objects.exists()
