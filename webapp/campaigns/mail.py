"""Telling the team of a failure that nobody was watching.

The tick looks for runs that have ended, and so it also finds those that the sweeper ended.
"""

import re
from calendar import month_abbr, month_name

from django.db import transaction
from django.template.loader import render_to_string

from webapp.campaigns.models import UNATTENDED, Run
from webapp.jobs.models import ACTIVE, State
from webapp.teams.mail import absolute, mail_team, writing

_FIGURES = re.compile(rf"\d[\d,.]*|\b(?:{'|'.join([*month_name[1:], *month_abbr[1:]])})\b")


def mail_failures() -> None:
    ended = Run.objects.filter(mail_due=True).exclude(job__state__in=ACTIVE)
    for run in ended.select_related("job", "campaign").defer("result").order_by("pk"):
        with transaction.atomic():
            if Run.objects.filter(pk=run.pk, mail_due=True).update(mail_due=False):
                with writing(f"run {run.pk}"):
                    _tell(run)


def _tell(run: Run) -> None:
    if run.unattended and run.job.state == State.FAILED and not _told_already(run):
        context = {"run": run, "link": absolute(run.get_absolute_url())}
        body = render_to_string("mail/failure.txt", context)
        mail_team(run.team, f'"{run.campaign}" could not run', body)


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
