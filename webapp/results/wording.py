"""A result in sentences."""

import math
from dataclasses import replace
from typing import Any

from engine.facade.basics import Note, counted, listed, load_notes
from engine.facade.results import (
    MEANING,
    Forecast,
    Result,
    doubts_in,
    is_dearer,
    our_list,
    proven_percent,
    spread_notes,
)
from webapp.campaigns import forecasts
from webapp.campaigns.answers import (
    Answer,
    Listed,
    foretold,
    in_heads,
    weight_explained,
    without_heads,
)
from webapp.campaigns.forecasts import NO_HEAD_COUNT, of_people, people
from webapp.campaigns.models import Run
from webapp.results.outlook import simulated
from webapp.results.table import row
from webapp.rounding import amount, ceiling, estimate, margin, money, share

_BREACHES = ("list_not_allowed", "list_lacks_required")


def cautions(result: Result) -> list[Note]:
    """The notes that say that the result gives less than usual, which belong above it."""
    notes = dict.fromkeys([*result.notes, *(result.ours.notes if result.ours else [])])
    return [note for note in notes if note.level == "caution"]


def other_measure(run: Run, result: Result) -> str:
    """What a forecast's list was chosen for, if that is not the people who react directly."""
    if not result.forecast:
        return ""
    measure = "reach" if run.counts_accounts else "audience weight"
    if result.forecast["onward"]:
        measure += " with onward spread"
    if result.model == "lt":
        measure += " under linear threshold"
    return "" if measure == "reach" else measure


def chosen_for(run: Run, result: Result) -> str:
    """What any list was chosen for, if that is not the heads that its answer counts."""
    is_weighted = result.heads and result.heads["weighted"]
    return "audience weight" if is_weighted else other_measure(run, result)


def caveat(result: Result) -> str:
    """What the headline's figure is not."""
    return MEANING if result.forecast else NO_HEAD_COUNT


def per_post(result: Result, k: int) -> str:
    """It is known for the full list only."""
    each = result.forecast["per_post"] if result.forecast and k == len(result.seeds) else None
    return "" if each is None else f"A single post draws about {of_people(people(each))}."


def outcome(run: Run, result: Result) -> str:
    """What happened to the full list. `result` is the run's own, or the `ours` within it."""
    if not (result.forecast and (counted_later := outcome_for(run, result))):
        return ""
    return forecasts.verdict(
        result.forecast, counted_later["observed"], _whom(result, len(result.seeds))
    )


def outcome_for(run: Run, result: Result) -> Any:
    return run.outcome and (
        run.outcome["ours"] if run.scored_id and not result.ours else run.outcome
    )


def _whom(result: Result, k: int) -> str:
    if k == len(result.seeds):
        one, many = ("your", "your") if result.ours else ("this", "these")
    else:
        one = many = "your first" if result.ours else "the first"
    return f"{one} account" if k == 1 else f"{many} {k:,} accounts"


def answer(run: Run, result: Result, k: int) -> Answer:
    """What the first k accounts reach, in sentences and in figures."""
    whom, cost = _whom(result, k), result.curve[k - 1].cost
    chosen = Listed(whom, k, run.topic_name, cost, result.currency or "")
    if forecast := result.forecast:
        found = foretold(chosen, forecast, forecast["curve"][k - 1], past=bool(run.outcome))
    elif heads := result.head_counts:
        limit = "" if heads["weighted"] else _limit(run, result, k)
        found = in_heads(chosen, heads["curve"][k - 1], heads["audience"], limit)
    else:
        total = result.estimates[k - 1]
        limit = _limit(run, result, k) if run.counts_accounts else ""
        found = without_heads(chosen, total, result.audience, run.counts_accounts, limit)
    if result.ours:
        found = replace(found, comparison=_comparison(run, result, result.ours, k))
    return found


def headline(run: Run, result: Result, k: int) -> str:
    """The answer for the first k accounts, as one paragraph."""
    return answer(run, result, k).text


def doubts(result: Result) -> list[Note]:
    """The warnings that the answer means little. Release 1.0.0 stored none."""
    stored = doubts_in(result.notes)
    return stored or ([] if result.heads else spread_notes(result))


def warnings(run: Run, result: Result) -> list[Note]:
    """All that belongs above the answer, with the `doubts` first."""
    notes = [*doubts(result), *load_notes(run.summary, "warnings"), *cautions(result)]
    return list(dict.fromkeys(notes))


def _limit(run: Run, result: Result, k: int) -> str:
    """The proven ceiling, as a clause."""
    full, point = k == len(result.seeds), result.curve[k - 1]
    most = result.ceiling if full else point.ceiling
    # No list is allowed that leaves out an included account, so such a list has no rivals.
    if result.ours or most is None or point.reach >= result.audience or k < result.included:
        return ""
    rival = _rival(run, result) if full else _shorter_rival(run, result, k)
    return f"no {rival} could reach more than {ceiling(result, most, k)}"


def _noun(run: Run) -> str:
    return "allowed list" if run.summary.get("restricted") else "list"


def _within_budget(result: Result) -> str:
    return (
        ""
        if result.budget is None
        else f" within the budget of {money(result.budget, result.currency)}"
    )


def _shorter_rival(run: Run, result: Result, k: int) -> str:
    """A point's ceiling holds for its size and the whole budget, whatever the point costs."""
    return f"{_noun(run)} of {k:,}{_within_budget(result)}"


def _rival(run: Run, result: Result) -> str:
    """The lists that the ceiling holds for, and no others."""
    # A score takes its size or its cost from the list, and its own k means nothing.
    k, limit = len(result.seeds), None if run.scored_id else run.request["k"]
    noun = _noun(run)
    if result.ours:
        if result.budget is None:
            return f"{noun} of {len(result.ours.seeds):,}"
        if is_dearer(result):
            return f"{noun}{_within_budget(result)}"
        return f"{noun} of the same cost"
    met = result.goal and result.goal["status"] == "met"
    if (met and not result.cost) or (not result.goal and result.budget is None):
        return f"{noun} of {k:,}" + (" at that cost" if met and result.cost == 0 else "")
    size = f" of up to {limit:,}" if limit else ""
    if met:
        return f"{noun}{size} at that cost"
    return f"{noun}{size}{_within_budget(result)}"


def _comparison(run: Run, whole: Result, best: Result, k: int) -> str:
    if k < len(whole.seeds) and best.budget is not None:
        return ""  # Ours was chosen for the cost of the whole list, and is no match for a part.
    if k < min(len(whole.seeds), best.included):
        return ""  # Ours opens with accounts that had to be on it, not with its best.
    our_k = min(k, len(best.seeds)) if k < len(whole.seeds) else len(best.seeds)
    rival = "Our list of the same size" if our_k == k < len(whole.seeds) else our_list(whole)
    given, ours, theirs = whole.curve[k - 1], best.curve[our_k - 1], answer(run, best, our_k)
    gap, error = ours.reach - given.reach, math.hypot(margin(given), margin(ours))
    reaches, reached = "should draw" if whole.forecast else "reaches", row(best, our_k).reach
    if not whole.forecast and theirs.reached is not None:
        reached = f"{theirs.figure} other account{'' if theirs.figure == '1' else 's'}"
    elif not (whole.forecast or run.counts_accounts):
        reached = f"{share(ours.reach, best.audience)} of the interest"
    if gap < -error and any(note.code in _BREACHES for note in whole.notes):
        return f"{rival} {reaches} only about {reached}, as it keeps to the campaign's limits."
    if gap <= error or set(best.seeds[:our_k]) == set(whole.seeds[:k]):
        return f"{rival} does no better, as far as the samples can tell."
    if measure := chosen_for(run, whole):
        more = f"{share(gap, given.reach)} more" if given.reach else "more"
        reached = of_people(reached) if whole.forecast else reached
        return f"{rival} {reaches} about {reached}, and {more} {measure}."
    before, after = given.reach, ours.reach
    if whole.head_counts and theirs.reached is not None:
        before, after = whole.head_counts["curve"][k - 1]["others"], theirs.reached
    if before < after < 2 * before:
        return f"{rival} {reaches} about {reached}, which is {share(after - before, before)} more."
    times = after / before if after > before > 0.5 * bool(whole.head_counts) else 0
    multiple = f", which is {estimate(times, times / 20)} times as much" if times else ""
    return f"{rival} {reaches} about {reached}{multiple}."


def not_allowed(result: Result) -> list[str]:
    """The accounts on a scored list that the campaign would not recruit."""
    notes = (note for note in result.notes if note.code == "list_not_allowed")
    return [account for note in notes for account in note.values["accounts"]]


def our_terms(run: Run, ours: Result) -> str:
    """What the list beside a scored one kept to. It goes by the run, as older ones kept to less."""
    limits = {
        "accounts to include": run.include_id,
        "exclusions": run.exclude_id,
        "candidates": run.candidates_id,
        "filters": run.filters,
        "roster": run.commitments.keys() - {"blocked"},
        "do-not-contact list": "blocked" in run.commitments,
    }
    priced = "" if ours.cost is None else ", among the accounts that have a fee"
    if kept := [name for name, given in limits.items() if given]:
        return f"It is chosen within the campaign's {listed(kept)}{priced}."
    return f"It is chosen from the whole network{priced}."


def proof(run: Run, result: Result, k: int) -> str:
    """The share is proven for the whole list only, so with a shorter k it says which list."""
    risk = math.floor(1 / result.delta + 1e-6)
    if k == len(result.seeds):
        subject = "Your list" if result.ours else "This list"
    else:
        subject = f"{'Your' if result.ours else 'The'} full list of {len(result.seeds):,}"
    basis = "the forecast's probabilities" if result.forecast else "the model of spread"
    if measure := chosen_for(run, result):
        subject = f"In {measure}, {subject[0].lower()}{subject[1:]}"
    aside = ", though yours is not itself allowed" if not_allowed(result) else ""
    return (
        f"{subject} reaches at least "
        f"{proven_percent(result.proven_share)} of what the best {_rival(run, result)} could"
        f"{aside}. The chance that this proof fails is at most 1 in {risk:,}. "
        f"It is about {basis}, not about the world."
    )


def shortfall(result: Result, k: int) -> str:
    """What the campaign asked for that the first k accounts no longer give."""
    losses = []
    if k < result.included:
        losses.append(f"leaves out {result.included - k:,} of the accounts that must be included")
    if result.goal and result.goal["status"] == "met" and k < len(result.seeds):
        losses.append(f"is not shown to meet the goal of {amount(result.goal['reach'])}")
    return f"This shorter list {' and '.join(losses)}." if losses else ""


def goal(result: Result) -> str:
    if not result.goal:
        return ""
    wanted, last = result.goal["reach"], result.curve[-1]
    subject = f"The goal of {amount(wanted)}"
    if result.heads and result.heads["weighted"]:
        subject += " in audience weight"
    if result.goal["status"] == "met":
        how = (
            " on average, so the real count may fall on either side of it"
            if result.forecast
            else ", even at the low end of the 95% interval"
        )
        return (
            f"{subject} is met{how}. This is the "
            f"{'cheapest' if result.cost else 'shortest'} list found that meets it."
        )
    where = " on average" if result.forecast else ", at the low end of its 95% interval"
    near = (
        f"The best list found gets {proven_percent(min(last.low / wanted, 0.999))} of the way"
        f"{where}. Lower the goal or loosen the limits."
    )
    if result.goal["status"] == "impossible":
        return f"{subject} is impossible within these limits: it is above the ceiling. {near}"
    return f"{subject} was not met, though it is not proven impossible. {near}"


def weighting(run: Run) -> str:
    """What "audience weight" means, where the list was chosen for it."""
    if run.counts_accounts:
        return ""
    return f"The list is chosen for {weight_explained(run)}."


def explanation(run: Run, result: Result) -> str:
    if result.forecast:
        return _forecast_explained(run, result, result.forecast)
    text = "Reach is an average over the ways the message could spread, and counts the recruits."
    if run.counts_accounts:
        return text
    text += f" {_weighted(run)}"
    if result.explanation and (interested := result.explanation["expectation"]["interested"]):
        text += f" The full list reaches about {simulated(result, interested)['mean']} of them."
    return text


def _weighted(run: Run) -> str:
    count = run.summary["interested_accounts"]
    basis = "how often it mentions the keywords" if run.keywords else "your file of weights"
    return f"The audience is {counted(count, 'account')}, each weighted by {basis}."


def _forecast_explained(run: Run, result: Result, forecast: Forecast) -> str:
    said = ["A person counts once, however often they react and to however many on the list."]
    if not run.counts_accounts:
        said.append(_weighted(run))
    if forecast["onward"]:
        said.append(
            f"In the history, {share(forecast['onward'], 1)} of those who react bring their own "
            f"audience, which is followed for up to {result.steps:,} steps."
        )
    if measure := other_measure(run, result):
        reached = row(result, len(result.seeds)).modelled
        chosen = "Our list" if result.ours else "The list"
        whose = "yours" if result.ours else "it"
        said.append(
            f"{chosen} was chosen for {measure}, in which {whose} comes to about {reached}."
        )
    return " ".join(said)


def title(run: Run) -> str:
    name = run.campaign.name
    return f"{name} (generated data)" if run.on_generated_data else name
