"""A result whose campaign, topic or data has changed since says so, wherever it is shown."""

import pytest
from django.urls import reverse

from engine.planning.request import CAMPAIGN_SETTINGS
from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, STARS, work
from tests.webapp.scheduling import unexplained  # noqa: F401
from tests.webapp.test_campaign_settings import KEPT
from tests.webapp.test_share_link import all_in, share
from webapp.campaigns.changes import out_of_date
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.snapshot import freeze_unchecked
from webapp.topics.models import Topic

BRIEF = {"aim": "budget", "budget": "7,319", "fees": "ana, 4441\neve, 1000\nben, 1"}


def save(member, run, **fields):
    edit = reverse("campaign-edit", args=[run.campaign_id])
    sent = member.send_campaign(run.network.dataset, edit, **fields, **{"only-save": ""})
    assert sent.status_code == 302, sent.context["form"].errors


def changes(run):
    return out_of_date(Run.objects.get(pk=run.pk))


def test_every_place_says_what_changed_until_the_next_run(owner):
    run, api = owner.run(owner.upload(), **BRIEF), Script(owner)
    campaign = run.campaign
    link = share(owner, campaign, shows_fees="on")
    pages = [f"/runs/{run.pk}/{tab}" for tab in ("", "accounts/", "evidence/", "method/")]
    pages += ["/", campaign.get_absolute_url(), link, reverse("run-report", args=[run.pk])]
    files = [reverse(f"run-{name}", args=[run.pk]) for name in ("deck", "xlsx", "gexf")]
    files += [reverse(f"roster-{name}", args=[campaign.pk]) for name in ("workbook", "xlsx")]
    listed = owner.get(reverse("run-csv", args=[run.pk])).content
    save(owner, run, **BRIEF, name="Renamed", switch_threshold="5")
    assert "Out of date" not in owner.read("/") + owner.read(run)

    save(owner, run, **BRIEF | {"budget": "2,000", "exclude": "ana"})

    said = ["The budget was 7,319, and is now 2,000.", 'Now excluded: "ana".']
    for page in map(owner.read, pages):
        assert all(each in page for each in ["Out of date", *said])
    for address in files:
        assert said[0] in all_in(owner.get(address).content), address
    assert owner.get(reverse("run-csv", args=[run.pk])).content == listed
    for answer in (
        owner.get(reverse("run-json", args=[run.pk])).json(),
        api("GET", f"runs/{run.pk}/result"),
        api("GET", f"campaigns/{campaign.pk}/roster"),
    ):
        assert [each["values"] for each in answer["out_of_date"]] == [
            {"setting": "budget", "old": 7319, "new": 2000},
            {"setting": "exclude", "added": ["ana"], "removed": []},
        ]

    owner.post(reverse("campaign-run", args=[campaign.pk]))
    work()
    for page in ("/", campaign, link, campaign.latest_result()):
        assert "Out of date" not in owner.read(page)
    assert "Out of date" in owner.read(run)


def test_a_client_learns_of_no_hidden_fee_or_blocked_name(owner):
    network = owner.upload(f"{STARS}zoltan,ben\n")
    run = owner.run(network, **BRIEF)
    hiding, showing = share(owner, run.campaign), share(owner, run.campaign, shows_fees="on")
    Script(owner)("POST", "do-not-contact", {"accounts": ["zoltan"]})
    changed = {"budget": "6,173", "fees": "ana, 4441\neve, 1000\ncam, 9157", "exclude": "zoltan"}
    save(owner, run, **BRIEF | changed)
    work()

    assert 'The fee of "cam" was as in the network, and is now 9,157.' in owner.read(run)
    hidden, shown = owner.read(hiding), owner.read(showing)
    assert "Out of date" in hidden
    assert not any(secret in hidden for secret in ("6,173", "7,319", "9,157", "zoltan"))
    assert "is now 6,173" in shown
    assert not any(secret in shown for secret in ("9,157", "zoltan"))


def test_an_edited_topic_outdates_it_and_a_renamed_one_does_not(owner):
    topic = owner.define_topic(owner.upload(POSTS, kind="posts"))
    run = owner.run(owner.upload(), topic=topic.pk)
    Topic.objects.update(name="Sport")
    assert changes(run) == []

    Topic.objects.update(keywords="bread", weighting="accounts", window_days=7)

    assert [each.values["setting"] for each in changes(run)] == ["keywords", "weighting", "window"]
    assert 'new keywords: "bread". The topic has lost keywords: "running".' in owner.read("/")
    save(owner, run)
    assert changes(run) == ['The topic was "running" by keywords, and is now everyone.']


def test_a_change_to_any_setting_is_put_in_words(owner):
    network = owner.upload()
    usual = {"team": owner.team, "network": network, "k": 1, "probabilities": "forecast"}
    run = freeze_unchecked(Campaign(**usual))
    others = {"default_fee": 2.5, "ignore_fees": True, "network": owner.upload(filename="b.csv")}
    others["filters"] = [{"column": "name", "test": "is", "value": "ana"}]

    assert out_of_date(run, Campaign(**usual)) == []
    assert set(KEPT) == set(CAMPAIGN_SETTINGS)
    for name, value in (KEPT | others | {"probabilities": "strength"}).items():
        (change,) = out_of_date(run, Campaign(**usual | {name: value}))
        old, new = change.partition(" was ")[2].removesuffix(".").split(", and is now ")
        assert (change.values["setting"], old != new) == (name, True)


@pytest.mark.parametrize("kind", ["what-ifs", "scores"])
def test_what_differs_on_purpose_is_not_out_of_date(owner, kind):
    run = owner.run(owner.upload(), **BRIEF)
    body = {"budget": 1500} if kind == "what-ifs" else {"accounts": ["eve", "ben"]}
    made = Run(pk=Script(owner)("POST", f"campaigns/{run.campaign_id}/{kind}", body)["id"])
    work()

    assert changes(made) == []


def test_the_same_lists_saved_again_change_nothing(owner):
    api = Script(owner)
    campaign = api.define(exclude=["ana"], fees={"eve": 1})
    api.run(campaign)
    api("PATCH", f"campaigns/{campaign}", {"exclude": ["ana"], "fees": {"eve": 1}})

    assert changes(Run.objects.get()) == []
