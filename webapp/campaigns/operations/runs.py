"""Starting runs. Those of one campaign take turns."""

from django.db import transaction

import engine
from engine.facade.basics import InputError
from engine.facade.questions import Role, settings_for
from webapp.campaigns.listings import parse_new
from webapp.campaigns.models import Campaign, Listing, Run, Trigger
from webapp.campaigns.snapshot import AUDIENCE, freeze, inputs_of
from webapp.campaigns.terms import check_at_once
from webapp.jobs.models import ACTIVE
from webapp.jobs.operations import enqueue

_REPEATED = ("filters", "commitments", "scored", "request", "switch_threshold", "caveats")


def start_run(campaign: Campaign) -> Run:
    """Run a campaign on its newest data, or give the run that is doing just that already."""
    refuse_archived(campaign)
    run = freeze(campaign)
    with transaction.atomic():
        campaign = lock(campaign)
        under_way = campaign.history().filter(job__state__in=ACTIVE).first()
        if under_way and inputs_of(under_way) == inputs_of(run):
            return under_way
        return launch(campaign, run)


def score_list(basis: Run, listing: Listing) -> Run:
    """Judge the analyst's own list on the data, model and fees of an earlier run.

    Our list beside it keeps to that run's lists and filters, and to the roster as it is now.
    """
    refuse_archived(basis.campaign)
    if pruned := why_pruned(basis):
        raise InputError(f"{pruned} Run the campaign again, and score your list from that result.")
    run = _on_the_data_of(basis)
    limited = _with_the_limits_of(basis)
    for name in (*Run.LIMITS, "filters"):
        setattr(run, name, getattr(limited, name))
    run.commitments = basis.campaign.commitments()
    parse_new(listing, "list")
    run.scored = listing
    # The engine takes the size or the budget from the list.
    aim = settings_for(Role.AIM)
    run.request = basis.request | {name: each.default for name, each in aim.items()} | {"k": 1}
    check_at_once(run)
    with transaction.atomic():
        listing.save()
        run.scored = listing
        return launch(lock(basis.campaign), run)


@transaction.atomic
def repeat_run(run: Run) -> Run:
    """Compute a result again from its frozen settings, or give the repeat that is under way."""
    campaign = lock(run.campaign)
    refuse_archived(campaign)
    original = Run.objects.defer("result").get(pk=run.repeat_of_id or run.pk)
    if not original.job.done:
        raise InputError("This run has no result to repeat. Run the campaign instead.")
    if pruned := why_pruned(original):
        raise InputError(f"This run can't be repeated. {pruned}")
    if under_way := campaign.under_way().filter(repeat_of=original).first():
        return under_way
    repeat = _on_the_data_of(original)
    for name in (*Run.LIMITS, *_REPEATED):
        setattr(repeat, name, getattr(original, name))
    repeat.trigger, repeat.repeat_of = Trigger.REPEAT, original
    return launch(campaign, repeat)


def why_pruned(run: Run) -> str:
    """A sentence if some of the run's data is no longer kept, and else nothing."""
    return " ".join(
        f'Version {version.number} of "{version.dataset}" was pruned, so its files are gone.'
        for version in run.versions
        if not version.kept_copy()
    )


def refuse_archived(campaign: Campaign) -> None:
    if campaign.archived:
        raise InputError("This campaign is archived. Restore it first.")


def lock(campaign: Campaign) -> Campaign:
    """The campaign as it is now, held until the transaction ends.

    Rows that refer to it can still be added meanwhile, as a worker that ends a run must.
    """
    if held := Campaign.objects.select_for_update(no_key=True).filter(pk=campaign.pk).first():
        return held
    raise InputError("This campaign has just been deleted.")


def launch(campaign: Campaign, run: Run) -> Run:
    """Queue a frozen run behind its imports and the campaign's other runs. Hold the `lock`."""
    refuse_archived(campaign)  # Every kind of run comes this way.
    ahead = [each.job for each in run.versions] + [each.job for each in campaign.under_way()]
    doing = "Repeating a run of" if run.repeat_of else "Running"
    doing = "Scoring a list for" if run.scored else doing
    doing = "Trying other settings for" if run.what_if else doing
    run.campaign = campaign
    run.mail_due = run.in_history
    run.job = enqueue(campaign.team, "run", f'{doing} "{campaign}"', after=ahead)
    run.save()
    return run


def _with_the_limits_of(basis: Run) -> Run:
    """Release 1.0.0 gave a score no lists of its own, so those of the result before it stand in."""
    first = basis.repeat_of or basis
    has_own = first.filters or any(getattr(first, f"{name}_id") for name in Run.LIMITS)
    if not first.scored_id or has_own or "our_reach" in first.summary:
        return basis
    return basis.campaign.results().filter(pk__lt=first.pk).first() or basis


def _on_the_data_of(basis: Run) -> Run:
    shared = {name: getattr(basis, name) for name in ("team", "network", *AUDIENCE, *Run.FEES)}
    for role in ("network", "source"):
        if version := shared[role]:
            shared[role] = version.kept_copy() or version
    return Run(engine_version=engine.__version__, **shared)
