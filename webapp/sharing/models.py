from django.db import models
from django.utils import timezone

from webapp.campaigns.models import Campaign
from webapp.teams.models import Link, Owned

LONGEST_LABEL = 100
USUAL_DAYS, MOST_DAYS = 30, 365


class ShareLink(Owned, Link):
    """Shows its campaign's roster to whoever has it, any number of times, until it expires."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="share_links")
    label = models.CharField(max_length=LONGEST_LABEL, blank=True)
    """Whom it is for. Only the team sees it."""
    shows_fees = models.BooleanField(default=False)
    shows_notes = models.BooleanField(default=False)
    last_opened_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.label or "Link"

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()
