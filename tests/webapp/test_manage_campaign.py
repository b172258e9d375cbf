"""Duplicating, archiving and deleting."""

import re
from pathlib import Path

import pytest

from engine.utils.errors import Cancelled, InputError
from tests.webapp.api.script import Script
from tests.webapp.member import FormValues, file, text, work
from tests.webapp.scheduling import push, settle, stars, unexplained  # noqa: F401
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Listing, Run, Schedule
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import Job
from webapp.rosters.ledger import held_in
from webapp.rosters.operations import set_preferences


@pytest.fixture
def campaign(owner):
    campaign = owner.run(owner.upload(), name="Spring", exclude_file=file("ana\n")).campaign
    operations.set_schedule(campaign, Schedule(every="daily"))
    return campaign


def test_a_duplicate_has_the_settings_and_teaches_the_next_step(owner, campaign):
    page = owner.get(address := f"/campaigns/{campaign.pk}/duplicate/")
    assert f'href="{campaign.get_absolute_url()}">Cancel' in page.text
    assert Campaign.objects.count() == 1

    (shown := FormValues(None)).feed(page.text)
    owner.post(address, shown.values | {"only-save": ""})
    copy = Campaign.objects.get(name="Spring (copy)")
    assert copy.settings() == campaign.settings()
    assert "has not run yet" in owner.read(copy)
    assert "No schedule" in owner.read(copy)

    operations.delete_campaign(campaign)
    operations.start_run(copy)
    work()
    assert copy.latest_result().result["seeds"] == ["eve"]


def test_settings_can_be_saved_without_a_run(owner, campaign):
    address = f"/campaigns/{campaign.pk}/edit/"
    owner.send_campaign(campaign.network, address, k=2, **{"only-save": ""})

    assert (Campaign.objects.get().k, Run.objects.count()) == (2, 1)


def test_an_archived_campaign_keeps_its_results_and_runs_once_restored(owner, campaign):
    owner.post(f"/campaigns/{campaign.pk}/archive/")
    assert "Archived" in owner.read(campaign.latest_result())
    assert "Restore it first" in text(owner.post(f"/campaigns/{campaign.pk}/run/"))

    owner.post(f"/campaigns/{campaign.pk}/restore/")
    owner.post(f"/campaigns/{campaign.pk}/run/")
    assert Run.objects.count() == 2
    assert Schedule.objects.get().next_run_at


def test_no_page_or_call_starts_a_run_of_an_archived_campaign(owner, campaign):
    run, script, edit = campaign.latest_result(), Script(owner), f"/campaigns/{campaign.pk}/edit/"
    stale = Run.objects.select_related("campaign").get()
    operations.archive(campaign)
    jobs = Job.objects.count()

    answers = [
        owner.post(f"/runs/{run.pk}/repeat/", follow=True),
        owner.post(f"/runs/{run.pk}/score/", {"list": "ana"}),
        owner.send_campaign(campaign.network, edit),
        owner.send_campaign(campaign.network, edit, **{"try": ""}),
        script.send("POST", "runs", {"campaign": campaign.pk}),
        script.send("POST", f"runs/{run.pk}/repeat"),
        script.send("POST", f"campaigns/{campaign.pk}/scores", {"accounts": ["ana"]}),
        script.send("POST", f"campaigns/{campaign.pk}/what-ifs", {"k": 2}),
    ]
    assert ["Restore it first" in text(answer) for answer in answers] == [True] * len(answers)
    with pytest.raises(InputError, match="archived"):  # as if it had been archived meanwhile
        operations.start_run(stale.campaign)
    assert Job.objects.count() == jobs
    for page in (campaign, f"/runs/{run.pk}/accounts/", f"/runs/{run.pk}/method/"):
        assert not re.search(r"/(run|repeat|score)/", owner.read(page))


def test_a_run_that_ends_after_the_archiving_changes_no_roster_and_sends_no_mail(
    owner, settings, mailoutbox
):
    settings.EMAIL_HOST = "localhost"
    campaign = owner.run(owner.upload()).campaign
    set_preferences(campaign, "", adopts_automatically=True)
    push(campaign.network, stars(ana=1, eve=9))
    run = operations.start_run(campaign)
    operations.archive(campaign)
    settle()

    assert campaign.latest_result() == run
    assert [entry.account for entry in held_in(campaign)] == ["ana"]
    assert not mailoutbox


def test_deleting_asks_first_then_stops_work_and_frees_files(
    owner, campaign, django_capture_on_commit_callbacks
):
    stored = Path(campaign.exclude.upload.file.path)
    attempt = Attempt.claim(operations.repeat_run(campaign.latest_result()).job_id)
    page = owner.read(f"/campaigns/{campaign.pk}/delete/")
    assert all(words in page for words in ("Its 2 runs", "under way", "Every day at 08:00"))
    assert stored.exists()

    with django_capture_on_commit_callbacks(execute=True):
        owner.post(f"/campaigns/{campaign.pk}/delete/")

    assert not any(model.objects.exists() for model in (Campaign, Run, Schedule, Listing))
    assert not Job.objects.filter(kind="run").exists()
    assert not stored.exists()
    assert campaign.network.good_version()
    with pytest.raises(Cancelled):
        attempt.progress("Sampling", None)


def test_a_viewer_and_an_outsider_change_nothing(viewer, outsider, campaign):
    for action in ("duplicate", "archive", "restore", "delete", "run"):
        assert viewer.post(f"/campaigns/{campaign.pk}/{action}/").status_code == 403
        assert outsider.post(f"/campaigns/{campaign.pk}/{action}/").status_code == 404

    assert not Campaign.objects.get().archived
