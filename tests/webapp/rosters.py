"""Short ways to work on a roster."""

from tests.webapp.member import work
from tests.webapp.scheduling import push
from webapp.campaigns.operations import start_run
from webapp.datasets.operations import accept_version
from webapp.rosters import advice, operations
from webapp.rosters.summary import Summary

BY = "owner@example.com"


def summary(campaign):
    campaign.refresh_from_db()
    return Summary.of(campaign)


def held(campaign):
    return [entry.account for entry in summary(campaign).held]


def mark(campaign, status, *accounts, **values):
    operations.change(campaign, [operations.Edit(each, status, **values) for each in accounts], BY)
    work()


def proposal(campaign, kind):
    return advice.of_kind(summary(campaign).proposals, kind)


def moves(campaign, kind):
    """Who would leave and who would enter, or None without such a proposal."""
    if not (found := proposal(campaign, kind)):
        return None
    return tuple(sorted(each["account"] for each in found.change[way]) for way in ("drop", "add"))


def rerun(campaign, content=None):
    """Run now, after any new version of its network, which is used even if it has lost much."""
    if content:
        push(campaign.network, content)
    work()
    if content and (newest := campaign.network.newest_version()).held_back:
        accept_version(newest)
    campaign.refresh_from_db()
    run = start_run(campaign)
    work()
    run.refresh_from_db()
    assert run.job.done, run.job.error
    return run


def decide(campaign, kind, operation=operations.adopt):
    operation(campaign, proposal(campaign, kind).id, BY)
    work()
