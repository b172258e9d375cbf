from django.db import models
from django.utils import timezone

from webapp.campaigns.models import Campaign
from webapp.jobs.models import Job


class SafetyWords(models.Model):
    """What a campaign's accounts should not have posted, in the syntax of a topic's keywords."""

    campaign = models.OneToOneField(Campaign, models.CASCADE, related_name="safety_words")
    text = models.TextField()

    def __str__(self) -> str:
        return f"Brand-safety words of {self.campaign}"


class Card(models.Model):
    """What a worker found out about one account. It can be dropped and made again at any time."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="cards")
    key = models.CharField(max_length=64)
    """A digest of the account, whose name may be too long for an index."""
    account = models.TextField()
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="cards")
    asked_at = models.DateTimeField(default=timezone.now)

    evidence_mark = models.CharField(max_length=64)
    """Of the data and the words that it was last asked for under."""
    evidence = models.JSONField(null=True)
    """The engine's `Evidence`. It outlasts a change to the roster, which does not affect it."""
    standing_mark = models.CharField(max_length=64)
    """Of the result and the roster that it was last asked for under."""
    standing = models.JSONField(null=True)
    """The engine's `Standing`."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["campaign", "key"], name="one_card")]

    def __str__(self) -> str:
        return f"Card of {self.account}"


class Screening(models.Model):
    """The warnings on all the accounts that a campaign's roster holds or is advised to take."""

    campaign = models.OneToOneField(Campaign, models.CASCADE, related_name="screening")
    seen_run = models.BigIntegerField(default=0)
    seen_revision = models.PositiveIntegerField(default=0)
    seen_review = models.PositiveIntegerField(default=0)
    """The roster's run, revision and reviewed revision when it was last looked at, or 0."""

    mark = models.CharField(max_length=64, blank=True)
    accounts = models.JSONField(default=list)
    """These are what its job was asked for, under the data and words of `mark`."""
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="screenings")
    found = models.JSONField(default=dict)
    """For each account that has warnings, their codes. They stand until a job replaces them."""
    profiles = models.JSONField(default=dict)
    """For each account whose posts show it, the address of its profile."""

    def __str__(self) -> str:
        return f"Warnings for {self.campaign}"
