from django.db import models
from django.urls import reverse

from webapp.datasets.models import Dataset, Upload, Version
from webapp.jobs.models import Job
from webapp.teams.models import Owned
from webapp.topics.models import Topic

STANDARD = 0.95
"""The share that the usual effort tries to prove."""


class Listing(Owned):
    """Accounts, or accounts with fees, as they were pasted and uploaded. It never changes."""

    text = models.TextField(blank=True)
    upload = models.ForeignKey(Upload, models.RESTRICT, null=True, related_name="listings")

    def __str__(self) -> str:
        return self.upload.name if self.upload else "Pasted accounts"

    @property
    def size(self) -> int:
        return len(self.text) + (self.upload.size if self.upload else 0)


class Conditions(models.Model):
    """What is said about particular accounts. A run has its own copy of its campaign's."""

    LIMITS = ("include", "exclude", "candidates")
    FEES = ("fees", "default_fee", "ignore_fees")

    include = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    exclude = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    candidates = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    fees = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    """None means the network's own fees, if it has any."""
    default_fee = models.FloatField(null=True)
    ignore_fees = models.BooleanField(default=False)

    class Meta:
        abstract = True


class Campaign(Owned, Conditions):
    """A question that can be asked again. The engine's `Request` checks its settings."""

    name = models.CharField(max_length=200)
    network = models.ForeignKey(Dataset, models.RESTRICT, related_name="campaigns")
    topic = models.ForeignKey(Topic, models.RESTRICT, null=True, blank=True)
    """None means everyone."""
    k = models.PositiveIntegerField(null=True)
    """With a budget or a goal, an optional limit."""
    budget = models.FloatField(null=True)
    goal = models.CharField(max_length=40, blank=True)
    prove = models.FloatField(default=STANDARD)
    model = models.CharField(max_length=20, default="ic")
    probabilities = models.CharField(max_length=60, blank=True)
    """Empty means the network's own rule."""
    algorithm = models.CharField(max_length=20, default="dssa")
    epsilon = models.FloatField(default=0.1)
    delta = models.FloatField(null=True, blank=True)
    random_seed = models.BigIntegerField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("campaign", args=[self.pk])

    def default_name(self) -> str:
        return f"{self.topic or 'Everyone'} in {self.network}"[:200]

    def history(self) -> "models.QuerySet[Run]":
        """Its runs, newest first, without their results, which can be megabytes."""
        return self._listed().filter(scored=None)

    def scores(self) -> "models.QuerySet[Run]":
        """The runs that judged a list of the analyst's own."""
        return self._listed().exclude(scored=None)

    def _listed(self) -> "models.QuerySet[Run]":
        return self.runs.select_related("job", "network__dataset").defer("result").order_by("-pk")


class Run(Owned, Conditions):
    """A frozen copy of all that decides a result, and then that result."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="runs")
    job = models.OneToOneField(Job, models.RESTRICT)

    request = models.JSONField()
    """The fields of the engine's `Request`, the random seed among them."""
    network = models.ForeignKey(Version, models.RESTRICT, related_name="+")
    source = models.ForeignKey(Version, models.RESTRICT, null=True, related_name="+")
    """The topic's posts or weights. None means everyone."""
    topic_name = models.CharField(max_length=200, blank=True)
    keywords = models.TextField(blank=True)
    weighting = models.CharField(max_length=20, blank=True)
    scored = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    """The analyst's own list, if the run judges one instead of choosing."""

    result = models.JSONField(null=True)
    """The engine's `Result.to_dict()`."""
    summary = models.JSONField(default=dict)
    """What lists show (`size`, `reach`, `audience`), and what pages need beside the result."""

    def __str__(self) -> str:
        return f"Run {self.pk} of {self.campaign}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def on_generated_data(self) -> bool:
        return any(version and version.dataset.generated for version in (self.network, self.source))
