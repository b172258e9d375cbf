"""Duplicating, archiving and deleting."""

from pathlib import Path

import pytest

from engine.utils.errors import Cancelled
from tests.webapp.member import file, text, work
from tests.webapp.scheduling import unexplained  # noqa: F401
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Listing, Run, Schedule
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import Job


@pytest.fixture
def campaign(owner):
    campaign = owner.run(owner.upload(), name="Spring", exclude_file=file("ana\n")).campaign
    operations.set_schedule(campaign, Schedule(every="daily"))
    return campaign


def test_a_duplicate_has_the_settings_and_teaches_the_next_step(owner, campaign):
    owner.post(f"/campaigns/{campaign.pk}/duplicate/")
    copy = Campaign.objects.get(name="Spring (copy)")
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
