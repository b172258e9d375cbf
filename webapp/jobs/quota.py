"""The cap on a team's waiting jobs.

It holds for what a request asks for. What schedules, the inbox and other jobs start is bounded by
the team's campaigns and datasets, and has nobody at hand to try again.
"""

from collections.abc import Callable
from contextvars import ContextVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from webapp.jobs.models import Job, State
from webapp.teams.models import Team

MOST_WAITING = 500

_in_request = ContextVar("in_request", default=False)


class QueueFull(Exception):
    """Not an `InputError`: nothing is wrong with what was sent, so no form should drop it."""


def require_room(team: Team) -> None:
    waiting = Job.objects.filter(team=team, state=State.QUEUED)
    if _in_request.get() and waiting.count() >= MOST_WAITING:
        raise QueueFull(
            f"Your team has {MOST_WAITING:,} jobs waiting, which is the most it may have. "
            "Try again once some have run, or cancel some."
        )


class CapWaitingJobs:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        token = _in_request.set(True)
        try:
            return self._get_response(request)
        finally:
            _in_request.reset(token)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, QueueFull):
            return None
        return render(request, "jobs/queue_full.html", {"error": error}, status=429)
