"""A run's fees, lists and filters as the engine takes them, and the contradictions among them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from engine.facade.basics import Floats, Ids, InputError, Note, currency_in
from engine.facade.data import Accounts, Network, Weights, as_text, fees_of
from engine.facade.questions import (
    NO_TIMES,
    SETTINGS,
    Filter,
    Horizon,
    Request,
    Rule,
    Terms,
    filtered,
    find_listed,
    why_doubtful,
)
from engine.facade.runs import check
from webapp.campaigns.listings import MOST_BYTES_AT_ONCE, account_parts, fee_parts
from webapp.campaigns.models import Run
from webapp.datasets.networks import network_at_hand

MOST_ACCOUNTS_AT_ONCE = 2_000_000
"""Beyond this, a page would be kept waiting, so the check is left to the worker."""


@dataclass(frozen=True)
class Resolved:
    terms: Terms
    scored: Ids | None
    notes: list[Note]
    """Those on listed names that were not found, and on accounts without a fee, are warnings."""


def check_at_once(run: Run) -> None:
    """Refuse a run that is sure to fail, as far as that can be told while a page waits."""
    if not run.network.job.done:
        return
    request, size = Request(**run.request), run.network.report["accounts"]
    request.check_size(size)
    if Rule.parse(request.probabilities).name == "learned" and not run.network.report["from_posts"]:
        raise InputError(
            f'Probabilities are learned from posts, and "{run.network.dataset}" was not made from '
            "posts. Choose another rule.",
            field="probabilities",
        )
    if request.forecasts and not run.network.upgrade_due:
        _check_history(run, request)
    listings = (run.fees, run.include, run.exclude, run.candidates, run.scored)
    if (
        size > MOST_ACCOUNTS_AT_ONCE
        or sum(each.size for each in listings if each) > MOST_BYTES_AT_ONCE
    ):
        return
    readings = run.network.stored_networks
    stored = readings.filter(values=Rule.parse(request.probabilities).values).first()
    if (stored := stored or readings.first()) and (network := network_at_hand(stored)):
        check_early(run, network, resolve(run, network.accounts).terms)


def _check_history(run: Run, request: Request) -> None:
    if (history := run.network.history) is None:
        raise InputError(NO_TIMES, field="probabilities")
    if lack := history.shortfall(Horizon.parse(request.horizon) if request.horizon else None):
        raise InputError(lack, field="horizon")


def check_early(run: Run, network: Network, terms: Terms) -> bool:
    """Check all that needs no topic weights, and say whether the terms narrow the choice."""
    if run.scored:  # The run that it is based on has passed the checks.
        return any(
            each is not None for each in (terms.include, terms.exclude, terms.candidates)
        ) or (terms.fees is not None and bool(np.isnan(terms.fees).any()))
    if terms.candidates is not None:  # Those who have signed need not be among them.
        signed = network.accounts.find_each(run.commitments.get("signed", []))
        terms = replace(terms, candidates=np.concatenate([terms.candidates, signed[signed >= 0]]))
    request = Request(**run.request)
    if (run.source or run.forecasts) and request.goal and "%" not in request.goal:
        # A topic's weight can exceed its accounts, and a forecast counts people not yet seen.
        request = replace(request, goal="100%")
    if run.forecasts:  # A page has the network without its events, and the limits need none.
        request = replace(request, probabilities="in-degree", horizon=None)
    _, limits = check(network, request, terms)
    return not limits.optional.all()


def resolve(run: Run, accounts: Accounts) -> Resolved:
    fees, notes = _fees(run, accounts)
    listings = {name: getattr(run, name) for name in Run.LIMITS} | {"list": run.scored}
    lists: dict[str, Any] = {}
    for name, listing in listings.items():
        if listing:
            parts = account_parts(listing, name)
            found = [find_listed(accounts, part.names, name) for part in parts]
            lists[name] = np.concatenate([ids for ids, _ in found])
            notes += [note for _, missing in found for note in missing]
            notes += [note for part in parts for note in part.notes]
    scored = lists.pop("list", None)
    filters = [Filter(**each) for each in run.filters]
    try:
        terms, on_filters = filtered(accounts, Terms(fees=fees, **lists), filters)
    except InputError as error:  # A filter may have suited an earlier version.
        place = f'In version {run.network.number} of "{run.network.dataset}"'
        raise InputError(f"{place}: {error}", field=error.field) from error
    return Resolved(terms, scored, notes + on_filters + _doubtful_settings(run))


def _doubtful_settings(run: Run) -> list[Note]:
    """Release 1.0.0 let a goal of 5.000 be saved. It keeps its meaning, and is questioned."""
    return [
        Note(
            "doubtful_number",
            f"The {name} was read with a decimal point, but {why}",
            "warning",
            setting=name,
        )
        for name, value in run.settings().items()
        if SETTINGS[name].holds_number and (why := why_doubtful(value or ""))
    ]


def currency_of(run: Run, notes: list[Note]) -> tuple[str, list[Note]]:
    """That of its fees, given the notes on them and on its network, and a warning if they clash."""
    given, own = currency_in(notes, own_fees=False), currency_in(notes, own_fees=True)
    if run.fees and not run.fees.keeps_network_fees:
        return given, []
    if len(both := {given, own} - {"", "$"}) < 2:
        return next(iter(both), given or own), []
    return own, [_mixed("The network's fees and the campaign's", both)]


def _mixed(which: str, currencies: set[str]) -> Note:
    text = (
        f"{which} are in {' and '.join(sorted(currencies))}, and nothing is converted. "
        "Give them all in one currency."
    )
    return Note("mixed_currencies", text, "warning", currencies=sorted(currencies))


def _fees(run: Run, accounts: Accounts) -> tuple[Floats | None, list[Note]]:
    if run.ignore_fees:
        if run.request.get("budget") is not None:
            raise InputError(
                "A budget needs fees. Stop ignoring them, or plan without a budget.",
                field="ignore_fees",
            )
        return None, []
    if not run.fees:
        return fees_of(accounts, None, run.default_fee)
    parts = fee_parts(run.fees)
    # Of an account's two fees the later counts, which is the pasted one.
    given = Weights(
        pa.concat_arrays([as_text(part.names) for part in parts]),
        np.concatenate([part.values for part in parts]),
    )
    fees, notes = fees_of(accounts, given, run.default_fee, run.fees.keeps_network_fees)
    read = [note for part in parts for note in part.notes]
    # A fee of 3.000 that was taken for 3 would buy what the budget cannot.
    notes = [n.with_level("warning") if n.code == "decimal_mark" else n for n in read] + notes
    if len(both := {currency_in(part.notes, own_fees=False) for part in parts} - {"", "$"}) > 1:
        notes.append(_mixed("The file of fees and the pasted fees", both))
    return fees, notes
