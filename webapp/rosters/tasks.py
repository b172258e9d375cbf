"""A roster is reviewed with each run, and by a job of its own after a person has changed it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from django.db import transaction
from django.db.models import F

from engine.facade.basics import Cancelled, InputError
from engine.facade.results import Result
from engine.facade.rosters import Review
from webapp.campaigns.loading import Loaded, load
from webapp.campaigns.models import Run
from webapp.campaigns.operations.runs import why_pruned
from webapp.campaigns.tasks import follows_runs
from webapp.celery import app
from webapp.jobs.attempt import Attempt
from webapp.jobs.runner import handles
from webapp.rosters import advice, ledger, reviewing
from webapp.rosters.mail import mail_news
from webapp.rosters.models import Entry, Roster
from webapp.rosters.names import blocked_among
from webapp.rosters.reviewing import Seen


def tend() -> None:
    """Ask for the reviews that nobody has, as after an upgrade or a full queue, and write mail."""
    due = Roster.objects.filter(filled=True, campaign__archived=False)
    due = due.filter(asked_revision__lt=F("revision")).exclude(reviewed_revision=F("revision"))
    for campaign_id in list(due.values_list("campaign", flat=True)):
        with suppress(InputError), transaction.atomic():
            roster = ledger.locked(campaign_id)
            if roster.asked_revision < roster.revision:
                ledger.ask_for_review(roster)
                roster.save()
    mail_news()


app.task(name="tend-rosters")(tend)


@follows_runs
def review_after(run: Run, loaded: Loaded, result: Result, attempt: Attempt) -> Callable[[], None]:
    if run.scored_id or run.repeat_of_id:
        return lambda: None
    try:
        with transaction.atomic():
            roster = ledger.locked(run.campaign_id)
            seen = Seen.of(roster)
    except InputError as error:
        raise Cancelled from error
    if run.what_if:
        seen = replace(seen, commitments=run.commitments, has_vacancy=False, proposed=[])
    elif not roster.filled:
        seen = replace(seen, accounts=seen.accounts + _not_refused(run, roster))
    found = None
    with suppress(InputError):  # The result is good without it, and its own job will say why.
        found = reviewing.measure(seen, run, loaded, result, attempt.progress)
    if run.what_if:
        run.summary["roster"] = found and _reached(found)
        return lambda: None
    return lambda: _store_after(run, seen, found)


def _reached(found: Review) -> dict[str, Any]:
    heads = found["heads"]
    return {"reach": found["planned"], "heads": heads and heads["planned"]}


def _not_refused(run: Run, roster: Roster) -> list[str]:
    """Those of the first result that are new to the roster. Some may have been blocked since."""
    known = set(roster.campaign.entries.filter(removed=False).values_list("account", flat=True))
    new = [Entry(account=m["account"], label=m["label"]) for m in ledger.members_of(run)]
    blocked = roster.team.do_not_contact.values_list("name", flat=True)
    known |= {entry.account for entry in blocked_among(new, blocked)}
    return [entry.account for entry in new if entry.account not in known]


def _store_after(run: Run, seen: Seen, found: Review | None) -> None:
    roster = ledger.locked(run.campaign_id)
    is_first = not roster.filled
    if is_first:
        roster.filled, new = True, set(_not_refused(run, roster))
        members = found["members"] if found else ledger.members_of(run)
        why = "Suggested by the first result"
        ledger.put_on(roster.campaign, [m for m in members if m["account"] in new], "", why)
    if found is None or roster.revision != seen.revision:
        roster.revision += 1  # `tend` asks for the review, once this run counts as a result.
        roster.save()
        return
    raised = reviewing.store(roster, run, found)
    standing = advice.standing(roster)
    adopted = reviewing.adopt_automatically(roster, after_run=True)
    verdict = standing[-1].kind if standing else "filled" if is_first else "keep"
    run.summary["roster"] = {
        "verdict": verdict,
        "gain": standing[-1].change["gain"]["share"] if standing else None,
        "adopted": adopted is not None,
        **_reached(found),
    }
    if news := adopted or (raised[-1] if raised else None):
        roster.news = {"proposal": asdict(news), "adopted": adopted is not None}
        roster.save(update_fields=["news"])


@handles("review", despite_failures=True)
def review_roster(attempt: Attempt) -> None:
    wanted = Roster.objects.filter(job=attempt.job).exclude(reviewed_revision=F("revision"))
    if not (roster := wanted.first()) or not (run := roster.campaign.latest_result()):
        with attempt.finishing():
            return
    if pruned := why_pruned(run):
        raise InputError(f"{pruned} Run the campaign again.")
    seen = Seen.of(roster)
    for role in ("network", "source"):
        if version := getattr(run, role):
            setattr(run, role, version.kept_copy())
    assert run.result
    loaded, result = load(run, attempt), Result.from_dict(run.result)
    found = reviewing.measure(seen, run, loaded, result, attempt.progress)
    with attempt.finishing():
        roster = ledger.locked(run.campaign_id)
        # Otherwise a later job, or the later run itself, reviews the roster.
        if roster.revision == seen.revision and roster.campaign.latest_result() == run:
            reviewing.store(roster, run, found)
            reviewing.adopt_automatically(roster, after_run=False)
