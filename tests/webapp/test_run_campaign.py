import pytest

from tests.webapp.member import POSTS, STARS, file, text, work
from tests.webapp.scheduling import push, stars
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations import start_run


def test_a_campaign_for_everyone(owner):
    run = owner.run(owner.upload(), k=2)

    assert run.result["seeds"] == ["ana", "eve"]
    assert "<b>100%</b> of the rest" in owner.read("/")


@pytest.mark.parametrize(("weighting", "audience"), [("mentions", 3), ("accounts", 2)])
def test_a_campaign_for_a_topic(owner, weighting, audience):
    topic = owner.define_topic(owner.upload(POSTS, "posts"), weighting=weighting)
    result = owner.run(owner.upload(), topic=topic.pk).result

    assert (result["seeds"], result["audience"]) == (["eve"], audience)


def test_the_form_opens_with_a_k_that_suits_its_network(owner):
    large = owner.upload("".join(f"n{i},n{i + 1}\n" for i in range(400)))
    for network, k in ((large, 50), (owner.upload(), 1)):
        assert owner.get(f"/campaigns/new/?network={network.pk}").context["form"]["k"].value() == k


def test_a_campaign_for_weights(owner):
    topic = owner.define_topic(owner.upload("account,weight\nfay,9\nben,1\n", "weights"), "")
    run = owner.run(owner.upload(), topic=topic.pk)

    assert run.result["reach"] == pytest.approx(9, rel=0.03)
    assert "your file of weights" in owner.read(run)


@pytest.mark.parametrize(
    ("own", "chosen", "reach"),
    [
        ("in-degree", "", 2.5),
        ("in-degree", "file", 1.8),
        ("in-degree", "strength", 2.75),
        ("file", "", 1.8),
        ("file", "strength", 2.75),
        ("strength", "in-degree", 2.5),
        ("file", "constant", 1.15),
    ],
)
def test_any_rule_works_whatever_the_network_was_uploaded_with(owner, own, chosen, reach):
    network = owner.upload("source,target,weight\na,b,0.6\nc,b,0.2\na,d,0.2\n", probabilities=own)
    run = owner.run(network, probabilities=chosen, constant="0.075")

    assert run.result["reach"] == pytest.approx(reach, rel=0.03)


def test_a_rule_that_the_file_cannot_serve_is_mended_in_the_settings(owner):
    network = owner.upload()
    failed = owner.run(network, probabilities="file")
    assert "can't be used with the probability rule" in owner.read(failed)

    mended = owner.run(network, url=f"/campaigns/{failed.campaign_id}/edit/")
    assert mended.job.done
    assert mended.campaign == failed.campaign


@pytest.mark.parametrize(
    ("fields", "field", "message"),
    [
        ({"k": 7}, "k", "has only 6"),
        ({"k": 0}, "k", "1 or more"),
        ({"epsilon": 0.9}, "epsilon", "below 1 − 1/e"),
        ({"delta": 2}, "delta", "below 1"),
        ({"random_seed": 2**70}, "random_seed", "whole number"),
        ({"probabilities": "constant", "constant": "2"}, "probabilities", "from 0 to 1"),
    ],
)
def test_bad_settings_are_refused_beside_their_field(owner, fields, field, message):
    response = owner.send_campaign(owner.upload(), name="Spring launch", **fields)

    assert message in response.context["form"].errors[field][0]
    assert "Spring launch" in text(response)
    assert not Campaign.objects.exists()


@pytest.mark.parametrize("name", ["", "Spring launch"])
def test_only_a_name_that_was_typed_is_offered_for_editing(owner, name):
    run = owner.run(owner.upload(), name=name)
    form = owner.get(f"/campaigns/{run.campaign_id}/edit/").context["form"]

    assert form["name"].value() == name
    assert run.campaign.name == (name or "Everyone in file")


def test_a_topic_whose_authors_are_not_in_the_network_fails_with_the_reason(owner):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    run = owner.run(owner.upload("x,y\ny,z\n"), topic=topic.pk)

    assert "names do not match" in owner.read(run)


def test_a_run_waits_for_its_network_and_keeps_the_topic_as_it_was(owner):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    network = owner.upload()
    owner.post(network.get_absolute_url(), {"file": file(STARS)})
    owner.send_campaign(network, topic=topic.pk)
    changes = {"source": topic.source_id, "keywords": "bread", "weighting": "mentions"}
    owner.post(f"/topics/{topic.pk}/edit/", changes)
    assert 'Reading "file"' in owner.read(Run.objects.get())

    work()

    assert Run.objects.get().result["seeds"] == ["eve"]


@pytest.mark.parametrize(
    ("content", "why"), [("a,b\n", "was held back"), ("", "could not be used")]
)
@pytest.mark.parametrize("import_ends_first", [False, True])
def test_a_run_falls_back_on_the_last_good_version_and_says_so(
    owner, content, why, import_ends_first
):
    campaign = owner.run(owner.upload()).campaign
    push(campaign.network, content or "source,target\n")
    if import_ends_first:
        work()
    start_run(campaign)
    work()

    run = campaign.history().first()
    assert (run.network.number, run.result["seeds"]) == (1, ["ana"])
    assert f'Version 2 of "file" {why}, so this run used version 1' in owner.read(run)


def test_a_run_asked_for_after_new_data_is_not_answered_with_an_older_one(owner):
    campaign = owner.run(owner.upload()).campaign
    start_run(campaign)
    push(campaign.network, stars(zoe=6))
    start_run(campaign)
    work()

    assert [run.result["seeds"] for run in campaign.history()] == [["zoe"], ["ana"], ["ana"]]


def test_learned_is_only_for_networks_made_from_posts(owner):
    plain = owner.upload()
    assert "(learned)" not in owner.read("/campaigns/new/")

    posts = owner.upload("author,text\nben,RT @ana: hello\nana,hello\n", "posts")
    owner.post(f"/datasets/{posts.pk}/network/")
    work()
    made = posts.networks.get()
    assert f'data-from-posts="{made.pk}"' in owner.read("/campaigns/new/")
    assert "not made from posts" in text(owner.send_campaign(plain, probabilities="learned"))
    assert owner.run(made, probabilities="learned").job.done


def test_running_again_draws_a_new_random_seed_and_never_overlaps(owner):
    first = owner.run(owner.upload(), random_seed="")
    for _ in range(2):
        owner.post(f"/campaigns/{first.campaign_id}/run/")
    work()

    second, _ = first.campaign.history()
    assert second.result["random_seed"] == second.request["random_seed"]
    assert second.request["random_seed"] != first.request["random_seed"]
    assert "earlier run" in owner.read(first)


def test_running_again_on_a_network_that_shrank_says_so(owner):
    network = owner.upload()
    run = owner.run(network, k=5)
    owner.post(network.get_absolute_url(), {"file": file("a,b\nb,c\n")})
    work()

    assert "has only 3" in text(owner.post(f"/campaigns/{run.campaign_id}/run/"))


def test_an_outsider_cannot_use_the_network_or_the_topic(owner, outsider):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    response = outsider.send_campaign(owner.upload(), topic=topic.pk)

    assert set(response.context["form"].errors) == {"network", "topic"}


def test_congress_uploaded_with_default_settings(owner, real_data):
    def content(name):
        return (real_data / "congress" / name).read_bytes()

    posts = owner.upload(content("tweets.csv"), "posts")
    topic = owner.define_topic(posts, "", keywords_file=file(content("keywords.txt")))
    run = owner.run(
        owner.upload(content("network.csv")), k=10, topic=topic.pk, probabilities="file"
    )

    assert topic.report["interested_authors"] == 171
    assert (run.summary["interested_accounts"], run.summary["audience"]) == (156, 457)
    assert run.summary["reach"] == pytest.approx(108.9, rel=0.05)
