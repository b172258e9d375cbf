"""An account's card, the search for one, and the warnings on a whole roster."""

from urllib.parse import quote

import pytest
from django.template import Context, Template

from tests.webapp.member import FormValues, Member, duplicate, file, text, work
from tests.webapp.rosters import BY, held, mark, rerun, summary
from tests.webapp.scheduling import push, stars, unexplained  # noqa: F401
from tests.webapp.walk import scripts_in, tags_in
from webapp.campaigns import operations as campaigns
from webapp.campaigns.models import Campaign
from webapp.cards import cache, screening
from webapp.cards.labels import labels_in
from webapp.cards.material import words_of
from webapp.cards.models import Card
from webapp.datasets.operations import add_accounts_table
from webapp.datasets.pruning import prune
from webapp.jobs.models import Job
from webapp.rosters import operations

USUAL = {"ana": 40, "ben": 30, "cam": 20, "dee": 10, "eve": 5}
TABLE = """account,label,followers,country,fee,profile url
ana,Ana <b>Runs,12000,Peru,400,https://example.com/ana
ben,,900,,300,javascript:alert(1)
cam,,,,200,
dee,,,,110,
"""
POSTS = """author,text,time,url
ana,The <i>vaccine is a hoax,2024-03-01 09:00,https://x.com/ana/status/1
ana0,Got my vaccine,2024-05-01 09:00,
ana1,Got my vaccine,2024-05-01 09:00,
ben,Vaccine day,2024-05-01 09:00,
ben0,Got my vaccine,2024-05-01 09:00,
cam,One vaccine hoax,2024-05-01 09:00,
"""


@pytest.fixture
def campaign(owner):
    return owner.run(owner.upload(stars(**USUAL)), k=2).campaign


@pytest.fixture
def priced(owner):
    add_accounts_table(network := owner.upload(stars(**USUAL)), file(TABLE))
    return owner.run(network, aim="budget", budget="700", exclude="eve").campaign


@pytest.fixture
def topical(owner):
    topic = owner.define_topic(owner.upload(POSTS, "posts"), "vaccine")
    return owner.run(owner.upload(stars(**USUAL)), k=2, topic=topic.pk).campaign


def address(campaign, name):
    return f"/campaigns/{campaign.pk}/account/?name={quote(name, safe='')}"


def card(member, campaign, name):
    member.read(address(campaign, name))
    work()
    return member.read(address(campaign, name))


def save(member, campaign, name, meanwhile=lambda: None, **changes):
    shown = FormValues("entry")
    shown.feed(member.get(address(campaign, name)).text)
    meanwhile()
    return member.post(address(campaign, name), shown.values | changes)


def set_words(member, campaign, words):
    return member.post(f"/campaigns/{campaign.pk}/safety-words/", {"words": words})


def flags(campaign):
    screening.tend()
    work()
    return labels_in(campaign)


def test_who_it_is_shows_at_once_and_its_worth_follows(priced, viewer):
    first = viewer.get(address(priced, "ANA <b>runs"))
    assert all(each in text(first) for each in ("12,000", "Peru", "Waiting for a free worker"))
    assert "<b>Runs" not in first.text
    assert "https://example.com/ana" in [link.get("href") for _, link in tags_in(first.text)]
    assert 'id="entry"' not in first.text

    poll = viewer.get(address(priced, "ana"), headers={"HX-Request": "true"})
    assert ("<progress" in poll.text, "Peru" in poll.text) == (True, False)
    work()
    arrived = text(viewer.get(address(priced, "ana"), headers={"HX-Request": "true"}))
    assert "It adds about 41 accounts to the rest of the roster." in arrived
    assert "This campaign has no posts." in arrived
    assert not scripts_in(viewer.get(address(priced, "ben")).text)


def test_it_says_what_an_account_is_worth_paying(priced, owner):
    page = card(owner, priced, "ben")
    assert "up to about 300. Above that, the better buy is cam and dee, which together" in page
    mark(priced, "ruled_out", "cam", "dee")
    assert "No other allowed account would add reach" in card(owner, priced, "ben")
    page = card(owner, priced, "dee")
    assert "It was ruled out" in page
    assert "It would add about 11 accounts" in page
    assert "it would replace ben, and the roster would lose about 20 accounts" in page
    assert "up to about 106. Above that, the better buy is ben" in page
    assert "Its fee of 110 is above that limit." in page


def test_it_says_why_not(priced, owner):
    page = card(owner, priced, "eve")
    assert "settings exclude it" in page
    assert "It has no fee" in page
    operations.block(owner.team, ["dee"], "", BY)
    assert "do-not-contact" in card(owner, priced, "dee")
    mark(priced, "signed", "ana", "ben")
    assert "does not fit beside the accounts that have signed" in card(owner, priced, "cam")


@pytest.mark.postgres
def test_a_card_is_kept_until_the_roster_or_the_result_changes(campaign, owner):
    assert "it would replace ben, and the roster would lose about 10" in card(
        owner, campaign, "cam"
    )
    job = Card.objects.get().job
    mark(campaign, "contacted", "ben", note="Wrote")
    card(owner, campaign, "cam")
    assert Card.objects.get().job == job

    mark(campaign, "signed", "ben")
    assert "it would replace" not in owner.read(address(campaign, "cam"))
    assert "it would replace ana" in card(owner, campaign, "cam")
    rerun(campaign, stars(**USUAL | {"cam": 60}))
    page = card(owner, campaign, "cam")
    assert "the roster would gain about 20" in page
    assert "waits on the roster's page would add it" in page
    assert Job.objects.filter(kind="card").count() == 1


@pytest.mark.postgres
def test_cards_do_not_pile_up_and_go_with_their_campaign(topical, owner, monkeypatch):
    monkeypatch.setattr(cache, "MOST_CARDS", 2)
    for name in ("ana", "ben", "cam"):
        owner.read(address(topical, name))
    assert {each.account for each in Card.objects.all()} == {"ben", "cam"}
    set_words(owner, topical, "hoax")
    own = Job.objects.filter(kind__in=["card", "screen"])
    assert own.count() == 3
    assert words_of(duplicate(topical)) == "hoax"
    campaigns.delete_campaign(topical)
    assert (Card.objects.count(), own.count()) == (0, 0)


def test_a_card_that_failed_says_why_and_can_be_tried_again(campaign, owner):
    push(campaign.network, stars(**USUAL | {"eve": 6}))
    work()
    prune(campaign.network, 1)
    assert "was pruned, so its files are gone. Run the campaign" in card(owner, campaign, "ana")
    failed = Card.objects.get().job
    assert owner.get(address(campaign, "ana") + "&again=1").url == address(campaign, "ana")
    assert Card.objects.get().job.active
    assert not Job.objects.filter(pk=failed.pk).exists()


def test_an_editor_adds_an_account_and_changes_it(campaign, owner):
    assert save(owner, campaign, "cam", note="A friend's tip").status_code == 302
    assert held(campaign) == ["ana", "ben", "cam"]
    save(owner, campaign, "ben", lambda: mark(campaign, "signed", "ben"), fee="250")
    assert [(each.account, each.fee) for each in summary(campaign).signed] == [("ben", 250)]
    page = card(owner, campaign, "ben")
    assert all(each in page for each in ("Fee agreed: 250", "Signed, from suggested", BY))
    save(owner, campaign, "ben", status="contacted", fee="")
    assert summary(campaign).held[1].fee is None

    assert "greater than or equal to 0" in text(save(owner, campaign, "ben", fee="-1"))
    operations.block(owner.team, ["dee"], "", BY)
    refused = text(save(owner, campaign, "dee", note="Kept as typed"))
    assert all(each in refused for each in ("Take them off that list first", "Kept as typed"))


def test_viewers_change_nothing_and_outsiders_see_nothing(campaign, viewer, outsider):
    for page in (address(campaign, "ana"), f"/campaigns/{campaign.pk}/safety-words/"):
        assert viewer.post(page, {"status": "declined", "words": "a"}).status_code == 403
        assert outsider.get(page, headers={"HX-Request": "true"}).status_code == 404
    assert not Card.objects.exists()


def test_search_finds_any_account_and_an_exact_hit_opens_its_card(priced, owner, monkeypatch):
    search = f"/campaigns/{priced.pk}/accounts/?q="
    assert owner.get(search + "@DEE").url == address(priced, "dee")
    assert "11 accounts match “na1”" in owner.read(search + "na1")
    assert "12,000" in owner.read(search + "runs")
    assert "No account has “zed”" in text(owner.get(address(priced, "zed"), follow=True))
    assert not Card.objects.exists()

    monkeypatch.setattr("webapp.cards.lookup.accounts_at_hand", lambda campaign: None)
    assert "Only the roster was searched" in owner.read(search + "de")
    assert "It would add about 11 accounts" in card(owner, priced, "DEE")
    assert "It is not in the network" in card(owner, priced, "zed")


def test_a_run_links_its_accounts_to_their_cards(owner):
    run = owner.run(owner.upload("source,target\na&b/c #1,x\n"))
    (link,) = [a["href"] for _, a in tags_in(owner.get(run.get_absolute_url()).text)
               if "/account/?" in a.get("href", "")]  # fmt: skip
    assert "<h1>a&b/c #1" in owner.read(link)


def test_a_card_shows_the_posts_behind_its_warnings(topical, owner):
    assert "brand-safety words</a> are set" in card(owner, topical, "ana")
    set_words(owner, topical, "hoax*")
    page = card(owner, topical, "ana")
    assert "1 of its posts holds a brand-safety word." in page
    assert "last seen on 1 March 2024, 61 days before the data ends on 1 May 2024" in page
    assert 'href="https://x.com/ana/status/1"' in page
    assert "Open its profile on X" in page
    assert "It adds about 3 in audience weight" in page
    assert "<i>vaccine" not in owner.get(address(topical, "ana")).text
    assert held(topical) == ["ana", "ben"]


@pytest.mark.postgres
def test_the_rosters_warnings_follow_words_advice_and_data(topical, owner):
    assert flags(topical) == {"ana": ["Long silent"]}
    set_words(owner, topical, "hoax")
    work()
    tag = "{% load cards %}{% card_warnings campaign as flags %}{{ flags|of_account:'ana'|first }}"
    assert Template(tag).render(Context({"campaign": topical})) == "Brand-safety words"

    job = screening.job_of(topical)
    rerun(topical)
    assert (list(flags(topical)), screening.job_of(topical)) == (["ana"], job)
    mark(topical, "declined", "ben", "ben0")
    assert flags(topical)["cam"] == ["Brand-safety words"]
    assert "Proposed" in owner.read(f"/campaigns/{topical.pk}/safety-words/")
    push(topical.topic.source, POSTS + "ana,Back again,2024-05-01 10:00,\n")
    rerun(topical)
    assert flags(topical)["ana"] == ["Brand-safety words"]
    assert Job.objects.filter(kind="screen").count() == 1


def test_data_without_posts_or_times_gets_no_job(campaign, owner, django_assert_num_queries):
    jobs = Job.objects.count()
    set_words(owner, campaign, "hoax")
    assert (flags(campaign), Job.objects.count()) == ({}, jobs)
    with django_assert_num_queries(1):
        screening.tend()
    assert "has no posts to look in" in owner.read(f"/campaigns/{campaign.pk}/safety-words/")


def test_bad_words_are_refused_and_kept_in_the_form(campaign, owner):
    page = text(set_words(owner, campaign, "ho*ax"))
    assert ("has a * that is not at its end" in page, "ho*ax</textarea>" in page) == (True, True)
    assert words_of(campaign) == ""


def test_a_campaign_without_a_result_has_cards_all_the_same(owner):
    owner.send_campaign(owner.upload())
    analyst = Member("analyst@example.com", owner.team, "analyst")
    page = analyst.read(address(Campaign.objects.get(), "ana"))
    assert "no result yet" in page
