"""The rosters of many campaigns, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Sequence

from webapp.campaigns.changes import load_listings
from webapp.campaigns.models import Campaign
from webapp.rosters import advice
from webapp.rosters.models import HELD, Entry, Roster, Status
from webapp.rosters.summary import Summary


def summaries_of(campaigns: Sequence[Campaign]) -> dict[int, Summary]:
    """By campaign, for those that have a result. They have only the signed entries.

    That is all that an alert needs, and most campaigns of a large team get no card.
    """
    by_id = {campaign.pk: campaign for campaign in campaigns}
    found = Roster.objects.filter(campaign__in=by_id, filled=True)
    related = found.select_related("job", "run__network__dataset", "run__source__dataset")
    rosters = list(related.defer("run__result"))
    for roster in rosters:
        roster.campaign = by_id[roster.campaign_id]
    load_listings((roster.run, roster.campaign) for roster in rosters if roster.run)
    return _with_entries(rosters, [Status.SIGNED])


def completed(summaries: dict[int, Summary], campaigns: Sequence[Campaign]) -> dict[int, Summary]:
    """Those of these campaigns, with all their held entries."""
    rosters = [summaries[each.pk].roster for each in campaigns if each.pk in summaries]
    return _with_entries(rosters, HELD)


def _with_entries(rosters: list[Roster], statuses: Sequence[str]) -> dict[int, Summary]:
    """Entries have only their status and fees."""
    entries, ids = defaultdict(list), [each.campaign_id for each in rosters]
    held = Entry.objects.filter(campaign__in=ids, removed=False, status__in=statuses)
    for entry in held.only("campaign", "status", "removed", "fee", "listed_fee"):
        entries[entry.campaign_id].append(entry)
    return {each.campaign_id: Summary(each, entries[each.campaign_id]) for each in rosters}


def has_undecided(roster: Roster) -> bool:
    """Whether any advice may stand. To be sure of it can take the campaign's listings."""
    return roster.is_current and any(not each.dismissed for each in advice.stored(roster))
