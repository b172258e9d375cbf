"""A run, from its frozen settings to its result, and the other work that campaigns need."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import engine
from engine.facade.basics import Cancelled, InputError, Note, dump_notes, load_notes
from engine.facade.results import Result, doubts_in, in_brief
from engine.facade.runs import plan, score
from webapp.campaigns import outcomes
from webapp.campaigns.advice import advice_for
from webapp.campaigns.loading import Loaded, load
from webapp.campaigns.models import Run
from webapp.campaigns.scheduler import tick
from webapp.campaigns.snapshot import passed_over, settle_rule
from webapp.celery import app
from webapp.jobs.attempt import Attempt
from webapp.jobs.runner import handles

_IN_SUMMARY = ("reach", "low", "high", "horizon", "start", "end", "burst")
_WRITTEN = ("request", "result", "summary", "advice", "network_sought", "engine_version")

Follower = Callable[[Run, Loaded, Result, Attempt], Callable[[], None]]
_followers: list[Follower] = []

handles("outcome")(outcomes.count)


def follows_runs(follower: Follower) -> Follower:
    """Register work that another app does on each result, while the run's data is at hand.

    What it returns is called in the transaction that stores the result.
    """
    _followers.append(follower)
    return follower


def start_what_is_due() -> None:
    tick()
    outcomes.seek()


app.task(name="tick")(start_what_is_due)


@handles("run", despite_failures=True)
def run_campaign(attempt: Attempt) -> None:
    run = Run.objects.filter(job=attempt.job).first()
    if run is None:  # Its campaign was deleted.
        raise Cancelled
    _fall_back(run, attempt)
    loaded = load(run, attempt)
    network, bound = loaded.network, loaded.under(run.commitments)
    request, terms = bound.request, bound.terms
    if loaded.scored is None:
        result = plan(network, request, terms, attempt.progress)
    else:
        result = score(network, loaded.scored, request, terms, attempt.progress)

    if result.forecast and not request.horizon:  # Its network was still being read.
        run.request["horizon"] = result.forecast["horizon"]
    attempt.confirm()
    run.advice = advice_for(run, network, request, terms, result, attempt.progress)

    caveats = [Note("newer_data_unused", text, "warning") for text in run.caveats]
    doubts = doubts_in([*result.notes, *loaded.notes])
    warnings = [*doubts, *caveats, *loaded.warnings, *bound.notes]
    notes = [*warnings, *result.notes, *loaded.notes]
    currency = (run.repeat_of or run.campaign).currency or loaded.currency
    result = result.priced_in(currency)
    run.result = replace(result, notes=list(dict.fromkeys(notes))).to_dict()
    run.summary = {
        "size": len(result.seeds),
        "restricted": loaded.restricted or bool(run.commitments),
        **dump_notes(map(in_brief, warnings), "warnings"),
        "reach": result.reach,
        "reach_low": result.reach_low,
        "reach_high": result.reach_high,
        "audience": result.audience,
        "interested_accounts": loaded.interested_accounts,
        "currency": currency,
    }
    if heads := result.heads:
        run.summary["heads"] = {"audience": heads["audience"], **heads["curve"][-1]}
    if result.ours:
        run.summary["our_reach"] = result.ours.reach
    if result.forecast:
        run.summary["forecast"] = {name: dict(result.forecast)[name] for name in _IN_SUMMARY}
        run.summary["backtest"] = result.backtest and result.backtest["summary"]
        run.network_sought = run.network.number
    run.engine_version = engine.__version__  # An upgrade may have come since it was queued.
    if run.repeat_of:
        _compare(run, run.repeat_of)
    writers = [follow(run, loaded, result, attempt) for follow in _followers]
    with attempt.finishing():
        for write in writers:
            write()
        run.save(update_fields=_WRITTEN)


def _compare(repeat: Run, original: Run) -> None:
    repeat.summary["same_as_original"] = _figures(repeat.result) == _figures(original.result)
    if repeat.engine_version != original.engine_version:
        warning = Note(
            "engine_changed",
            f"The original was computed by engine {original.engine_version} and this repeat by "
            f"{repeat.engine_version}. Only the same engine is sure to give the same result.",
            "warning",
            original=original.engine_version,
            repeat=repeat.engine_version,
        )
        repeat.summary |= dump_notes([*load_notes(repeat.summary, "warnings"), warning], "warnings")


def _figures(result: Any) -> Any:
    """A result as it is stored, without its timings and its notes, which quote changeable names.

    Empty fields are left out too, as are those that release 1.0.0 lacks.
    """
    if result is None:
        return None
    kept = (
        result
        | dict.fromkeys(["seconds", "notes", "coded_notes", "chosen_by", "algorithm_skipped"])
        | dict.fromkeys(["heads", "currency"])
        | {"ours": _figures(result["ours"])}
    )
    return json.loads(json.dumps({name: kept[name] for name in kept if kept[name] is not None}))


def _fall_back(run: Run, attempt: Attempt) -> None:
    """Where an import that the run waited for came to nothing, take the last good version."""
    for role in ("network", "source"):
        awaited = getattr(run, role)
        if awaited is None or awaited.job.done:
            continue
        with attempt.holding():
            if (good := awaited.dataset.good_version()) is None:
                raise InputError(awaited.job.why_missing())
            setattr(run, role, good)
            if role == "network" and not run.campaign.probabilities:
                settle_rule(run, "", run.campaign.horizon)
            run.caveats.append(passed_over(awaited, good))
            run.save(update_fields=[role, "request", "caveats"])
            attempt.job.waits_for.add(good.job)  # which keeps it from being pruned meanwhile
