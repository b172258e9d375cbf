"""The writes that every change to a roster is made of. All but `locked` need its lock."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from django.utils import timezone

from engine.facade.basics import InputError
from engine.facade.rosters import Member
from webapp.campaigns.models import Campaign, Run
from webapp.jobs.models import ACTIVE, Job
from webapp.jobs.operations import enqueue
from webapp.jobs.quota import QueueFull
from webapp.rosters.models import HELD, Entry, Event, Roster, Status
from webapp.rosters.names import by_key, keys_of

FROM_NETWORK = ("label", "in_network", "listed_fee", "added", "details")


def roster_of(campaign: Campaign) -> Roster:
    """For reading. It is unsaved if nothing has happened to it yet."""
    found = Roster.objects.select_related("job", "run__network__dataset").defer("run__result")
    roster = found.filter(campaign=campaign).first() or Roster(team_id=campaign.team_id)
    roster.campaign = campaign
    return roster


def locked(campaign_id: int) -> Roster:
    """The roster and its campaign as they are now, held until the transaction ends."""
    if not (campaign := Campaign.objects.filter(pk=campaign_id).first()):
        raise InputError("This campaign has just been deleted.")
    rosters = Roster.objects.select_for_update()
    roster, _ = rosters.get_or_create(campaign=campaign, defaults={"team_id": campaign.team_id})
    roster.campaign = campaign
    return roster


def held_in(campaign: Campaign) -> list[Entry]:
    return list(campaign.entries.filter(removed=False, status__in=HELD))


def outdate(roster: Roster) -> None:
    """Note a change that the figures and advice depend on, and save the roster."""
    roster.revision += 1
    with suppress(QueueFull):  # The change matters more, and `tend` asks again.
        ask_for_review(roster)
    roster.save()


def ask_for_review(roster: Roster) -> None:
    """An earlier job is left alone, and ends as soon as it sees that it is not wanted."""
    campaign = roster.campaign
    if campaign.archived or not roster.filled or not (basis := campaign.latest_result()):
        return
    # Waiting for the imports keeps their files from being pruned meanwhile.
    ahead = [each.job for each in basis.versions]
    ahead += [run.job for run in campaign.history().filter(job__state__in=ACTIVE)]
    spent = Job.objects.filter(team=roster.team_id, kind="review", rosters=None)
    spent.exclude(state__in=ACTIVE).delete()
    roster.job = enqueue(campaign.team, "review", f'Checking the roster of "{campaign}"', ahead)
    roster.asked_revision = roster.revision


def describe(entry: Entry, member: Member) -> None:
    entry.label, entry.in_network = member["label"] or entry.label, member["in_network"]
    entry.added = member["added"]
    if member["in_network"]:
        entry.listed_fee, entry.details = member["fee"], member["details"]


def put_on(campaign: Campaign, members: Sequence[Member], by: str, why: str) -> None:
    """Suggest these accounts, apart from any that the roster has already."""
    entries = by_key(list(campaign.entries.all()))
    position = max((entry.position for entry in entries.values()), default=0)
    changed = []
    for member, key in zip(members, keys_of(each["account"] for each in members), strict=True):
        entry = entries.get(key)
        if entry and not entry.removed:
            continue
        entry = entry or Entry(campaign=campaign, account=member["account"])
        position += 1
        entry.position, entry.removed = position, False
        entry.status = entry.status if entry.status == Status.CONTACTED else Status.SUGGESTED
        describe(entry, member)
        changed.append((entry, why))
    record(changed, by)


def take_off(campaign: Campaign, accounts: Iterable[str], by: str, why: str) -> None:
    """Signed accounts stay, whatever is asked."""
    leaving = set(accounts)
    found = [each for each in held_in(campaign) if each.account in leaving and not each.is_signed]
    for entry in found:
        entry.removed = True
    record([(entry, why) for entry in found], by)


def record(changes: Sequence[tuple[Entry, str]], by: str) -> None:
    """Save each entry, with a line in the log that says what happened to it."""
    now, entries = timezone.now(), list({id(entry): entry for entry, _ in changes}.values())
    for entry in entries:
        entry.changed_by, entry.changed_at = by, now
    for entry in [each for each in entries if each.pk]:
        entry.save()
    Entry.objects.bulk_create([each for each in entries if not each.pk], batch_size=500)
    events = [
        Event(campaign_id=entry.campaign_id, entry=entry, text=text, by=by, at=now)
        for entry, text in changes
    ]
    Event.objects.bulk_create(events, batch_size=500)


def members_of(run: Run) -> list[Member]:
    """A result's accounts, as far as the result describes them. The next review does the rest.

    One that the roster has already is named as it is there.
    """
    assert run.result
    seeds, known = run.result["seeds"], run.result.get("labels") or {}
    labels, keys = [known.get(name, "") for name in seeds], keys_of(seeds)
    entries = by_key(list(Entry.objects.filter(campaign=run.campaign_id)))
    # A signed account is on every list. If its name is no id there, it must be a label.
    signed = {key: entry for key, entry in entries.items() if entry.is_signed and key not in keys}
    found = [
        entries.get(key) or signed.get(label)
        for key, label in zip(keys, keys_of(labels), strict=True)
    ]
    return [
        Member(
            account=entry.account if entry else name,
            label=label,
            in_network=True,
            fee=None,
            added=0,
            added_heads=0,
            details=[],
        )
        for name, label, entry in zip(seeds, labels, found, strict=True)
    ]
