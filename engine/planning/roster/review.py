"""A roster on today's data: what it reaches, the least that mends it, and what a re-plan gains."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Literal

import numpy as np

from engine.assessment.goal_check import Standing
from engine.network.graph import Network
from engine.planning.aims import GoalAim, SizeAim
from engine.planning.request import Request
from engine.planning.result import Result
from engine.planning.roster.commitments import Committed, allowed_by, committed
from engine.planning.roster.judge import Judge, same
from engine.planning.roster.mending import kept_of, refilled, replanned
from engine.planning.roster.shapes import Held, Replan, Review, RosterHeads, is_above
from engine.planning.run import Run, open_run
from engine.planning.terms import Terms
from engine.utils.arrays import Ids
from engine.utils.notes import dump_notes
from engine.utils.progress import Progress, silent

LEAST_SAVING = 0.1
"""Lists for one goal differ in price by several percent through chance alone."""
_NOTICEABLE = 0.005
"""A smaller gain is no reason to reshuffle a proposal that the analyst has already seen."""
_NOBODY = np.empty(0, np.int32)


def review(
    network: Network,
    request: Request,
    terms: Terms,
    held: Held,
    threshold: float,
    result: Result | None = None,
    result_is_best: bool = False,
    progress: Progress = silent,
) -> Review:
    """Judge a roster, and propose changes that keep to its commitments.

    Args:
        network: Today's data.
        request: The campaign's settings, before any commitment.
        terms: Its fees and lists, before any commitment.
        held: The roster.
        threshold: The least gain, as a share of reach, for which a re-plan is worth the trouble.
        result: A run on this data, whose figures are used wherever the list is the same.
        result_is_best: Whether that run had these very commitments, which spares a re-plan.
        progress: Is told each stage, and may raise `Cancelled`.
    """
    bound = committed(network.accounts, request, terms, held.commitments)
    with ExitStack() as stack:

        def opened() -> Run:
            return stack.enter_context(_open(network, bound, progress))

        judge = Judge(opened, network.accounts, terms, held, result, request.forecasts)
        now, signed = judge.held, judge.known(held.commitments.signed)
        best = result if result_is_best else None
        mend = replan = None
        goal: Standing | None
        if best and not bound.is_full and set(held.accounts) == set(best.seeds):
            goal = best.goal and ("met" if best.goal["status"] == "met" else judge.goal(now))
        else:
            mended = _NOBODY if bound.is_full else _mended(judge, held.has_vacancy, threshold)
            if not same(mended, now) or judge.leavers(mended):
                mend = judge.change(mended)
            if not bound.is_full:
                seeds = judge.known(best.seeds) if best else replanned(judge.run)
                replan = _replan(judge, mended, seeds, threshold)
            goal = judge.goal(now)
        signed = now if same(signed, now) else signed
        return {
            "members": judge.members(held.accounts, now),
            "planned": judge.reach(now),
            "signed": judge.reach(signed),
            "audience": result.audience if result else judge.run.audience.total,
            "heads": _heads(judge, signed, network, terms),
            "has_fees": terms.fees is not None,
            "goal": goal,
            "mend": mend,
            "replan": replan,
            "coded_notes": dump_notes(bound.notes)["coded_notes"],
        }


def _heads(judge: Judge, signed: Ids, network: Network, terms: Terms) -> RosterHeads | None:
    planned, of_signed = judge.heads(judge.held), judge.heads(signed)
    if planned is None or of_signed is None:
        return None
    weights = terms.weights
    audience = network.account_count if weights is None else int(np.count_nonzero(weights))
    return {"audience": audience, "planned": planned, "signed": of_signed}


@contextmanager
def _open(network: Network, bound: Committed, progress: Progress) -> Iterator[Run]:
    """A run refuses limits that leave it no list, but such a roster must still be measured."""
    request, terms = bound.request, bound.terms
    if bound.is_full:
        fees = None if terms.fees is None else np.nan_to_num(terms.fees)
        request = replace(request, k=1, budget=None)
        terms = replace(terms, fees=fees, include=None, exclude=None, candidates=None)
    with open_run(network, request, terms, progress) as run:
        if not bound.is_full:
            yield run
            return
        allowed = allowed_by(bound.terms, network.account_count)
        optional = np.pad(allowed, (0, len(run.limits.optional) - len(allowed)))
        yield replace(run, limits=replace(run.limits, optional=optional, k=0))


def _mended(judge: Judge, has_vacancy: bool, threshold: float) -> Ids:
    run = judge.run
    kept = kept_of(run, judge.held)
    has_vacancy = has_vacancy or bool(judge.leavers(kept))
    if isinstance(run.aim, GoalAim) and not has_vacancy and judge.goal(kept) != "short":
        return kept
    whole = refilled(run, kept)
    if has_vacancy or isinstance(run.aim, SizeAim) or judge.goal(whole) in ("met", "unsure"):
        return whole
    # Otherwise every run would propose to spend the last few coins.
    return whole if is_above(judge.gain(kept, whole), threshold) else kept


def _replan(judge: Judge, mended: Ids, best: Ids, threshold: float) -> Replan | None:
    run, beyond_proposed = judge.run, None
    if judge.proposed is not None and not same(judge.proposed, best):
        earlier = refilled(run, kept_of(run, judge.proposed))
        beyond_proposed = judge.gain(earlier, best)
        if judge.goal(earlier) in ("met", "unsure"):
            stays = judge.saving(earlier, best) < LEAST_SAVING
        else:
            stays = judge.goal(best) != "met" and not is_above(beyond_proposed, _NOTICEABLE)
        if stays:
            best, beyond_proposed = earlier, None
    if same(best, mended):
        return None

    gain, saving = judge.gain(mended, best), 0.0
    reason: Literal["reach", "goal", "saving"] | None
    if judge.goal(best) not in ("met", "unsure"):
        wins = judge.goal(mended) in (None, "short") and is_above(gain, threshold)
        reason = "reach" if wins else None
    elif judge.goal(mended) == "short":
        reason = "goal"
    else:
        saving = judge.saving(mended, best)
        reason = "saving" if saving >= max(threshold, LEAST_SAVING) else None
    return {
        **judge.change(best),
        "beyond_mend": gain,
        "beyond_proposed": beyond_proposed,
        "saving": saving,
        "reason": reason,
    }
