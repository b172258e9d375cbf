import pytest

from tests.webapp.api.script import Script
from tests.webapp.member import STARS, file, text
from webapp.campaigns.models import Run
from webapp.datasets.models import Dataset
from webapp.jobs.models import Job, State
from webapp.jobs.operations import enqueue
from webapp.jobs.quota import MOST_WAITING

pytestmark = pytest.mark.postgres


def test_a_full_queue_refuses_one_teams_requests_and_loses_nothing(owner, outsider):
    api, theirs = Script(owner), outsider.upload()
    network, draft = owner.upload(), owner.draft(file(STARS))
    campaign = api.define(network=network.pk)
    Job.objects.bulk_create(Job(team=owner.team, kind="run") for _ in range(MOST_WAITING))

    assert api.refused("POST", "runs", {"campaign": campaign}) == (429, None)
    assert api.refused("POST", "datasets", form={"file": file(STARS), "kind": "network"})[0] == 429
    for page in (owner.send_campaign(network), owner.press(draft, "import")):
        assert page.status_code == 429
        assert "500 jobs waiting" in text(page)
    assert not Run.objects.exists()
    assert list(Dataset.objects.filter(team=owner.team)) == [network]
    assert outsider.send_campaign(theirs).status_code == 302
    assert enqueue(owner.team, "run", "On schedule").active

    Job.objects.filter(state=State.QUEUED).update(state=State.CANCELLED)
    assert owner.accept(draft).good_version()
