import pytest

from tests.webapp.member import work
from webapp.campaigns.models import Run

pytestmark = pytest.mark.postgres


@pytest.fixture
def waiting(owner):
    owner.send_campaign(owner.upload())
    return Run.objects.get()


def test_a_cancelled_run_is_never_done(owner, waiting):
    page = waiting.get_absolute_url()
    assert owner.post(f"/jobs/{waiting.job_id}/cancel/", {"next": page}).url == page
    work()

    assert "was cancelled" in owner.read(page)
    assert owner.get(f"/jobs/{waiting.job_id}/progress/")["HX-Refresh"] == "true"


def test_cancelling_too_late_keeps_the_result(owner, waiting):
    work()
    owner.post(f"/jobs/{waiting.job_id}/cancel/")

    assert Run.objects.get().job.done


@pytest.mark.parametrize("elsewhere", ["//example.com/", "https://example.com/", "job-cancel"])
def test_it_returns_only_to_our_own_pages(owner, waiting, elsewhere):
    assert owner.post(f"/jobs/{waiting.job_id}/cancel/", {"next": elsewhere}).url == "/"


def test_an_outsider_cannot(outsider, waiting):
    assert outsider.post(f"/jobs/{waiting.job_id}/cancel/").status_code == 404
    assert Run.objects.get().job.active
