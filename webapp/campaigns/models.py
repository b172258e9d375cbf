from django.db import models
from django.urls import reverse

from webapp.datasets.models import Dataset, Version
from webapp.jobs.models import Job
from webapp.teams.models import Owned
from webapp.topics.models import Topic


class Campaign(Owned):
    """A question that can be asked again. The engine's `Request` checks its settings."""

    name = models.CharField(max_length=200)
    network = models.ForeignKey(Dataset, models.RESTRICT, related_name="campaigns")
    topic = models.ForeignKey(Topic, models.RESTRICT, null=True, blank=True)
    """None means everyone."""
    k = models.PositiveIntegerField()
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
        return self.runs.select_related("job").defer("result").order_by("-pk")


class Run(Owned):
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

    result = models.JSONField(null=True)
    """The engine's `Result.to_dict()`."""
    summary = models.JSONField(default=dict)
    """The few figures that lists show: `reach`, `audience` and `interested_accounts`."""

    def __str__(self) -> str:
        return f"Run {self.pk} of {self.campaign}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def on_generated_data(self) -> bool:
        return any(version and version.dataset.generated for version in (self.network, self.source))
