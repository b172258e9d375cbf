import pytest

from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, file, text, work
from webapp.topics.models import Topic
from webapp.topics.overlap import overlaps


@pytest.fixture
def posts(owner):
    return owner.upload(POSTS, "posts")


def test_typed_keywords_are_matched(owner, posts):
    topic = owner.define_topic(posts, "running\r\nswimming")

    assert topic.name == "running, swimming"
    counts = [(each["text"], each["matches"]) for each in topic.report["keywords"]]
    assert counts == [("running", 3), ("swimming", 0)]
    page = owner.read(topic)
    assert "2 of 3 authors post about this topic" in page
    assert "I like running" in page
    assert "baking bread" not in page
    assert "1 keyword matched nothing</h2> <p><bdi>swimming" in page


def test_example_posts_stay_text(owner):
    topic = owner.define_topic(owner.upload("author,text\n<i>a,running <b>fast</b>\n", "posts"))
    page = owner.get(topic.get_absolute_url()).text

    assert "running &lt;b&gt;fast" in page
    assert "<i>a" not in page


def test_one_file_can_make_several_topics(owner, posts):
    keywords = file("keyword,weight,topic\nrunning,2,Sport\nbread,1,Food\n-like,,\n")
    owner.define_topic(posts, "", keywords_file=keywords, weighting="accounts")

    found = {t.name: (t.report["matches"], t.weighting) for t in Topic.objects.all()}
    assert found == {"Sport": (2, "accounts"), "Food": (1, "accounts")}


def test_interested_authors_are_counted_in_each_of_the_teams_networks(owner, outsider, posts):
    owner.upload(name="Stars")
    owner.upload("eve,x\nx,y\n", name="Half")
    owner.upload("x,y\ny,z\n", name="Strangers")
    outsider.upload(name="Secret")
    topic = owner.define_topic(posts)

    assert [(o.version.dataset.name, o.count["accounts"]) for o in overlaps(topic)] == [
        ("Stars", 2),
        ("Half", 1),
        ("Strangers", 0),
    ]
    page = owner.read(topic)
    assert "Found 1 of 2 interested authors in the network" in page
    assert 'Not found: "fay"' in page
    assert "None of them is in this network" in page


def test_a_topic_that_fits_no_network_says_why_and_offers_to_make_one(owner, posts):
    owner.upload("x,y\ny,z\n")
    page = owner.read(owner.define_topic(posts))

    assert "The names do not match" in page
    assert "Make a network from these posts" in page
    assert "Start a campaign" not in page


def test_new_data_has_the_topic_matched_again(owner, posts):
    topic = owner.define_topic(posts)
    assert "Match again" not in owner.read(topic)
    owner.upload()
    assert "Match again" in owner.read(topic)
    owner.post(posts.get_absolute_url(), {"more": file("author,text\nana,running\n")})

    owner.post(topic.get_absolute_url())
    work()

    page = owner.read(topic)
    assert "Found 3 of 3 interested authors in the network" in page
    assert "Match again" not in page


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


def test_typed_commas_part_keywords_and_a_saved_topic_keeps_its_weight(owner, posts):
    topic = owner.define_topic(posts, "running, 2021")
    assert [each["text"] for each in topic.report["keywords"]] == ["running", "2021"]
    assert "is looked for as a keyword" in owner.read(topic)

    Topic.objects.update(keywords="running, 2021")  # As release 1.0.0 saved it.
    assert "were read as weights, such as 2021" in owner.read(topic)
    form = owner.get(f"/topics/{topic.pk}/edit/").context["form"]
    assert form["keywords"].value() == "keyword,weight\nrunning,2021"


def test_keywords_outlast_a_spell_on_weights(owner, posts):
    topic, api = owner.define_topic(posts, "running\nbread"), Script(owner)
    weights, edit = owner.upload("account,weight\nana,2\n", "weights"), f"/topics/{topic.pk}/edit/"
    owner.post(edit, {"source": weights.pk, "keywords": topic.keywords, "weighting": "mentions"})

    assert api("PATCH", f"topics/{topic.pk}", {"name": "Buyers"})["keywords"] == []
    assert owner.get(edit).context["form"]["keywords"].value().split() == ["running", "bread"]
    back = api("PATCH", f"topics/{topic.pk}", {"source": posts.pk})
    assert back["keywords"] == ["running", "bread"]
