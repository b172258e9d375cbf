"""What people have agreed or refused, which overrides a campaign's own settings and lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.network.accounts import Accounts
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.utils.arrays import Flags, Floats, Ids
from engine.utils.notes import Note
from engine.utils.wording import counted, listed, quoted

_NOBODY = np.empty(0, np.int32)
_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class Commitments:
    signed: Sequence[str] = ()
    """These are on every list. One that has left the network still takes its place and fee."""
    refused: Sequence[str] = ()
    """These declined or were ruled out."""
    blocked: Sequence[str] = ()
    """A do-not-contact list. It bars every account whose id or label it holds, unless signed."""
    fees: Mapping[str, float] = field(default_factory=dict)
    """Agreed fees, which take the place of the listed ones."""

    def __bool__(self) -> bool:
        return bool(self.signed or self.refused or self.blocked or self.fees)


@dataclass(frozen=True)
class Committed:
    request: Request
    terms: Terms
    notes: list[Note]
    is_full: bool = False
    """Whether no account of the network can be on the list. Either all have dropped out, or signed
    accounts that have left the network take up every place or too much of the money."""


def committed(
    accounts: Accounts, request: Request, terms: Terms, commitments: Commitments
) -> Committed:
    """The campaign as it must now be planned.

    A commitment is a fact, so it never makes a campaign contradict itself: the budget, k or the
    accounts to include give way, with a warning. No list then adds to an overspend.
    """
    if not commitments:
        return Committed(request, terms, [])
    found = accounts.find_each(commitments.signed)
    signed = _distinct(found[found >= 0])
    gone = [name for name, account in zip(commitments.signed, found, strict=True) if account < 0]
    refused = accounts.find_each(commitments.refused)
    barred = np.concatenate([refused[refused >= 0], accounts.called(commitments.blocked)])
    excluded = np.setdiff1d(np.concatenate([_or_nobody(terms.exclude), barred]), signed)
    fees, notes = _agreed_fees(accounts, terms.fees, commitments.fees, signed)
    if gone:
        notes.append(_warning("signed_gone", gone, "Signed, but no longer in the network"))

    prices = np.zeros(len(accounts)) if fees is None else fees
    places = np.inf if request.k is None else request.k - len(gone)
    money = np.inf if request.budget is None else request.budget
    money -= sum(commitments.fees.get(name, 0) for name in gone)
    notes += _overdrawn(request, len(signed) - places, prices[signed].sum() - money)
    places, money = max(places, len(signed)), max(money, float(prices[signed].sum()))

    wanted = _distinct(_or_nobody(terms.include))
    wanted = wanted[~np.isin(wanted, signed)]
    forced = _fitting(signed, wanted[~np.isin(wanted, barred)], prices, places, money)
    if len(lost := wanted[~np.isin(wanted, forced)]):
        why = "Meant to be included, but declined, ruled out or no longer affordable"
        notes.append(_warning("include_given_up", accounts.shown(lost), why))

    terms = replace(terms, fees=fees, include=forced, exclude=excluded.astype(np.int32))
    allowed = allowed_by(terms, len(accounts))
    request = replace(
        request,
        k=None if request.k is None else max(int(min(places, np.count_nonzero(allowed))), 1),
        budget=None if request.budget is None else money,
    )
    has_choice = len(forced) or (prices[allowed] <= money * _ROUNDING).any()
    return Committed(request, terms, notes, is_full=not (places and has_choice))


def _agreed_fees(
    accounts: Accounts, listed_fees: Floats | None, agreed: Mapping[str, float], signed: Ids
) -> tuple[Floats | None, list[Note]]:
    """A campaign that is planned without fees stays so."""
    if listed_fees is None:
        return None, []
    fees, found = listed_fees.copy(), accounts.find_each(agreed)
    fees[found[found >= 0]] = np.array(list(agreed.values()), float)[found >= 0]
    if not len(unpriced := signed[np.isnan(fees[signed])]):
        return fees, []
    fees[unpriced] = 0
    why = "Signed without a fee, and so counted as free"
    return fees, [_warning("signed_unpriced", accounts.shown(unpriced), why)]


def _overdrawn(request: Request, places: float, money: float) -> list[Note]:
    notes = []
    if request.budget is not None and money > request.budget * (_ROUNDING - 1):
        text = f"The signed fees are {money:,.12g} over the budget of {request.budget:,.12g}."
        notes.append(Note("signed_over_budget", text, "warning", over=money))
    if places > 0:
        text = f"Signed beyond the {request.k:,} asked for: {counted(int(places), 'account')}."
        notes.append(Note("signed_over_k", text, "warning", over=int(places)))
    return notes


def _fitting(signed: Ids, wanted: Ids, prices: Floats, places: float, money: float) -> Ids:
    """The signed accounts, and then those of the `wanted` for which there is still room."""
    forced, spent = signed.tolist(), float(prices[signed].sum())
    for account in wanted.tolist():
        # One without a fee stays in, so that the campaign is refused for it as usual.
        price = float(np.nan_to_num(prices[account]))
        if len(forced) < places and spent + price <= money * _ROUNDING:
            forced.append(account)
            spent += price
    return np.array(forced, np.int32)


def allowed_by(terms: Terms, size: int) -> Flags:
    allowed = np.full(size, terms.candidates is None)
    allowed[_or_nobody(terms.candidates)] = True
    allowed[_or_nobody(terms.exclude)] = False
    if terms.fees is not None:
        allowed &= ~np.isnan(terms.fees)
    allowed[_or_nobody(terms.include)] = True
    return allowed


def _warning(code: str, names: Sequence[str], what: str) -> Note:
    examples = listed([quoted(name) for name in names[:5]], len(names))
    return Note(code, f"{what}: {examples}.", "warning", accounts=len(names))


def _or_nobody(ids: Ids | None) -> Ids:
    return _NOBODY if ids is None else ids


def _distinct(ids: Ids) -> Ids:
    return np.array(list(dict.fromkeys(ids.tolist())), np.int32)
