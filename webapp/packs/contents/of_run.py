"""The pack for a run's list, or for its first k accounts."""

from dataclasses import replace

from engine.facade.basics import InputError, counted
from engine.facade.results import Result
from webapp.campaigns.answers import Answer
from webapp.campaigns.changes import out_of_date
from webapp.campaigns.models import Run
from webapp.downloads import stem_of
from webapp.packs.contents import alternatives, highlights, measures
from webapp.packs.contents.accounts import (
    UNAVAILABLE,
    columns_of,
    described,
    details_of,
    required_among,
)
from webapp.packs.contents.alternatives import subject_of
from webapp.packs.contents.source import Source, day_of
from webapp.packs.contents.terms import assumptions_of, terms_of
from webapp.packs.contents.track_record import track_record
from webapp.packs.contents.warnings import fit_for_client, on_changes
from webapp.packs.pack import Account, AccountList, Highlight, Pack
from webapp.results import table, wording
from webapp.rosters.models import Status
from webapp.rosters.summary import Summary


def run_pack(run: Run, k: int | None = None, *, fees: bool = True, notes: bool = False) -> Pack:
    """The first k accounts, or all. See `roster_pack` for `fees` and `notes`."""
    if run.result is None:
        raise InputError("This run has no result to export. Choose a run that has finished.")
    source = Source(Summary.of(run.campaign), run, run.currency, fees, notes)
    result = source.result
    size = len(result.seeds)
    k = size if k is None else k
    if not 1 <= k <= size:
        raise InputError(f"k must be from 1 to {size:,}, the length of this list.", field="k")

    measure, name = measures.of_list(run, result), "Your list" if result.ours else "This list"
    own = _accounts(source, run, result, k)
    lists, ours = [AccountList(name if result.ours else "The accounts", own)], None
    lines = {name: own}
    if best := result.ours:
        lines["Our list"] = _accounts(source, run, best, len(best.seeds))
        lists.append(AccountList("Our list", lines["Our list"], _on_ours(run, result, best)))
        ours = subject_of(source, "Our list", best, len(best.seeds)) if k == size else None
    subject, answer = subject_of(source, name, result, k), wording.answer(run, result, k)
    return Pack(
        **source.heading(),
        **columns_of(source, lists),
        subject=_subject(run, size, k),
        stem=stem_of(run.campaign.name) + (f"-first-{k}" if k < size else ""),
        answer=answer.sentence,
        detail=highlights.detail(source, answer),
        remarks=_remarks(run, result, k),
        warnings=_warnings(source, run, k, own),
        highlights=_highlights(source, run, answer, own[-1]),
        measure=measure.title,
        counts_recruits=not result.forecast,
        lists=lists,
        curve=alternatives.curve_of(source, lines, measure),
        comparison=alternatives.comparison_of(source, subject, ours=ours),
        backtest=track_record(result),
        terms=terms_of(source, run, own),
        assumptions=assumptions_of(source, is_proven=k == size and not result.ours),
    )


def _subject(run: Run, size: int, k: int) -> str:
    part = f"The first {k:,} of the {size:,} accounts" if k < size else f"The {size:,} accounts"
    whom = part if size > 1 else "The one account"
    if run.scored_id:
        return f"{whom} on your own list, scored on {day_of(run)}"
    return f"{whom} {'in a trial plan of' if run.what_if else 'recommended on'} {day_of(run)}"


def _accounts(source: Source, run: Run, result: Result, k: int) -> list[Account]:
    names, measure = result.seeds[:k], measures.of_list(run, result)
    labels, fees = [table.label_of(result, name) for name in names], result.fees
    required = required_among(run.include, names, labels)
    details, outcome = details_of(source, run, names), wording.outcome_for(run, result)
    entries = {entry.account: entry for entry in source.summary.held}
    barred, signed = set(wording.not_allowed(result)), set(run.commitments.get("signed", []))
    totals, accounts, before = measures.totals(result, measure), [], 0.0
    for place, name in enumerate(names):
        reach, entry = totals[place]["reach"], entries.get(name)
        account = Account(
            id=name,
            label=labels[place],
            added=measure.figure(reach - before),
            total=measures.total(measure, totals[place]),
            observed=outcome["accounts"][place] if outcome else None,
            fee=source.fee(fees[place] if fees else None),
            is_agreed=name in run.commitments.get("fees", {}),
            status=str(Status(entry.status).label) if entry else "",
            is_required=required[place] or (place < result.included and name not in signed),
            is_barred=name in barred,
            details=tuple((title, text) for title, text in details[place]),
            note=entry.note if entry and source.shows_notes else "",
        )
        accounts.append(account)
        before = reach
    if all(each.status in ("", Status.SUGGESTED.label) for each in accounts):
        accounts = [replace(each, status="") for each in accounts]
    return described(source, accounts)


def _on_ours(run: Run, result: Result, ours: Result) -> str:
    common = counted(len(set(result.seeds) & set(ours.seeds)), "account")
    said = [f"Our list shares {common} with yours.", wording.our_terms(run, ours)]
    return " ".join([*said, wording.outcome(run, ours)]).strip()


def _remarks(run: Run, result: Result, k: int) -> list[str]:
    is_whole = k == len(result.seeds)
    is_met = result.goal and result.goal["status"] == "met"
    outcome = wording.outcome(run, result)
    said = [
        outcome and f"What happened{'' if is_whole else ' to the full list'}: {outcome}",
        wording.goal(result) if is_met and is_whole else "",
        f"{wording.per_post(result, k)} {wording.caveat(result)}".strip(),
    ]
    return list(filter(None, said))


def _warnings(source: Source, run: Run, k: int, accounts: list[Account]) -> list[str]:
    result = source.result
    notes = wording.warnings(run, result)
    said = on_changes(source, out_of_date(run))
    said += [*fit_for_client(source, notes), wording.shortfall(result, k)]
    if result.goal and result.goal["status"] != "met":
        said.append(wording.goal(result))
    if gone := sum(each.id == UNAVAILABLE for each in accounts):
        verb = "is no longer available, but is" if gone == 1 else "are no longer available, but are"
        said.append(f"{counted(gone, 'account')} on this list {verb} still counted in its figures.")
    return list(filter(None, said))


def _highlights(source: Source, run: Run, answer: Answer, last: Account) -> list[Highlight]:
    result, k = source.result, answer.recruits
    assert last.total
    budget = None if result.ours else source.fee(run.request.get("budget"))
    on_fees = f"of a budget of {budget}" if budget else ""
    return [
        highlights.size(k),
        highlights.reach(answer, measures.of_list(run, result), last.total),
        *highlights.costs(source, answer, result.curve[k - 1].cost, on_fees),
    ]
