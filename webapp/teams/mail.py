"""Writing mail, where a mail server is configured. `outbox.py` sends it."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import Error, transaction
from django.urls import reverse
from django.utils import timezone

from webapp.teams.models import Letter, Team

log = logging.getLogger(__name__)

USUAL_ADDRESS = "http://127.0.0.1:8000"
USUAL_PATIENCE = timedelta(days=1)
# Control characters too, and the marks that would turn the rest of a subject round.
_GAPS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+")


def is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def absolute(path: str) -> str:
    """A link for use outside a page. It never rests on a request's Host header."""
    return (settings.PUBLIC_URL or _served_address()).rstrip("/") + path


@contextmanager
def writing(about: str) -> Iterator[None]:
    """A letter that cannot be written is dropped, or it would hold up all others for ever."""
    try:
        with transaction.atomic():
            yield
    except Error:
        raise  # The news stays untold, for the next round.
    except Exception:
        log.exception("The mail on %s could not be written", about)


def mail_team(team: Team, subject: str, body: str) -> None:
    """Write to each member who wants campaign mail.

    Call it in the transaction that marks the news as told, so that both happen or neither.
    """
    if not is_configured():
        return
    footer = f"To stop getting this mail, go to {absolute(reverse('account'))}"
    for member in team.memberships.filter(wants_mail=True).select_related("user").order_by("pk"):
        post(team, member.user.email, subject, f"{body.rstrip()}\n\n{footer}\n", user=member.user)


def post(
    team: Team,
    to: str,
    subject: str,
    body: str,
    patience: timedelta = USUAL_PATIENCE,
    **fields: Any,
) -> None:
    """Put a letter in the outbox, which tries to send it for as long as `patience` lasts."""
    subject, now = _GAPS.sub(" ", subject).strip(), timezone.now()
    times = {"due_at": now, "give_up_at": now + patience}
    Letter.objects.create(team=team, to=to, subject=subject, body=body, **times, **fields)


def _served_address() -> str:
    """Where `start` serves, or last served, this data folder."""
    try:
        return settings.LOCK_FILE.read_text().strip() or USUAL_ADDRESS
    except OSError:
        return USUAL_ADDRESS
