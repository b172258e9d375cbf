"""Sending the letters that wait, and trying again when the mail server will not take them.

These jobs have a queue of their own, so that a reset link never waits behind a long run.
"""

import logging
import smtplib
import ssl
import time
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from webapp.logs import without_secrets
from webapp.teams import mail, passwords
from webapp.teams.models import Letter, Team

log = logging.getLogger(__name__)

FIRST_PAUSE = timedelta(seconds=5)
LONGEST_PAUSE = timedelta(minutes=15)
CLAIM = timedelta(minutes=2)
"""After this, a letter whose sender died is due again."""
KEPT = timedelta(days=30)
"""How long owners can see a letter that was given up on."""
_ROUND_SECONDS = 5  # The same process has other chores.
_HEADERS = {"Auto-Submitted": "auto-generated"}
_ABOUT_ONE_LETTER = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


def deliver() -> None:
    """Send what is due, oldest first, over one connection."""
    now = timezone.now()
    old = Letter.objects.filter(Q(give_up_at__lt=now - KEPT) | Q(invitation__expires_at__lt=now))
    if old.exists():  # Looking takes no lock.
        old.delete()
    due = Letter.objects.filter(due_at__lte=now).order_by("pk")
    if not due.exists():
        return
    server = get_connection()
    try:
        if not mail.is_configured():
            raise ConnectionError("SEEDWISE_MAIL_SERVER is not set where the scheduler runs")
        server.open()
    except (OSError, ValueError) as error:
        for letter in due:
            if _claim(letter):
                _put_off(letter, error)
    else:
        _send_round(due, server)
    finally:
        with suppress(OSError):  # What the server has accepted is sent, however it says goodbye.
            server.close()


def unsent(team: Team) -> QuerySet[Letter]:
    """What an owner should know of: letters that have failed, or that nothing has come to send."""
    overdue = Q(due_at__lt=timezone.now() - CLAIM)
    return Letter.objects.filter(overdue | ~Q(problem=""), team=team).order_by("-pk")


def try_again(team: Team) -> None:
    """One more try, at once. Those that have time left go on as if they were new."""
    unsent(team).update(due_at=timezone.now(), tries=0)


def discard(team: Team) -> None:
    unsent(team).delete()


def _send_round(due: QuerySet[Letter], server: BaseEmailBackend) -> None:
    ends = time.monotonic() + _ROUND_SECONDS
    while time.monotonic() < ends and (letter := due.first()):
        if not _claim(letter):
            continue
        message = EmailMessage(letter.subject, _text_of(letter), to=[letter.to], headers=_HEADERS)
        try:
            server.send_messages([message])
        except Exception as error:
            _put_off(letter, error)
            if not isinstance(error, _ABOUT_ONE_LETTER):
                return  # The others get a new connection, in the next round.
        else:
            letter.delete()


def _claim(letter: Letter) -> bool:
    """Of any number of senders that saw the letter due, one succeeds."""
    unchanged = Letter.objects.filter(pk=letter.pk, due_at=letter.due_at)
    return bool(unchanged.update(due_at=timezone.now() + CLAIM))


def _text_of(letter: Letter) -> str:
    """A secret link is made only now, so that nothing but its hash is ever stored."""
    if letter.invitation:
        path = reverse("join", args=[letter.invitation.reissue()])
    elif letter.user and letter.resets_password:
        path = reverse("password-reset", args=[passwords.further_link(letter.user)])
    else:
        return letter.body
    return f"{letter.body}\n\n{mail.absolute(path)}\n"


def _put_off(letter: Letter, error: Exception) -> None:
    problem, is_final = _explain(error)
    again = timezone.now() + min(FIRST_PAUSE * 2 ** min(letter.tries, 20), LONGEST_PAUSE)
    due_at = None if is_final or again > letter.give_up_at else again
    Letter.objects.filter(pk=letter.pk).update(
        due_at=due_at, tries=letter.tries + 1, problem=without_secrets(problem)[:500]
    )
    log.log(
        logging.WARNING if due_at else logging.ERROR,
        "Mail to %s through %s:%s is %s. %s",
        *(letter.to, settings.EMAIL_HOST, settings.EMAIL_PORT),
        *("put off" if due_at else "given up", problem),
    )


def _explain(error: Exception) -> tuple[str, bool]:
    """What went wrong, and whether it lies with the letter itself and so will not pass."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        [(code, words)] = error.recipients.values()
        return f"The mail server refused the address: {_reply(code, words)}", code >= 500
    if isinstance(error, smtplib.SMTPResponseException):
        reply = _reply(error.smtp_code, error.smtp_error)
        if isinstance(error, smtplib.SMTPAuthenticationError):
            return f"The mail server refused Seedwise's user or password: {reply}", False
        is_final = isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500
        return f"The mail server refused: {reply}", is_final
    if isinstance(error, ssl.SSLError):
        return f"No secure connection could be made to the mail server: {error}", False
    if isinstance(error, ValueError):
        return f"An address, or the mail user or password, cannot be used: {error}", True
    return f"The mail server could not be used: {error}", False


def _reply(code: int, words: bytes | str) -> str:
    return f"{code} {words.decode(errors='replace') if isinstance(words, bytes) else words}"
