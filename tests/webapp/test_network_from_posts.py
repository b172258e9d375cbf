import pytest

from tests.webapp.member import STARS, file, text, work
from webapp.datasets.models import Dataset, Upload

TWEETS = (
    "author,text\n"
    "ana,Out running again\n"
    "ben,RT @ana: Out running again\n"
    "cam,Baking bread with @ben today\n"
)


def contents(dataset):
    return dataset.newest_version().contents


@pytest.mark.parametrize("button", ["network", "posts", "weights"])
def test_one_export_leads_to_a_campaign_whichever_button_was_pressed(owner, button):
    posts = owner.accept(owner.draft(file(TWEETS), kind=button))
    network = posts.networks.get()
    topic = owner.define_topic(posts)
    assert f"?topic={topic.pk}&network={network.pk}" in owner.read(topic)

    run = owner.run(network, topic=topic.pk)

    assert contents(network) == "3 accounts, 2 links"
    assert run.request["probabilities"] == "learned"
    assert run.result["seeds"] == ["ana"]
    assert run.result["reach"] == pytest.approx(1.5, abs=0.1)
    assert Upload.objects.count() == 1


def test_the_kinds_of_reaction_are_chosen_before_or_after_the_import(owner):
    draft = owner.draft(file(TWEETS))
    assert "at least one kind" in text(owner.press(draft, "import", reactions=[]))
    network = owner.accept(draft, reactions=["repost"]).networks.get()
    assert contents(network) == "3 accounts, 1 link"

    owner.accept(owner.reopen(network), reactions=["repost", "mention"])

    assert contents(network) == "3 accounts, 2 links"


def test_a_team_that_has_a_network_gets_another_only_by_asking(owner):
    owner.upload(STARS)
    posts = owner.accept(owner.draft(file(TWEETS), kind="posts"))
    assert not posts.networks.exists()

    for _ in range(2):
        owner.post(f"/datasets/{posts.pk}/network/")
    work()

    assert contents(posts.networks.get()) == "3 accounts, 2 links"


def test_the_network_follows_its_posts_and_keeps_its_own_settings(owner):
    posts = owner.accept(owner.draft(file(TWEETS)), reactions=["repost"])
    more = "author,text\ndee,RT @ana: Out running again\ndee,Hello to @cam\n"
    owner.post(posts.get_absolute_url(), {"more": file(more)})
    work()

    assert contents(posts) == "5 posts, 4 authors"
    assert contents(posts.networks.get()) == "4 accounts, 2 links"


def test_the_columns_chosen_for_the_posts_make_the_network_too(owner):
    draft = owner.draft(
        file("author,agent,text\nana,zed,Out running\nben,zed,RT @ana: Out running\n"), kind="posts"
    )
    posts = owner.accept(draft, author_column="agent")

    assert contents(posts) == "2 posts, 1 author"
    assert contents(posts.networks.get()) == "2 accounts, 1 link"
    assert '"ana" influences "zed"' in owner.read(posts.networks.get())


def test_rows_that_are_links_and_posts_become_both(owner):
    rows = "Vertex 1,Vertex 2,Relationship,Tweet\nben,ana,Mentions,Out running with @ana today\n"
    network = owner.accept(owner.draft(file(rows)))
    posts = Dataset.objects.get(kind="posts")

    assert contents(network) == "2 accounts, 1 link"
    assert contents(posts) == "1 post, 1 author"
    assert f"?source={posts.pk}" in owner.read(network)


def test_the_preview_warns_of_no_links_and_the_chosen_column_mends_it(owner):
    videos = file("id,author,text,created_utc\n1,ana,new shoes,\n", "posts.csv")
    comments = file("author,text,about\nben,which pair?,1\n", "comments.csv")
    draft = owner.draft(videos, comments, kind="posts")
    page = owner.read(draft)
    assert "Recognised as <strong>Reddit posts and comments" in page
    assert "so the posts make no links" in page

    owner.press(draft, "preview", reacts_to_column="about")
    posts = owner.accept(draft)
    assert posts.networks.get().good_version().report["links"] == 1
    page = owner.read(owner.reopen(posts))
    assert "ana</bdi></strong> influences <strong><bdi>ben" in page
    assert "make no links" not in page


def test_comments_make_a_network_once_their_posts_are_added(owner):
    draft = owner.draft(file("comment_id,post_id,author,text\n1,7,ben,which pair?\n"), kind="posts")
    owner.post(draft.get_absolute_url(), {"more": file("id,author,text\n7,ana,new shoes\n")})
    assert owner.accept(draft).networks.get().good_version().report["links"] == 1
