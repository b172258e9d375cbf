"""Sending mail, where a mail server is configured."""

import logging
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.urls import reverse

from webapp.teams.models import Team

logger = logging.getLogger(__name__)

USUAL_ADDRESS = "http://127.0.0.1:8000"
# Control characters too, and the marks that would turn the rest of a subject round.
_GAPS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+")

outbox = ThreadPoolExecutor(1, "mail")
"""Sends in turn, outside the request, so that an answer's time does not tell whether mail went."""


def is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def absolute(path: str) -> str:
    """A link for use outside a page. It never rests on a request's Host header."""
    return (settings.PUBLIC_URL or _served_address()).rstrip("/") + path


def mail_team(team: Team, subject: str, body: str) -> None:
    """Write to each member who wants campaign mail."""
    if not is_configured():
        return
    readers = team.memberships.filter(wants_mail=True).order_by("pk")
    footer = f"To stop getting this mail, go to {absolute(reverse('account'))}"
    send(readers.values_list("user__email", flat=True), subject, f"{body.rstrip()}\n\n{footer}\n")


def send(addresses: Iterable[str], subject: str, body: str) -> None:
    """Send each address its own copy. A failure is logged, and must not fail the caller's work."""
    subject = _GAPS.sub(" ", subject).strip()
    headers = {"Auto-Submitted": "auto-generated"}
    try:
        messages = [EmailMessage(subject, body, to=[to], headers=headers) for to in addresses]
        if not messages:
            return
        with get_connection() as connection:
            for message in messages:
                try:
                    connection.send_messages([message])
                except (SMTPRecipientsRefused, SMTPDataError, ValueError) as error:
                    logger.error("Mail to %s was refused: %s", message.to[0], error)
    except Exception as error:
        server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
        logger.error("Mail could not be sent through %s: %r", server, error)


def _served_address() -> str:
    """Where `start` serves, or last served, this data folder."""
    try:
        return settings.LOCK_FILE.read_text().strip() or USUAL_ADDRESS
    except OSError:
        return USUAL_ADDRESS
