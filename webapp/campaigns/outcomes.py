"""Finding the forecasts that newer data may settle, and storing what became of them."""

from typing import Any

from django.db import transaction
from django.db.models import Exists, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.db.models.fields.json import KT
from django.db.models.functions import Cast

from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.tally import Tally, Uncountable
from webapp.datasets.models import GOOD, Version
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import ACTIVE, Job
from webapp.jobs.operations import enqueue

_IN_USE = Version.objects.filter(GOOD)


def seek() -> None:
    """Start a job for each campaign with a forecast that a newer version may settle."""
    _withdraw()
    for pk in set(_unsettled().values_list("campaign", flat=True)):
        with transaction.atomic():
            if campaign := Campaign.objects.select_for_update().filter(pk=pk).first():
                _start(campaign)


def _withdraw() -> None:
    """Take back each count that was made in data that has since been set aside, and look anew."""

    def set_aside(role: str) -> Exists:
        dataset, number = OuterRef(f"{role}__dataset"), OuterRef(f"{role}_counted")
        return Exists(Version.objects.filter(dataset=dataset, number=number, set_aside=True))

    counted = Run.objects.filter(outcome__isnull=False).annotate(
        network_counted=Cast(KT("outcome__version"), IntegerField()),
        source_counted=Cast(KT("outcome__source_version"), IntegerField()),
    )
    void = counted.filter(set_aside("network") | set_aside("source"))
    idle = void.exclude(outcome_job__state__in=ACTIVE)
    for pk, number in idle.values_list("pk", "network_counted"):
        Run.objects.filter(pk=pk).update(
            outcome=None, outcome_job=None, network_sought=number - 1, source_sought=None
        )


def _unsettled() -> QuerySet[Run]:
    def newer(role: str) -> Exists:
        dataset, sought = OuterRef(f"{role}__dataset"), OuterRef(f"{role}_sought")
        return Exists(_IN_USE.filter(dataset=dataset, number__gt=sought))

    for_network = Q(newer("network"), network_sought__isnull=False)
    for_topic = Q(newer("source"), source_sought__isnull=False)
    return Run.objects.filter(for_network | for_topic).exclude(outcome_job__state__in=ACTIVE)


def _start(campaign: Campaign) -> None:
    """Each version is looked into once for a run, so a job that fails is not started again."""
    newest = _IN_USE.filter(dataset=OuterRef("source__dataset")).order_by("-number")
    unsettled = _unsettled().filter(campaign=campaign).select_related("network").defer("result")
    runs = list(unsettled.annotate(newest_source=Subquery(newest.values("number")[:1])))
    if not runs:
        return
    job = enqueue(campaign.team, "outcome", f'Counting who reacted to "{campaign}"')
    for run in runs:
        # A count that waited only for its topic's posts is made again where it was made before.
        passed = run.outcome["version"] - 1 if run.outcome else run.network_sought
        versions = _IN_USE.filter(dataset=run.network.dataset_id, number__gt=passed)
        numbers = dict(versions.values_list("job", "number"))
        job.waits_for.add(*numbers)  # which keeps them from being pruned meanwhile
        Run.objects.filter(pk=run.pk).update(
            outcome_job=job,
            network_sought=run.network_sought and max([run.network_sought, *numbers.values()]),
            source_sought=run.source_sought and run.newest_source,
        )
    spent = Job.objects.filter(team=campaign.team, kind="outcome", counted_runs=None)
    spent.exclude(state__in=ACTIVE).delete()


def count(attempt: Attempt) -> None:
    """Oldest version first, since a later one may have replaced the data that covered a horizon."""
    settled: set[int] = set()
    for version in _IN_USE.filter(job__followers=attempt.job).order_by("number"):
        tally = Tally(version, attempt)
        runs = attempt.job.counted_runs.exclude(pk__in=settled).filter(
            network__dataset=version.dataset_id, network__number__lt=version.number
        )
        for run in runs.defer("result").order_by("pk"):
            if run.outcome and run.outcome["version"] > version.number:
                continue
            attempt.progress("Counting who reacted", None)
            fields = _fields(run, tally)
            with attempt.holding():
                Run.objects.filter(pk=run.pk).update(**fields)
            if "network_sought" in fields:
                settled.add(run.pk)
    with attempt.finishing():
        pass  # Each run was written as it was counted.


def _fields(run: Run, tally: Tally) -> dict[str, Any]:
    try:
        found = tally.count(run)
    except Uncountable as problem:
        return {"outcome_problem": str(problem)}
    fields: dict[str, Any] = {"outcome_problem": ""}
    if found:
        fields |= {"outcome": found.outcome, "source_sought": found.stale_source}
        if found.complete:
            fields["network_sought"] = None
    return fields
