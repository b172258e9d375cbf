"""The terms on which our list is compared with the analyst's own, and where theirs breaks them."""

from dataclasses import dataclass, replace

import numpy as np

from engine.network.accounts import Accounts
from engine.planning.request import Request
from engine.planning.result import Result
from engine.planning.terms import Terms
from engine.utils.arrays import Flags, Floats, Ids
from engine.utils.notes import Note
from engine.utils.wording import counted, examples

_NOBODY = np.empty(0, np.int32)
_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class Match:
    """The question to which our list is the answer."""

    request: Request
    terms: Terms
    notes: list[Note]


def match(accounts: Accounts, seeds: Ids, request: Request, terms: Terms) -> Match:
    """The campaign's terms, at the cost of `seeds` or, where that is not known, at their number.

    A comparison is fair only at one cost or size, so required accounts that don't fit are left out.
    """
    required = _distinct(_NOBODY if terms.include is None else terms.include)
    bars = _bars(len(accounts), terms, required)
    allowed = ~np.logical_or.reduce([np.zeros(len(accounts), np.bool_), *bars.values()])
    notes = _breaches(accounts, seeds, bars)

    fees, k, budget = terms.fees, None, None
    if fees is None or np.isnan(fees[seeds]).any():
        k = max(min(len(seeds), int(allowed.sum())), 1)
        forced = required[:k]
        notes += _size_notes(seeds, k, fees)
    else:
        budget = float(fees[seeds].sum())
        if budget * _ROUNDING < (lowest := float(np.fmin.reduce(fees[allowed], initial=np.inf))):
            # Where nobody is allowed at all, the usual check says so.
            budget = lowest if lowest < np.inf else budget
            notes.append(_dearer_note(budget))
        forced = _affordable(required, fees, budget)

    if len(absent := forced[~np.isin(forced, seeds)]):
        text = "Signed or to be included, and so on our list but not on yours"
        notes.append(_naming("list_lacks_required", text, accounts, absent))
    if len(left_out := required[~np.isin(required, forced)]):
        measure = "size" if budget is None else "cost"
        text = f"Signed or to be included, but left out of our list to keep to your {measure}"
        notes.append(_naming("required_left_out", text, accounts, left_out))
    if terms.include is not None:
        terms = replace(terms, include=forced)
    return Match(replace(request, k=k, budget=budget, goal=None), terms, notes)


def our_list(result: Result) -> str:
    """What to call the list that a scored one is compared with, at the start of a sentence."""
    assert result.ours
    if is_dearer(result):
        return "Our cheapest list"
    if result.ours.budget is not None:
        return "Our list of the same cost"
    if len(result.ours.seeds) < len(result.seeds):
        return "Our list of all that the campaign allows"
    return "Our list of the same size"


def is_dearer(result: Result) -> bool:
    """Whether our list was given more money than the scored one costs."""
    return any(note.code == "ours_dearer" for note in result.notes)


def _bars(size: int, terms: Terms, required: Ids) -> dict[str, Flags]:
    """The accounts that can't be recruited, by the reason."""
    everyone, bars = np.arange(size, dtype=np.int32), {}
    if terms.exclude is not None:
        bars["excluded or ruled out"] = np.isin(everyone, terms.exclude)
    if terms.candidates is not None:
        bars["outside the candidates or filters"] = ~np.isin(everyone, terms.candidates)
    if terms.fees is not None:
        bars["without a fee"] = np.isnan(terms.fees)
    for barred in bars.values():
        barred[required] = False
    return bars


def _breaches(accounts: Accounts, seeds: Ids, bars: dict[str, Flags]) -> list[Note]:
    rest, groups = seeds, []
    for reason, barred in bars.items():
        if len(found := rest[barred[rest]]):
            groups.append(f"{_examples(accounts, found)} ({reason})")
            rest = rest[~barred[rest]]
    if not groups:
        return []
    names = accounts.names(seeds[~np.isin(seeds, rest)])
    text = (
        f"The campaign would not allow {counted(len(names), 'account')} on your list: "
        f"{'; '.join(groups)}. Your list is scored whole, so it may beat the best allowed list."
    )
    return [Note("list_not_allowed", text, "caution", accounts=names)]


def _size_notes(seeds: Ids, k: int, fees: Floats | None) -> list[Note]:
    notes = []
    if fees is not None:
        unpriced = int(np.isnan(fees[seeds]).sum())
        text = f"No fee is given for {unpriced:,} on the list, so ours has its size, not its cost."
        notes.append(Note("unpriced_list", text, accounts=unpriced))
    if k < len(seeds):
        text = (
            f"The campaign allows only {counted(k, 'account')}, "
            f"so our list is shorter than your {len(seeds):,}."
        )
        notes.append(Note("ours_shorter", text, "caution", allowed=k))
    return notes


def _dearer_note(lowest: float) -> Note:
    text = (
        "Your list costs less than any account that the campaign allows, "
        f"so ours may spend the lowest fee, which is {lowest:,.12g}."
    )
    return Note("ours_dearer", text, "caution", budget=lowest)


def _affordable(required: Ids, fees: Floats, budget: float) -> Ids:
    """Those that come first, as the signed do, have the first claim on the money."""
    kept, spent = [], 0.0
    # One without a fee stays in, so that the campaign is refused for it as usual.
    for account, fee in zip(required.tolist(), np.nan_to_num(fees[required]), strict=True):
        if spent + fee <= budget * _ROUNDING:
            kept.append(account)
            spent += fee
    return np.array(kept, np.int32)


def _naming(code: str, what: str, accounts: Accounts, ids: Ids) -> Note:
    text = f"{what}: {_examples(accounts, ids)}."
    return Note(code, text, "caution", accounts=accounts.names(ids))


def _examples(accounts: Accounts, ids: Ids) -> str:
    return examples([str(name) for name in accounts.shown(ids[:5])], len(ids))


def _distinct(ids: Ids) -> Ids:
    return np.array(list(dict.fromkeys(ids.tolist())), np.int32)
