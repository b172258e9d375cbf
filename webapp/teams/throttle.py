"""How many wrong passwords django-axes lets through."""

from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.utils import timezone

MOST_FOR_AN_ACCOUNT = 5
MOST_FROM_AN_ADDRESS = 50


def failure_limit(request: Any, credentials: Any) -> int:
    """The limit for one account at one address: none are left to an address that tries many.

    Axes can count by address too, but only against the same limit, which an office would share.
    """
    recent = AccessAttempt.objects.filter(
        ip_address=request.axes_ip_address,
        attempt_time__gt=timezone.now() - settings.AXES_COOLOFF_TIME,
    )
    failures = recent.aggregate(all=Sum("failures_since_start"))["all"] or 0
    return 0 if failures >= MOST_FROM_AN_ADDRESS else MOST_FOR_AN_ACCOUNT
