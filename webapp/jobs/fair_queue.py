"""Which job a free worker takes next."""

from django.db.models import Count, Exists, F, Min, OuterRef, QuerySet, Subquery

from webapp.jobs.models import ACTIVE, Job, State
from webapp.teams.models import Team


def ready() -> QuerySet[Job]:
    """The jobs that lack only a worker."""
    ahead = Job.waits_for.through.objects.filter(from_job=OuterRef("pk"), to_job__state__in=ACTIVE)
    return Job.objects.filter(~Exists(ahead), state=State.QUEUED, sent_at__isnull=False)


def next_job(worker: str | None) -> int | None:
    """The oldest job of the team with least running, and of those the longest unserved."""
    jobs, running = ready(), Job.objects.filter(state=State.RUNNING)
    if worker and running.filter(worker=worker, losses__gt=0).exists():
        jobs = jobs.filter(losses=0)  # See the constraint on `Job`.
    oldest = dict(jobs.values_list("team").annotate(Min("pk")))
    if not oldest:
        return None
    busy = dict(running.values_list("team").annotate(Count("pk")))
    starts = Job.objects.filter(team=OuterRef("pk"), started_at__isnull=False)
    last_start = Subquery(starts.order_by("-started_at").values("started_at")[:1])
    teams = (
        Team.objects.filter(pk__in=oldest)
        .annotate(served=last_start)
        .order_by(F("served").asc(nulls_first=True), "pk")
        .values_list("pk", flat=True)
    )
    team = min(teams, key=lambda team: busy.get(team, 0), default=None)
    return oldest.get(team)
