from datetime import datetime

from django.db import models
from django.urls import reverse

from engine.facade.data import Window
from webapp.datasets.models import Dataset
from webapp.jobs.models import Job
from webapp.teams.models import Owned


class Weighting(models.TextChoices):
    MENTIONS = "mentions", "By how often it mentions the keywords"
    ACCOUNTS = "accounts", "Once, however much it posts"


class WindowFrom(models.TextChoices):
    RUN = "run", "The time of each run"
    NEWEST = "newest", "The newest post"


class Topic(Owned):
    name = models.CharField(max_length=200)
    source = models.ForeignKey(Dataset, models.RESTRICT, related_name="topics")
    """Posts or a log to match the keywords against, or weights, which need no keywords."""
    keywords = models.TextField(blank=True)
    weighting = models.CharField(max_length=20, choices=Weighting, default=Weighting.MENTIONS)
    window_days = models.PositiveIntegerField(null=True, blank=True)
    """Only the posts of so many days count. None means all posts."""
    window_from = models.CharField(max_length=20, choices=WindowFrom, default=WindowFrom.RUN)
    for_posts = models.JSONField(default=dict)
    """While its source is weights, the `keywords` and `window_days` that it had before."""

    job = models.OneToOneField(Job, models.RESTRICT, null=True)
    """Works out the figures on the topic's own page. Each run matches it again for itself."""
    report = models.JSONField(default=dict)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("topic", args=[self.pk])

    def window_at(self, moment: datetime) -> Window | None:
        """The posts that count for a run at this moment. None means all."""
        if self.window_days is None:
            return None
        return Window(self.window_days, moment if self.window_from == WindowFrom.RUN else None)
