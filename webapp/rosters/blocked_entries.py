"""Where the names on a team's do-not-contact list stand on its rosters."""

from collections.abc import Sequence

from engine.facade.basics import counted, examples, quoted
from webapp.rosters.models import Entry
from webapp.rosters.names import keys_of
from webapp.teams.models import Team

_MOST_CAMPAIGNS_NAMED = 10


def entries_called(team: Team, names: Sequence[str]) -> list[list[Entry]]:
    """For each name, the entries of any of the team's rosters that have it as id or label."""
    query = Entry.objects.filter(campaign__team=team, removed=False).select_related("campaign")
    query = query.only("account", "label", "status", "removed", "campaign__name")
    entries, keys = list(query.order_by("campaign", "position")), keys_of(names)
    found: dict[str, list[Entry]] = {key: [] for key in keys}
    ids, labels = keys_of(e.account for e in entries), keys_of(e.label for e in entries)
    for entry, account, label in zip(entries, ids, labels, strict=True):
        for key in {account, label} & found.keys():
            found[key].append(entry)
    return [found[key] for key in keys]


def by_roster(entries: Sequence[Entry]) -> str:
    """As in: "ana" and "ben" in "Spring"; "ana" in "Summer"."""
    rosters: dict[int, list[Entry]] = {}
    for entry in dict.fromkeys(entries):
        rosters.setdefault(entry.campaign_id, []).append(entry)
    parts = [
        f"{examples([str(entry) for entry in some])} in {quoted(some[0].campaign.name)}"
        for some in list(rosters.values())[:_MOST_CAMPAIGNS_NAMED]
    ]
    if more := len(rosters) - len(parts):
        parts.append(f"others in {counted(more, 'more campaign')}")
    return "; ".join(parts)
