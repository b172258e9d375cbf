"""What about a campaign needs an analyst's attention."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from webapp.campaigns.changes import setting_changes
from webapp.campaigns.models import Campaign, Run
from webapp.datasets.models import Version, turned_down
from webapp.jobs.models import State
from webapp.results.overview.summaries import has_undecided
from webapp.rosters import advice, wording
from webapp.rosters.summary import Summary
from webapp.rounding import money


@dataclass(frozen=True)
class Alert:
    label: str
    tone: str
    text: str
    link: str
    url: str
    since: datetime | None = None
    """When it was first proposed, if it is a proposal."""

    @property
    def is_proposal(self) -> bool:
        return self.since is not None


def of(
    campaign: Campaign, summary: Summary | None, finished: Run | None, refused: dict[int, Alert]
) -> list[Alert]:
    """`finished` is its last run that was done or failed, and `refused` comes from `refusals`."""
    if campaign.archived or campaign.has_ended:
        return []
    found = [failure(finished), *(on_roster(summary) if summary else [])]
    found += [refused.get(pk) for pk in datasets_of(campaign)]
    return [alert for alert in found if alert]


def failure(run: Run | None) -> Alert | None:
    if run is None or run.job.state != State.FAILED:
        return None
    return Alert("Run failed", "failed", run.job.error, "See why", run.get_absolute_url())


def on_roster(summary: Summary) -> list[Alert]:
    roster, sums, url = summary.roster, summary.money, summary.campaign.get_absolute_url()
    found = []
    if sums and sums.is_over and sums.budget is not None:
        budget, signed = (money(each, summary.currency) for each in (sums.budget, sums.committed))
        text = f"The budget is {budget}, but signed fees are {signed}."
        found.append(Alert("Over budget", "failed", text, "See the roster", url))
    if roster.run and (changes := setting_changes(roster.run, summary.campaign)):
        found.append(Alert("Out of date", "caution", " ".join(changes), "See the roster", url))
    for proposal in advice.standing(roster) if has_undecided(roster) else []:
        label = "Switch" if proposal.kind == "switch" else "Replacement"
        text, since = wording.sentence(proposal), datetime.fromisoformat(proposal.since)
        found.append(Alert(label, "caution", text, "See the proposal", url, since))
    if roster.is_current and roster.run and roster.figures and roster.figures["goal"] == "short":
        text = f"The roster falls short of the goal of {roster.run.request['goal']}."
        found.append(Alert("Goal missed", "caution", text, "See the roster", url))
    if roster.problem:
        found.append(Alert("Not checked", "failed", roster.problem, "See the roster", url))
    return found


def datasets_of(campaign: Campaign) -> list[int]:
    """Posts come before the network that is made from them."""
    network, topic = campaign.network, campaign.topic
    ids = (network.made_from_id, network.pk, topic.source_id if topic else None)
    return [pk for pk in dict.fromkeys(ids) if pk]


def refusals(dataset_ids: Iterable[int]) -> dict[int, Alert]:
    """By dataset. Posts that were turned down have the alert, and not their network as well."""
    refused = turned_down(dataset_ids)
    return {each.dataset_id: _refusal(each) for each in refused if not each.source_rejected}


def _refusal(version: Version) -> Alert:
    text = f"Version {version.number} of “{version.dataset}” {version.setback}, and is not in use."
    return Alert(
        "Data not used", "failed", text, "See the data", version.dataset.get_absolute_url()
    )
