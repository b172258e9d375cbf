"""A team's list of accounts that none of its campaigns may offer."""

from collections.abc import Sequence

from django.db import transaction

from engine.facade.basics import InputError
from webapp.rosters import ledger
from webapp.rosters.models import Blocked, Roster, Status
from webapp.rosters.names import blocked_among, keys_of
from webapp.teams.models import Team


@transaction.atomic
def block(team: Team, names: Sequence[str], reason: str, by: str) -> list[Blocked]:
    """Add the names that are new, and rule them out wherever they have not signed."""
    rosters = _locked_rosters(team)
    known, new = set(keys_of(team.do_not_contact.values_list("name", flat=True))), []
    for name, key in zip(names, keys_of(names), strict=True):
        if not key:
            raise InputError("An account's name is empty.", field="accounts")
        if key not in known:
            known.add(key)
            new.append(Blocked(team=team, name=name.strip(), reason=reason.strip(), added_by=by))
    if not new:
        return []
    Blocked.objects.bulk_create(new, batch_size=500)
    for roster in rosters:
        unsigned = [entry for entry in ledger.held_in(roster.campaign) if not entry.is_signed]
        found = blocked_among(unsigned, [each.name for each in new])
        for entry in found:
            entry.status = Status.RULED_OUT
        ledger.record([(entry, "Ruled out by the do-not-contact list") for entry in found], by)
        roster.has_vacancy |= bool(found)
        ledger.outdate(roster)
    return new


@transaction.atomic
def unblock(blocked: Blocked) -> None:
    """Where the account was ruled out, it stays so until a person changes that."""
    rosters = _locked_rosters(blocked.team)
    blocked.delete()
    for roster in rosters:
        ledger.outdate(roster)


def _locked_rosters(team: Team) -> list[Roster]:
    return list(Roster.objects.select_for_update().filter(team=team).order_by("pk"))
