from django.db import models

from webapp.teams.models import Owned


class State(models.TextChoices):
    QUEUED = "queued", "Waiting"
    RUNNING = "running", "Working"
    DONE = "done", "Ready"
    FAILED = "failed", "Failed"
    CANCELLED = "cancelled", "Cancelled"


ACTIVE = (State.QUEUED, State.RUNNING)
GIVEN_UP = (State.FAILED, State.CANCELLED)


class Job(Owned):
    """One piece of background work. Every change of state is a conditional UPDATE."""

    kind = models.CharField(max_length=40)
    title = models.CharField(max_length=300)
    """What the work is, as the subject of a sentence: 'Reading "Enron"'."""
    waits_for = models.ManyToManyField("self", symmetrical=False, related_name="followers")

    state = models.CharField(max_length=20, choices=State, default=State.QUEUED, db_index=True)
    stage = models.CharField(max_length=200, blank=True)
    share_done = models.FloatField(null=True)
    error = models.TextField(blank=True)

    attempt = models.PositiveIntegerField(default=0)
    """Counts claims. A worker may write only while this is the number that it claimed."""
    losses = models.PositiveIntegerField(default=0)
    """Counts attempts whose worker died or fell silent."""
    outages = models.PositiveIntegerField(default=0)
    """Counts attempts that the database broke off."""
    worker = models.CharField(max_length=100, null=True)  # noqa: DJ001, as nulls never clash
    process = models.PositiveIntegerField(null=True)
    """The latest attempt's worker, and the id of the child process that it ran in."""

    sent_at = models.DateTimeField(null=True)
    """None while a job stands aside: no worker takes it until `send` or the next sweep."""
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    missed_at = models.DateTimeField(null=True)
    """When a sweep found the heartbeat late. The next heartbeat clears it."""
    ended_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["team", "started_at"], name="job_last_served")]
        constraints = [
            # A job that brings down a whole worker takes its neighbours with it. Kept apart from
            # then on, they lose one attempt to it and no more.
            models.UniqueConstraint(
                fields=["worker"],
                condition=models.Q(state=State.RUNNING, losses__gt=0),
                name="job_suspects_run_apart",
            )
        ]

    def __str__(self) -> str:
        return f"job {self.pk} ({self.kind})"

    @property
    def active(self) -> bool:
        return self.state in ACTIVE

    @property
    def done(self) -> bool:
        return self.state == State.DONE

    @property
    def percent(self) -> int | None:
        return None if self.share_done is None else round(100 * self.share_done)

    def why_missing(self) -> str:
        """What to tell those who needed this job, after it gave up."""
        return f"{self.title} did not finish. {self.error or 'It was cancelled.'}"

    def awaited(self) -> "Job | None":
        """The unfinished job that holds this one up."""
        return self.waits_for.filter(state__in=ACTIVE).order_by("pk").first()
