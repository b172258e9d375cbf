"""Telling the team of a switch, or of a failure that nobody was watching.

The tick looks for runs that have ended, and so it also finds those that the sweeper ended.
"""

import logging
import re
from calendar import month_abbr, month_name

from django.template.loader import render_to_string

from engine.facade.results import BURST, MEANING
from webapp.campaigns import advice, forecasts
from webapp.campaigns.models import UNATTENDED, Run
from webapp.jobs.models import ACTIVE, State
from webapp.teams.mail import absolute, mail_team

log = logging.getLogger(__name__)

_NAMES_LISTED = 10
_FIGURES = re.compile(rf"\d[\d,.]*|\b(?:{'|'.join([*month_name[1:], *month_abbr[1:]])})\b")


def mail_news() -> None:
    ended = Run.objects.filter(mail_due=True).exclude(job__state__in=ACTIVE)
    for run in ended.select_related("job", "campaign").defer("result").order_by("pk"):
        # Claimed first, since a mail that is sent twice cannot be taken back.
        if Run.objects.filter(pk=run.pk, mail_due=True).update(mail_due=False):
            try:
                _tell(run)
            except Exception:
                log.exception("The mail on run %s could not be written", run.pk)


def _tell(run: Run) -> None:
    context = {"run": run, "link": absolute(run.get_absolute_url())}
    if run.advises_change:
        words = {
            "sentence": advice.sentence(run),
            "grounds": advice.grounds(run),
            "forecast": _forecast(run),
            **advice.movers(run, _NAMES_LISTED),
        }
        body = render_to_string("mail/switch.txt", context | words)
        mail_team(run.team, f'Time to switch the list of "{run.campaign}"', body)
    elif run.unattended and run.job.state == State.FAILED and not _told_already(run):
        body = render_to_string("mail/failure.txt", context)
        mail_team(run.team, f'"{run.campaign}" could not run', body)


def _forecast(run: Run) -> list[str]:
    """What the result's page says first, a paragraph each."""
    if not (forecast := run.summary.get("forecast")):
        return []
    whom = f"the new list of {run.summary['size']:,}"
    expected = forecasts.expectation(forecast, forecast, whom, run.topic_name)
    paragraphs = [
        f"{expected} {MEANING}",
        BURST if forecast["burst"] else "",
        run.summary["backtest"],
    ]
    return [each for each in paragraphs if each]


def _told_already(run: Run) -> bool:
    """Whether it failed this way since its last result. Dates and counts may have moved on."""
    earlier = run.campaign.history().filter(pk__lt=run.pk)
    if result := earlier.filter(job__state=State.DONE).first():
        earlier = earlier.filter(pk__gt=result.pk)
    told = earlier.filter(job__state=State.FAILED, trigger__in=UNATTENDED)
    gist = _FIGURES.sub("", run.job.error)
    return any(
        _FIGURES.sub("", error) == gist for error in told.values_list("job__error", flat=True)
    )
