"""Each account here reaches itself and its own followers for certain, so the answers are known."""

import pytest

from engine.facade.basics import InputError
from tests.webapp.member import work
from tests.webapp.rosters import BY, decide, held, mark, moves, proposal, rerun, summary
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.campaigns import operations as campaigns
from webapp.jobs.models import Job
from webapp.rosters import operations
from webapp.rosters.operations import Edit

USUAL = {"ana": 40, "ben": 30, "cam": 20, "dee": 10, "eve": 5}
FEES = "ana,400\nben,300\ncam,200\ndee,110\neve,60"


@pytest.fixture
def campaign(owner):
    return owner.run(owner.upload(stars(**USUAL)), k=2, random_seed="").campaign


@pytest.fixture
def priced(owner):
    network = owner.upload(stars(**USUAL))
    return owner.run(network, aim="budget", budget="700", fees=FEES).campaign


@pytest.mark.postgres
def test_the_first_result_fills_it_and_later_ones_only_advise(campaign):
    assert held(campaign) == ["ana", "ben"]
    assert summary(campaign).reach_planned["reach"] == 72
    assert not summary(campaign).proposals

    rerun(campaign, stars(**USUAL | {"cam": 60}))
    first = proposal(campaign, "switch")
    for _ in range(2):
        assert rerun(campaign).advice["verdict"] == "keep"  # A run's own advice keeps its rule.
        assert held(campaign) == ["ana", "ben"]
        assert proposal(campaign, "switch") == first
    assert moves(campaign, "switch") == (["ben"], ["cam"])
    assert first.change["gain"]["share"] == pytest.approx(30 / 72)

    decide(campaign, "switch")
    assert held(campaign) == ["ana", "cam"]
    assert summary(campaign).reach_planned["reach"] == 102
    assert not summary(campaign).proposals


def test_a_gain_under_the_threshold_leaves_the_roster_and_proposes_nothing(campaign):
    run = rerun(campaign, stars(**USUAL | {"cam": 31}))
    assert run.result["seeds"] == ["ana", "cam"]
    assert (held(campaign), summary(campaign).proposals) == (["ana", "ben"], [])


def test_a_switch_stands_while_it_gains_anything(campaign):
    rerun(campaign, stars(**USUAL | {"cam": 40}))
    since = proposal(campaign, "switch").since
    rerun(campaign, stars(**USUAL | {"cam": 31}))
    assert proposal(campaign, "switch").since == since
    rerun(campaign, stars(**USUAL | {"cam": 29}))
    assert not summary(campaign).proposals


def test_a_dismissed_switch_returns_only_as_news(campaign):
    rerun(campaign, stars(**USUAL | {"cam": 45}))
    decide(campaign, "switch", operations.dismiss)
    mark(campaign, "signed", "ana")
    for content in (None, stars(**USUAL | {"cam": 46})):
        rerun(campaign, content)
        assert proposal(campaign, "switch").dismissed["by"] == BY
    rerun(campaign, stars(**USUAL | {"dee": 42}))  # It gains less, but with someone else.
    assert moves(campaign, "switch") == (["ben"], ["dee"])
    assert not proposal(campaign, "switch").dismissed
    decide(campaign, "switch", operations.dismiss)
    rerun(campaign, stars(**USUAL | {"dee": 60}))
    assert not proposal(campaign, "switch").dismissed


@pytest.mark.postgres
def test_a_refusal_gets_a_replacement_and_the_rest_is_left_alone(campaign):
    rerun(campaign, stars(**USUAL | {"cam": 60, "dee": 50}))
    mark(campaign, "declined", "ana")
    assert moves(campaign, "mend") == ([], ["cam"])
    assert moves(campaign, "switch") == (["ben"], ["cam", "dee"])
    assert proposal(campaign, "switch").change["beyond_mend"]["share"] == pytest.approx(20 / 92)
    decide(campaign, "mend")
    assert held(campaign) == ["ben", "cam"]
    assert "ana" not in rerun(campaign, stars(**USUAL | {"ana": 90})).result["seeds"]


def test_signed_accounts_count_at_their_agreed_fee(priced):
    assert sorted(held(priced)) == ["ana", "ben"]
    mark(priced, "signed", "ben", fee=430)
    sums = summary(priced).money
    assert (sums.committed, sums.left, sums.planned) == (430, 270, 830)
    assert summary(priced).reach_signed["reach"] == 31
    assert moves(priced, "mend") == (["ana"], ["cam", "eve"])
    result = rerun(priced).result
    assert (result["seeds"][0], result["curve"][-1]["cost"]) == ("ben", 690)


def test_signing_agrees_to_the_listed_fee_for_good(priced):
    mark(priced, "signed", "ben")
    mark(priced, "signed", "EVE")
    assert {entry.account: entry.fee for entry in summary(priced).signed} == {"ben": 300, "eve": 60}


def test_signed_fees_above_the_budget_are_flagged_and_nothing_more_is_spent(priced):
    mark(priced, "signed", "ben", fee=750)
    assert [str(note) for note in summary(priced).warnings] == [
        "The signed fees come to 750, which is 50 over the budget of 700."
    ]
    assert moves(priced, "mend") == (["ana"], [])
    run = rerun(priced)
    assert run.result["seeds"] == ["ben"]
    assert "The signed fees are 50 over the budget of 700." in run.summary["warnings"]


def test_a_signed_account_that_leaves_the_network_keeps_its_place_and_its_fee(priced):
    mark(priced, "signed", "ben")
    mark(priced, "ruled_out", "ana")
    run = rerun(priced, stars(**{name: USUAL[name] for name in USUAL if name != "ben"}))
    assert sorted(run.result["seeds"]) == ["cam", "dee", "eve"]
    assert (held(priced), summary(priced).money.left) == (["ben"], 400)
    assert "no longer in the network" in summary(priced).warnings[-1]


def test_the_do_not_contact_list_holds_in_every_campaign_of_the_team(campaign, owner, outsider):
    mark(campaign, "signed", "ben")
    operations.block(owner.team, ["@ANA", "ben", "cam"], "Rivals", BY)
    work()
    assert (held(campaign), moves(campaign, "mend")) == (["ben"], ([], ["dee"]))
    assert "do-not-contact" in summary(campaign).warnings[0]
    assert owner.run(campaign.network).result["seeds"] == ["dee"]
    assert outsider.run(outsider.upload(stars(**USUAL))).result["seeds"] == ["ana"]
    with pytest.raises(InputError, match="do-not-contact"):
        mark(campaign, "contacted", "cam")


def test_advice_that_no_longer_stands_cannot_be_adopted(campaign):
    rerun(campaign, stars(**USUAL | {"cam": 60}))
    seen = proposal(campaign, "switch")
    operations.change(campaign, [Edit("ben", "signed")], BY)
    for _ in range(2):
        with pytest.raises(InputError, match="no longer stands"):
            operations.adopt(campaign, seen.id, BY)
        work()


def test_advice_waits_for_a_run_once_the_limits_have_changed(priced):
    mark(priced, "declined", "ben")
    assert proposal(priced, "mend")
    priced.budget = 400
    campaigns.save_campaign(priced)
    assert not summary(priced).proposals


def test_a_note_or_a_contact_needs_no_new_review(campaign):
    jobs = Job.objects.count()
    mark(campaign, "contacted", "ana", note="Wrote on Monday")
    assert Job.objects.count() == jobs
    entry = summary(campaign).held[0]
    assert (entry.status, entry.note, entry.changed_by) == ("contacted", "Wrote on Monday", BY)


def test_one_unknown_name_changes_nothing(campaign):
    with pytest.raises(InputError, match='Neither on the roster nor in the network: "zed"'):
        mark(campaign, "signed", "ana", "zed")
    assert not summary(campaign).signed


def test_an_account_that_comes_back_has_its_note(campaign):
    mark(campaign, "contacted", "ben", note="Prefers mail")
    for content in (stars(**USUAL | {"cam": 60}), stars(**USUAL)):
        rerun(campaign, content)
        decide(campaign, "switch")
    assert [(e.status, e.note) for e in summary(campaign).held][1] == ("contacted", "Prefers mail")


def test_automatic_adoption_follows_data_and_refusals_but_not_new_settings(campaign):
    operations.set_preferences(campaign, BY, adopts_automatically=True)
    rerun(campaign, stars(**USUAL | {"cam": 60}))
    assert held(campaign) == ["ana", "cam"]
    mark(campaign, "declined", "ana")
    assert held(campaign) == ["cam", "ben"]

    campaign.k = 3
    campaigns.save_campaign(campaign)
    rerun(campaign)
    assert (held(campaign), moves(campaign, "mend")) == (["cam", "ben"], ([], ["dee"]))


@pytest.mark.postgres
def test_a_what_if_changes_nothing_until_it_is_adopted(campaign):
    rerun(campaign, stars(**USUAL | {"cam": 60}))
    advised, latest = proposal(campaign, "switch"), campaign.latest_result()
    campaign.k = 4
    tried = campaigns.try_settings(campaign)
    work()
    assert (proposal(campaign, "switch"), campaign.latest_result()) == (advised, latest)
    assert (campaign.k, held(campaign)) == (2, ["ana", "ben"])

    tried.refresh_from_db()
    operations.adopt_what_if(tried, BY)
    work()
    assert (held(campaign), campaign.k) == (["ana", "ben", "cam", "dee"], 4)
    assert (campaign.latest_result(), summary(campaign).proposals) == (tried, [])


def test_a_what_if_from_before_a_refusal_cannot_be_adopted(campaign):
    campaign.k = 3
    tried = campaigns.try_settings(campaign)
    mark(campaign, "declined", "ben")
    tried.refresh_from_db()
    with pytest.raises(InputError, match="Try the settings again"):
        operations.adopt_what_if(tried, BY)


def test_a_roster_that_falls_short_of_its_goal_is_topped_up(owner):
    campaign = owner.run(owner.upload(stars(**USUAL)), aim="goal", goal="70").campaign
    rerun(campaign, stars(**USUAL | {"ben": 27}))
    assert summary(campaign).roster.figures["goal"] == "short"
    assert moves(campaign, "mend") == ([], ["cam"])
