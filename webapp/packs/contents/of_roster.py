"""The pack for the list that a team holds."""

from dataclasses import replace
from itertools import accumulate

from engine.facade.results import Estimate, with_recruits
from webapp.campaigns import answers
from webapp.campaigns.answers import Answer
from webapp.campaigns.models import Campaign
from webapp.downloads import stem_of
from webapp.packs.contents import alternatives, highlights, measures
from webapp.packs.contents.accounts import columns_of, described, required_among
from webapp.packs.contents.alternatives import Subject, subject_of
from webapp.packs.contents.measures import Measure
from webapp.packs.contents.source import Source, day_of
from webapp.packs.contents.terms import assumptions_of, terms_of
from webapp.packs.contents.track_record import track_record
from webapp.packs.contents.warnings import fit_for_client, on_changes
from webapp.packs.pack import Account, AccountList, Comparison, Highlight, Pack
from webapp.results.wording import cautions
from webapp.rosters import wording
from webapp.rosters.exports.facts import why_unmeasured
from webapp.rosters.models import Status
from webapp.rosters.summary import Summary

_NAME = "The roster"
_ON_THE_DATA = ("burst",)
"""The run's other cautions are about how its own list was found."""


def roster_pack(campaign: Campaign, *, fees: bool = True, notes: bool = False) -> Pack:
    """The accounts that are suggested, contacted or signed.

    Args:
        campaign: Whose roster it is.
        fees: False leaves out the fees, and all from which they follow, such as the budget.
        notes: True adds the team's note on each account.
    """
    summary = Summary.of(campaign)
    run = summary.roster.run
    source = Source(summary, run, summary.currency, fees, notes)
    answer = wording.answer(summary)
    measure, planned = _measured(summary) if answer else (None, None)
    accounts = _accounts(source)
    if measure and planned:
        accounts = _with_figures(summary, accounts, measure, planned)
    lists = [AccountList("The accounts", accounts)]
    is_runs = bool(run) and {each.id for each in accounts} == set(source.result.seeds)
    on_data = [note for note in cautions(source.result) if note.code in _ON_THE_DATA] if run else []
    return Pack(
        **source.heading(),
        **columns_of(source, lists),
        subject="The campaign's roster: the accounts that are suggested, contacted or signed",
        stem=f"{stem_of(campaign.name)}-roster",
        answer=answer.sentence if answer else wording.headline(summary),
        detail=f"{highlights.detail(source, answer)} {wording.goal(summary)}".strip()
        if answer
        else "",
        remarks=[wording.caveat(run)] if run and measure else [],
        warnings=[
            *on_changes(source, summary.out_of_date),
            *filter(None, [why_unmeasured(summary)]),
            *fit_for_client(source, [*on_data, *summary.warnings]),
        ],
        highlights=_highlights(source, accounts, answer, measure) if accounts else [],
        measure=measure.title if measure else "",
        counts_recruits=not (run and run.forecasts),
        lists=lists,
        curve=alternatives.curve_of(source, {_NAME: accounts}, measure) if measure else None,
        comparison=_comparison(source, measure, planned, is_runs) if measure and planned else None,
        backtest=track_record(source.result) if run else None,
        terms=terms_of(source, campaign, accounts),
        assumptions=assumptions_of(source, is_proven=is_runs and not summary.out_of_date),
    )


def _measured(summary: Summary) -> tuple[Measure, Estimate]:
    """What its figures count, and the reach of all of it."""
    run, planned, figures = summary.roster.run, summary.reach_planned, summary.roster.figures
    assert run
    assert planned
    assert figures
    if run.forecasts:
        return measures.PEOPLE, planned
    if summary.heads:
        (planned,) = with_recruits([summary.heads["planned"]])
    elif not run.counts_accounts:
        return measures.in_weight(figures["audience"]), planned
    return measures.in_accounts(run, planned), planned


def _accounts(source: Source) -> list[Account]:
    held = source.summary.held
    ids, labels = [each.account for each in held], [each.label for each in held]
    required = required_among(source.campaign.include, ids, labels)
    accounts = [
        Account(
            id=entry.account,
            label=entry.label,
            fee=source.fee(entry.price),
            is_agreed=entry.fee is not None,
            status=str(Status(entry.status).label),
            is_required=is_required,
            details=tuple((title, text) for title, text in entry.details),
            note=entry.note if source.shows_notes else "",
        )
        for entry, is_required in zip(held, required, strict=True)
    ]
    return described(source, accounts)


def _with_figures(
    summary: Summary, accounts: list[Account], measure: Measure, planned: Estimate
) -> list[Account]:
    """The parts may come from other samples than the whole, and must still add up to it."""
    parts = [summary.heads_added_by(entry) or 0 for entry in summary.held]
    scale = planned["reach"] / whole if (whole := sum(parts)) else 0
    totals = [measure.figure(total * scale) for total in accumulate(parts[:-1])]
    totals.append(measures.total(measure, planned))
    return [
        replace(account, added=measure.figure(part * scale), total=total)
        for account, part, total in zip(accounts, parts, totals, strict=True)
    ]


def _highlights(
    source: Source, accounts: list[Account], answer: Answer | None, measure: Measure | None
) -> list[Highlight]:
    summary = source.summary
    found = [highlights.size(len(accounts), f"{len(summary.signed):,} signed")]
    if answer and measure and (total := accounts[-1].total):
        found.append(highlights.reach(answer, measure, total, _signed(summary, measure)))
    if not (sums := summary.money):
        return found
    remarks = [] if sums.budget is None else [f"of a budget of {source.price(sums.budget)}"]
    remarks += [f"{source.price(sums.committed)} signed"] if summary.signed else []
    return found + highlights.costs(source, answer, sums.planned, "; ".join(remarks))


def _signed(summary: Summary, measure: Measure) -> str:
    if not (summary.reach_signed and 0 < len(summary.signed) < len(summary.held)):
        return ""
    if heads := summary.heads:
        return answers.others(heads["signed"], heads["audience"])
    return measures.total(measure, summary.reach_signed).text


def _comparison(
    source: Source, measure: Measure, planned: Estimate, is_runs: bool
) -> Comparison | None:
    """The simple lists were measured with the run's. Where they can't match the roster, it says."""
    summary, run, result = source.summary, source.run, source.result
    assert run
    assert summary.reach_planned
    cost = summary.money.planned if summary.money else None
    roster = Subject(
        _NAME, len(summary.held), cost, planned["reach"], summary.reach_planned["reach"]
    )
    is_alike = alternatives.baseline_measure(source).unit == measure.unit
    if is_alike and alternatives.can_compare(source, roster):
        preface = "" if is_runs else f"The simple lists were drawn up on {day_of(run)}."
        return alternatives.comparison_of(source, roster, preface)
    name, preface = _NAME, ""
    if not is_runs:
        name = "The recommended list"
        preface = f"This is about the list recommended on {day_of(run)}, and not the roster."
    subject = subject_of(source, name, result, len(result.seeds))
    return alternatives.comparison_of(source, subject, preface)
