"""The pack for the list that a team holds."""

from dataclasses import replace
from itertools import accumulate

from webapp.campaigns.models import Campaign
from webapp.downloads import stem_of
from webapp.packs.contents import alternatives, highlights, measures
from webapp.packs.contents.accounts import columns_of, described, required_among
from webapp.packs.contents.alternatives import Subject
from webapp.packs.contents.measures import Measure
from webapp.packs.contents.of_run import subject_of
from webapp.packs.contents.source import Source, day_of
from webapp.packs.contents.terms import assumptions_of, terms_of
from webapp.packs.contents.track_record import track_record
from webapp.packs.contents.warnings import fit_for_client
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
    source = Source(summary, run, fees, notes)
    measure = measures.of_list(run, source.result) if run and summary.reach_planned else None
    accounts = _accounts(source, measure)
    lists = [AccountList("The accounts", accounts)]
    is_runs = bool(run) and {each.id for each in accounts} == set(source.result.seeds)
    on_data = [note for note in cautions(source.result) if note.code in _ON_THE_DATA] if run else []
    return Pack(
        **source.heading(),
        **columns_of(source, lists),
        subject="The campaign's roster: the accounts that are suggested, contacted or signed",
        stem=f"{stem_of(campaign.name)}-roster",
        answer=f"{wording.headline(summary)} {wording.goal(summary)}".strip(),
        remarks=[wording.caveat(run)] if run and measure else [],
        warnings=[
            *filter(None, [why_unmeasured(summary)]),
            *fit_for_client(source, [*on_data, *summary.warnings]),
        ],
        highlights=_highlights(source, accounts, measure) if accounts else [],
        measure=measure.title if measure else "",
        lists=lists,
        curve=alternatives.curve_of(source, {_NAME: accounts}, measure) if measure else None,
        comparison=_comparison(source, is_runs) if measure and accounts else None,
        backtest=track_record(source.result) if run else None,
        terms=terms_of(source, campaign),
        assumptions=assumptions_of(source, is_proven=is_runs),
    )


def _accounts(source: Source, measure: Measure | None) -> list[Account]:
    summary, held = source.summary, source.summary.held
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
    if measure and accounts and (planned := summary.reach_planned) and (run := source.run):
        # The parts may come from other samples than the whole, and must still add up to it.
        parts = [summary.added_by(entry) or 0 for entry in held]
        scale = planned["reach"] / whole if (whole := sum(parts)) else 0
        accounts = [
            replace(each, added=measure.figure(part * scale), total=measure.figure(total * scale))
            for each, part, total in zip(accounts, parts, accumulate(parts), strict=True)
        ]
        end = measure.figure(planned["reach"])
        end = replace(end, text=wording.figure(run, planned)) if end.kind == "count" else end
        accounts[-1] = replace(accounts[-1], total=end)
    return described(source, accounts)


def _highlights(
    source: Source, accounts: list[Account], measure: Measure | None
) -> list[Highlight]:
    summary, people = source.summary, None
    found = [highlights.size(len(accounts), f"{len(summary.signed):,} signed")]
    planned, signed, total = summary.reach_planned, summary.reach_signed, accounts[-1].total
    if measure and planned and signed and total:
        people = planned["reach"] if source.result.forecast else None
        remarks = ["including the recruits" if people is None else highlights.in_range(planned)]
        if 0 < len(summary.signed) < len(accounts):
            remarks.append(f"{measure.figure(signed['reach'])} from those who have signed")
        found.append(Highlight(measure.title, total, "; ".join(remarks)))
    if not (sums := summary.money):
        return found
    remarks = [] if sums.budget is None else [f"of a budget of {source.price(sums.budget)}"]
    remarks += [f"{source.price(sums.committed)} signed"] if summary.signed else []
    return found + highlights.costs(source, sums.planned, "; ".join(remarks), people)


def _comparison(source: Source, is_runs: bool) -> Comparison | None:
    """The simple lists were measured with the run's. Where they can't match the roster, it says."""
    summary, run, result = source.summary, source.run, source.result
    assert run
    assert summary.reach_planned
    cost = summary.money.planned if summary.money else None
    roster = Subject(_NAME, len(summary.held), cost, summary.reach_planned["reach"])
    if alternatives.is_like_for_like(source) and alternatives.can_compare(source, roster):
        preface = "" if is_runs else f"The other two lists were drawn up on {day_of(run)}."
        return alternatives.comparison_of(source, roster, preface)
    name, preface = _NAME, ""
    if not is_runs:
        name = "The recommended list"
        preface = f"This is about the list recommended on {day_of(run)}, and not the roster."
    subject = subject_of(source, name, result, len(result.seeds))
    return alternatives.comparison_of(source, subject, preface)
