"""An existing campaign's roster starts as the list that its advice last said to hold."""

from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from tests.webapp.member import work
from tests.webapp.rosters import held, rerun, summary
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.campaigns import operations as campaigns
from webapp.campaigns.models import Campaign, Listing
from webapp.jobs.models import Job
from webapp.rosters.models import Entry, Roster
from webapp.rosters.tasks import tend

USUAL = {"ana": 40, "ben": 39, "cam": 20}


def upgrade():
    """Forget the rosters, and make them again with the models as they were at that migration."""
    for model in (Entry, Roster):
        model.objects.all().delete()
    state = MigrationLoader(connection).project_state(("rosters", "0001_initial"))
    import_module("webapp.rosters.migrations.0002_held_lists").fill_rosters(state.apps, None)


@pytest.mark.slow
@pytest.mark.postgres
def test_each_campaign_gets_the_list_that_it_was_last_told_to_hold(owner):
    def campaign(*later, **fields):
        made = owner.run(owner.upload(stars(**USUAL)), prove="0.0", **fields).campaign
        return made, [rerun(made, stars(**USUAL | each)).advice["verdict"] for each in later]

    unadvised, _ = campaign(aim="budget", budget="1", fees="ana,0.1\nben,0.2\ncam,5")
    kept, verdicts = campaign({"ben": 41}, {"ben": 41, "cam": 21})
    assert (verdicts, kept.latest_result().result["seeds"]) == (["keep", "keep"], ["ben"])
    switched, verdicts = campaign({"cam": 60})
    assert verdicts == ["switch"]
    failed, verdicts = campaign({"cam": 60}, {"cam": 60, "ben": 61})
    assert verdicts == ["switch", "keep"]
    Job.objects.filter(pk=campaigns.start_run(failed).job_id).update(state="failed")
    campaigns.score_list(switched.latest_result(), Listing(team=owner.team, text="ben"))
    campaigns.repeat_run(switched.results().last())
    work()
    unrun = campaigns.save_campaign(Campaign(team=owner.team, network=kept.network, k=1))

    upgrade()
    assert [held(each) for each in (kept, switched, failed)] == [["ana"], ["cam"], ["cam"]]
    assert {e.account: e.listed_fee for e in summary(unadvised).held} == {"ana": 0.1, "ben": 0.2}
    assert (held(unrun), summary(unrun).roster.filled) == ([], False)

    assert summary(kept).reach_planned is None
    tend()
    work()
    assert (summary(kept).reach_planned["reach"], summary(kept).proposals) == (41, [])
