"""A campaign's life, from saving it to deleting it."""

from functools import partial

from django.db import transaction
from django.utils import timezone

from engine.facade.basics import InputError
from engine.facade.questions import Request
from webapp.campaigns.listings import parse_new
from webapp.campaigns.models import Campaign, Listing, Run, Schedule
from webapp.campaigns.operations.runs import launch, lock, refuse_archived
from webapp.campaigns.snapshot import freeze
from webapp.clients.operations import find_or_save
from webapp.datasets.files import drop_unused
from webapp.datasets.models import Kind
from webapp.jobs.models import ACTIVE, Job
from webapp.jobs.operations import cancel
from webapp.topics.models import Topic

_LISTINGS = (*Campaign.LIMITS, "fees")


def save_campaign(campaign: Campaign) -> Campaign:
    """Save a new or changed campaign, if it could run."""
    _check(campaign)
    with transaction.atomic():
        _save(campaign)
    return campaign


def save_details(campaign: Campaign) -> Campaign:
    """Save only `Campaign.DETAILS`, which a campaign that could not run may change too."""
    _check_details(campaign)
    with transaction.atomic():
        lock(campaign)
        _save_client(campaign)
        campaign.save(update_fields=Campaign.DETAILS)
    return campaign


def save_and_run(campaign: Campaign) -> Run:
    """Save a new or changed campaign and run it, in place of a run on its old settings."""
    refuse_archived(campaign)
    run = _check(campaign)
    with transaction.atomic():
        _save(campaign)
        for outdated in campaign.history().filter(job__state__in=ACTIVE):
            cancel(outdated.job)
        return launch(campaign, run)


def try_settings(changed: Campaign) -> Run:
    """Run a campaign with changes that are not saved. It keeps its own settings and schedule."""
    refuse_archived(changed)
    run = _check(changed)
    run.what_if = {
        "name": changed.name,
        "topic": changed.topic and changed.topic.pk,
        "settings": changed.settings(),
    }
    with transaction.atomic():
        campaign = lock(changed)
        _save_listings(changed)
        return launch(campaign, run)


def as_tried(run: Run) -> Campaign:
    """The campaign of a what-if, with the settings that were tried. It is not saved."""
    assert run.what_if
    campaign, tried = Campaign.objects.get(pk=run.campaign_id), run.what_if
    campaign.name, campaign.network = tried["name"], run.network.dataset
    campaign.topic = Topic.objects.filter(pk=tried["topic"]).first()
    if tried["topic"] and not campaign.topic:
        raise InputError("The topic that was tried has been deleted. Try the settings again.")
    for name in (*Run.LIMITS, *Run.FEES, "filters", "switch_threshold"):
        setattr(campaign, name, getattr(run, name))
    for name, value in tried["settings"].items():
        campaign.set_setting(name, value)
    return campaign


def copy_of(campaign: Campaign) -> Campaign:
    """The same settings under a new name, with no runs, schedule or roster. It is not saved."""
    copy = Campaign.objects.get(pk=campaign.pk)
    copy.pk, copy._state.adding = None, True
    copy.name, copy.archived = f"{campaign.name[:193]} (copy)", False
    if words := getattr(campaign, "safety_words", None):
        type(words)(campaign=copy, text=words.text)  # The copy now holds them, until `_save`.
    return copy


def archive(campaign: Campaign) -> Campaign:
    """Stop its schedule and keep its results. A run that is under way may finish."""
    return _set_archived(campaign, True)


def restore(campaign: Campaign) -> Campaign:
    return _set_archived(campaign, False)


@transaction.atomic
def delete_campaign(campaign: Campaign) -> None:
    """Delete it with its runs, and with the lists and fee files that nothing else has."""
    campaign = lock(campaign)
    for run in campaign.under_way():
        cancel(run.job)
    jobs = {pk for pair in campaign.runs.values_list("job", "outcome_job") for pk in pair if pk}
    for subject in ("rosters", "cards", "screenings"):
        own = Job.objects.filter(**{f"{subject}__campaign": campaign})
        jobs |= set(own.values_list("pk", flat=True))
    listed = _listings_in(Campaign, pk=campaign.pk) | _listings_in(Run, campaign=campaign)
    campaign.delete()
    Job.objects.filter(pk__in=jobs).delete()

    team = campaign.team
    in_use = _listings_in(Campaign, team=team) | _listings_in(Run, team=team)
    uploads = [each.upload for each in Listing.objects.filter(pk__in=listed - in_use)]
    # A form holds each file that it is sent in a listing of its own, which would keep it alive.
    holders = Listing.objects.filter(upload__in=[upload for upload in uploads if upload])
    unused = (listed | set(holders.values_list("pk", flat=True))) - in_use
    Listing.objects.filter(pk__in=unused).delete()
    transaction.on_commit(partial(drop_unused, uploads))


def _listings_in(model: type[Campaign] | type[Run], **which: object) -> set[int]:
    names = (*_LISTINGS, "scored") if model is Run else _LISTINGS
    rows = model.objects.filter(**which).order_by().values_list(*names).distinct()
    return {pk for row in rows for pk in row if pk}


def _check_details(campaign: Campaign) -> None:
    if campaign.ends_on and campaign.ends_on.year < 2000:  # A date box takes "27" for the year 27.
        raise InputError(
            f"The end date is in the year {campaign.ends_on.year}. Give all four digits of the "
            "year, from 2000 on.",
            field="ends_on",
        )


def _check(campaign: Campaign) -> Run:
    _check_details(campaign)
    if (network := campaign.network).kind != Kind.NETWORK:
        raise InputError(f'"{network}" holds {network.kind}. Choose a network.', field="network")
    if not 0 <= campaign.switch_threshold <= 1:
        raise InputError(
            "The threshold must lie between 0% and 100%, which as a share is from 0 to 1.",
            field="switch_threshold",
        )
    for name in _LISTINGS:
        parse_new(getattr(campaign, name), name)
    run = freeze(campaign)
    if campaign.horizon:
        Request(**run.request | {"horizon": campaign.horizon})  # Only a forecast takes one.
    return run


def _save(campaign: Campaign) -> None:
    if campaign.pk:
        campaign.archived = lock(campaign).archived
    copied_words = None if campaign.pk else getattr(campaign, "safety_words", None)
    _save_listings(campaign)
    _save_client(campaign)
    campaign.name = campaign.name or campaign.default_name()
    campaign.save()
    if copied_words:
        copied_words.save()


def _save_client(campaign: Campaign) -> None:
    if campaign.client and not campaign.client.pk:
        campaign.client = find_or_save(campaign.client)


def _save_listings(campaign: Campaign) -> None:
    for name in _LISTINGS:
        if (listing := getattr(campaign, name)) and not listing.pk:
            listing.save()


@transaction.atomic
def _set_archived(campaign: Campaign, archived: bool) -> Campaign:
    held = lock(campaign)
    if held.archived != archived:
        held.archived = archived
        held.save(update_fields=["archived"])
        if schedule := getattr(held, "schedule", None):
            next_run_at = schedule.next_after(timezone.now())
            Schedule.objects.filter(pk=schedule.pk).update(next_run_at=next_run_at)
    campaign.refresh_from_db()
    return campaign
