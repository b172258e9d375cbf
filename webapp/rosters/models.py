from django.db import models
from django.utils import timezone

from webapp.campaigns.models import Campaign, Run
from webapp.jobs.models import GIVEN_UP, Job
from webapp.teams.models import Owned, Team


class Status(models.TextChoices):
    SUGGESTED = "suggested", "Suggested"
    CONTACTED = "contacted", "Contacted"
    SIGNED = "signed", "Signed"
    DECLINED = "declined", "Declined"
    RULED_OUT = "ruled_out", "Ruled out"


HELD = (Status.SUGGESTED, Status.CONTACTED, Status.SIGNED)
"""The accounts that make up the list. The others are kept so that they are not offered again."""


class Roster(Owned):
    """How a campaign's entries stand. Whatever changes them holds this row's lock."""

    campaign = models.OneToOneField(Campaign, models.CASCADE, related_name="roster")
    filled = models.BooleanField(default=False)
    """Whether a first result has given it its accounts."""
    adopts_automatically = models.BooleanField(default=False)
    columns = models.JSONField(null=True)
    """The columns of the accounts table to show and export. None means the usual ones."""
    has_vacancy = models.BooleanField(default=False)
    """Whether someone has dropped out since the list was last made whole."""
    settings_mark = models.CharField(max_length=64, blank=True)
    """Of the settings that the list was accepted under. Advice under others awaits a person."""

    revision = models.PositiveIntegerField(default=0)
    """Counts the changes that outdate a review. A note, or contacting someone, does not."""
    asked_revision = models.PositiveIntegerField(default=0)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="rosters")
    """The last review that was asked for outside a run, and the revision that it was for."""

    reviewed_revision = models.PositiveIntegerField(null=True)
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    """The result on whose data and settings it was last reviewed."""
    figures = models.JSONField(null=True)
    """The engine's `Review`, without its members and proposals."""
    advice = models.JSONField(default=list)
    """The fields of each `Proposal`. Read them through `advice.proposals`."""
    news = models.JSONField(null=True)
    """A `proposal` that a run raised, and whether it was `adopted`, until the team is mailed."""

    def __str__(self) -> str:
        return f"Roster of {self.campaign}"

    @property
    def currency(self) -> str:
        """The one chosen for the campaign, or else that of its fees."""
        return self.campaign.currency or (self.run.summary.get("currency", "") if self.run else "")

    @property
    def is_current(self) -> bool:
        """Whether its figures and advice are about the entries as they are now."""
        return self.reviewed_revision == self.revision

    @property
    def problem(self) -> str:
        """Why it has no current review, if none is on its way."""
        if self.is_current or not self.filled:
            return ""
        if self.campaign.archived:
            return "The campaign is archived, so its roster is not being checked."
        if self.job and self.asked_revision == self.revision and self.job.state in GIVEN_UP:
            return self.job.why_missing()
        return ""

    @property
    def is_being_checked(self) -> bool:
        return self.filled and not self.is_current and not self.problem


class Entry(models.Model):
    """One account on a campaign's roster."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="entries")
    account = models.TextField()
    status = models.CharField(max_length=20, choices=Status, default=Status.SUGGESTED)
    fee = models.FloatField(null=True)
    """As agreed. Signing without one agrees to the listed fee."""
    note = models.TextField(blank=True)
    changed_by = models.CharField(max_length=254, blank=True)
    """An email address, which outlives its user. Empty means Seedwise itself."""
    changed_at = models.DateTimeField(default=timezone.now)
    position = models.PositiveIntegerField()
    removed = models.BooleanField(default=False)
    """An adopted proposal took it off. The row keeps its note and fee in case it comes back."""

    # The rest is copied from the network at each review, so that pages and exports need no file.
    label = models.TextField(blank=True)
    in_network = models.BooleanField(default=True)
    listed_fee = models.FloatField(null=True)
    added = models.FloatField(null=True)
    """The reach that it adds to the held accounts above it."""
    details = models.JSONField(default=list)
    """The title and value of each of its columns in the accounts table."""

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return self.label or self.account

    @property
    def is_held(self) -> bool:
        return not self.removed and self.status in HELD

    @property
    def is_signed(self) -> bool:
        return self.status == Status.SIGNED

    @property
    def price(self) -> float | None:
        return self.listed_fee if self.fee is None else self.fee


class Event(models.Model):
    """A line of a roster's log."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="roster_events")
    entry = models.ForeignKey(Entry, models.CASCADE, null=True, related_name="events")
    text = models.TextField()
    by = models.CharField(max_length=254, blank=True)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text


class Blocked(Owned):
    """A name on a team's do-not-contact list. It stands for any account with that id or label."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="do_not_contact")
    name = models.TextField()
    reason = models.TextField(blank=True)
    added_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
