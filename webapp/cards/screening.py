"""Keeps the warnings on a whole roster fresh, so that nobody has to open every card."""

from contextlib import suppress

from django.db import transaction
from django.db.models import BigIntegerField, F
from django.db.models.functions import Coalesce

from engine.facade.basics import InputError
from engine.facade.cards import outlines_of
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import lock
from webapp.cards.cache import discard
from webapp.cards.material import Basis
from webapp.cards.models import Screening
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import GIVEN_UP, Job
from webapp.jobs.operations import enqueue
from webapp.rosters import advice, ledger
from webapp.rosters.models import Roster


def tend() -> None:
    """Look at each roster that has had a run, a change or new advice since the last look."""
    rosters = Roster.objects.filter(filled=True, campaign__archived=False)
    seen = rosters.filter(
        campaign__screening__seen_run=Coalesce("run", 0, output_field=BigIntegerField()),
        campaign__screening__seen_revision=F("revision"),
        campaign__screening__seen_review=Coalesce("reviewed_revision", 0),
    )
    for campaign in list(Campaign.objects.filter(roster__in=rosters.exclude(pk__in=seen))):
        with suppress(InputError):  # It may have been deleted meanwhile.
            refresh(campaign)


@transaction.atomic
def refresh(campaign: Campaign) -> None:
    """Start a job, unless the last one covers these accounts, this data and these words."""
    campaign = lock(campaign)
    roster, basis = ledger.roster_of(campaign), Basis.of(campaign)
    screening, _ = Screening.objects.get_or_create(campaign=campaign)
    changes: dict[str, object] = {
        "seen_run": roster.run_id or 0,
        "seen_revision": roster.revision,
        "seen_review": roster.reviewed_revision or 0,
    }
    accounts = [entry.account for entry in ledger.held_in(campaign)]
    accounts += [new["account"] for each in advice.stored(roster) for new in each.change["add"]]
    accounts, job = list(dict.fromkeys(accounts)), screening.job
    if not (basis and basis.can_warn):
        discard([job])
        changes |= {"mark": "", "accounts": [], "found": {}, "profiles": {}}
    elif (
        job is None
        or job.state in GIVEN_UP
        or screening.mark != basis.mark
        or not set(accounts) <= set(screening.accounts)
    ):
        discard([job])
        title = f'Looking for warnings on the roster of "{campaign}"'
        job = enqueue(campaign.team, "screen", title, basis.imports)
        changes |= {"mark": basis.mark, "accounts": accounts, "job": job}
    # Not `save`, which would undo what a job has just found.
    Screening.objects.filter(pk=screening.pk).update(**changes)


def job_of(campaign: Campaign) -> Job | None:
    return Job.objects.filter(screenings__campaign=campaign).first()


def screen(attempt: Attempt) -> None:
    row, found, profiles = Screening.objects.filter(job=attempt.job), {}, {}
    if (screening := row.first()) and (basis := Basis.of(screening.campaign)):
        material = basis.material(attempt)
        ids = material.network.accounts.find_each(screening.accounts)
        known = [name for name, each in zip(screening.accounts, ids, strict=True) if each >= 0]
        outlines = outlines_of(material, ids[ids >= 0], attempt.progress)
        for name, outline in zip(known, outlines, strict=True):
            if outline["warnings"]:
                found[name] = outline["warnings"]
            if outline["profile"]:
                profiles[name] = outline["profile"]["link"]
    with attempt.finishing():
        row.update(found=found, profiles=profiles)
