"""Keep or switch, and the mail that follows a switch or a failure."""

import pytest
from django.db import OperationalError

from tests.webapp.member import work
from tests.webapp.rosters import BY, decide, rerun
from tests.webapp.scheduling import fall_due, push, scheduled, settle, stars, unexplained  # noqa: F401
from webapp.campaigns import advice, operations
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.scheduler import tick
from webapp.jobs import sweeper
from webapp.jobs.models import Job
from webapp.rosters import mail as roster_mail
from webapp.rosters import operations as rosters
from webapp.teams.mail import mail_team


@pytest.fixture
def outbox(settings, mailoutbox):
    settings.EMAIL_HOST = "localhost"  # Django keeps a test's mail in memory.
    return mailoutbox


def after(campaign, content):
    push(campaign.network, content)
    settle()
    return campaign.history().first()


@pytest.mark.postgres
def test_a_kept_list_carries_forward_until_the_drift_matters(owner, outbox):
    campaign = scheduled(owner, "change", stars(ana=19, eve=9), switch_threshold=30, prove="0.95")
    first = campaign.latest_result()

    kept = after(campaign, stars(ana=19, eve=23))
    assert (kept.advice["verdict"], kept.result["seeds"]) == ("keep", ["eve"])
    assert advice.sentence(kept).startswith("The previous list still reaches 8")
    assert not outbox

    switch = after(campaign, stars(ana=19, eve=29))
    assert (switch.advice["verdict"], switch.advice["previous_run"]) == ("switch", first.pk)
    assert switch.advice["gain"] == pytest.approx(0.5, abs=0.04)
    assert advice.sentence(switch).startswith("Replacing 1 account adds")

    assert after(campaign, stars(ana=19, eve=30)).advice["previous_run"] == switch.pk
    (message,) = outbox
    assert "Leaving: ana\nEntering: eve\n" in message.body
    assert f"dismiss it: http://127.0.0.1:8000{campaign.get_absolute_url()}\n" in message.body


def test_the_mail_follows_the_roster_and_not_the_last_runs_list(owner, outbox):
    campaign = scheduled(owner, "change", stars(ana=19, eve=9))
    after(campaign, stars(ana=19, eve=25))
    decide(campaign, "switch", rosters.dismiss)
    assert after(campaign, stars(ana=19, eve=15)).advice["verdict"] == "switch"
    assert len(outbox) == 1

    rosters.set_preferences(campaign, BY, adopts_automatically=True)
    after(campaign, stars(ben=29, eve=15))
    assert [each.subject.split('"')[0] for each in outbox][1:] == ["The roster of "]
    assert "adopted automatically, and the roster now reaches about 29 other" in outbox[1].body
    assert "Leaving: ana (no longer in the network)\nEntering: ben\n" in outbox[1].body


def test_a_proposal_that_lapses_before_it_is_mailed_is_not(owner, outbox, caplog):
    campaign = owner.run(owner.upload(stars(ana=19, eve=9))).campaign
    rerun(campaign, stars(ana=19, eve=25))
    rerun(campaign, stars(ana=19, eve=15))
    settle()

    assert not outbox
    assert "could not be written" not in caplog.text


@pytest.mark.postgres
def test_news_is_mailed_once_even_if_its_writer_is_cut_off(owner, outbox, monkeypatch):
    rerun(owner.run(owner.upload()).campaign, stars(ana=1, eve=9))

    def cut_off(*letter):
        mail_team(*letter)
        raise OperationalError

    with monkeypatch.context() as patch:
        patch.setattr(roster_mail, "mail_team", cut_off)
        with pytest.raises(OperationalError):
            settle()
    settle()
    assert len(outbox) == 1


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({"random_seed": 2}, "keep"),
        ({"prove": "0.0"}, "keep"),
        ({"exclude": "ana"}, "replace"),
        ({"k": 2}, None),
        ({"aim": "goal", "goal": "3"}, None),
        ({"aim": "budget", "budget": "1", "default_fee": "1", "most_accounts": 1}, None),
    ],
)
def test_only_the_same_question_gets_advice(owner, change, verdict):
    first = owner.run(network := owner.upload())
    second = owner.run(network, url=f"/campaigns/{first.campaign_id}/edit/", **change)

    assert second.job.done
    assert (second.advice and second.advice["verdict"]) == verdict
    assert bool(advice.sentence(second)) == bool(verdict)


def test_the_threshold_is_typed_in_percent(owner):
    network = owner.upload()
    assert (
        "switch_threshold"
        in owner.send_campaign(network, switch_threshold=-1).context["form"].errors
    )

    campaign = owner.run(network, switch_threshold="7").campaign
    form = owner.get(f"/campaigns/{campaign.pk}/edit/").context["form"]
    assert (campaign.switch_threshold, form["switch_threshold"].value()) == (0.07, "7")


def test_a_failure_is_mailed_once_until_it_changes_or_mends(owner, outbox):
    campaign = scheduled(owner, "hourly", stars(ana=7), k=8, name="R&D <spring>")
    for followers, mails in ((6, 1), (6, 1), (5, 1), (7, 1), (6, 2)):
        fall_due(campaign)
        after(campaign, stars(ana=followers))
        assert len(outbox) == mails
    assert outbox[0].subject == '"R&D <spring>" could not run'
    assert '"R&D <spring>" failed' in outbox[0].body
    assert "has only 7" in outbox[0].body

    Campaign.objects.update(k=1, probabilities="file")
    fall_due(campaign)
    settle()
    assert len(outbox) == 3


def test_a_held_list_that_clearly_misses_the_goal_is_flagged_and_mailed_once(owner, outbox):
    goal = {"k": "", "aim": "goal", "goal": "15", "switch_threshold": 90}
    campaign = scheduled(owner, "change", stars(ana=19, eve=9), **goal)
    assert after(campaign, stars(ana=17, eve=21)).advice["verdict"] == "keep"

    short = after(campaign, stars(ana=12, eve=21))
    assert (short.advice["verdict"], short.advice["entered"]) == ("replace", ["eve"])
    assert "The roster falls short of the goal of 15." in owner.read("/")
    assert after(campaign, stars(ana=12, eve=22)).advice["previous_run"] == short.pk
    (message,) = outbox
    assert "Entering: eve" in message.body
    assert "goal" in message.body


def test_a_failure_that_someone_was_watching_is_not_mailed(owner, outbox):
    assert owner.run(owner.upload(), probabilities="file").job.state == "failed"
    tick()

    assert not outbox


@pytest.mark.postgres
def test_a_failure_by_the_sweeper_is_mailed(owner, outbox):
    campaign = scheduled(owner, "change")
    push(campaign.network, stars(eve=5))
    work()
    tick()
    Job.objects.filter(state="queued").update(state="running", losses=sweeper.MOST_LOSSES)
    sweeper.sweep()
    settle()

    (letter,) = outbox
    assert "The worker stopped" in letter.body


def test_a_repeat_takes_no_part_in_advice_or_trend(owner):
    campaign = scheduled(owner, "change")
    first, second = campaign.latest_result(), after(campaign, stars(ana=1, eve=4))
    repeat = operations.repeat_run(first)
    settle()

    assert Run.objects.get(pk=repeat.pk).advice is None
    assert list(campaign.results()) == [second, first]
    assert campaign.roster.run == second
    assert after(campaign, stars(ana=1, eve=5)).advice["previous_run"] == second.pk
