"""A roster that is tracked in a sheet, mended without a database. Its answer is promised JSON."""

import math
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.network.unknown_names import Unknown
from engine.planning.doubts import few_others_notes, few_reactors_notes
from engine.planning.request import Request
from engine.planning.roster.commitments import Commitments
from engine.planning.roster.review import review
from engine.planning.roster.shapes import Change, Held, Member, Replan, Review
from engine.planning.terms import Terms
from engine.readers.accounts.status_words import status_of, why_no_status
from engine.readers.accounts.statuses import StatusRow, StatusSheet
from engine.utils.errors import InputError
from engine.utils.notes import Note, dump_notes
from engine.utils.progress import Progress, silent
from engine.utils.wording import examples, quoted

LEAST_GAIN = 0.03
"""The share of reach for which a re-plan is advised, as in a new campaign."""
_REFUSED = ("declined", "ruled_out")


def mend(
    network: Network,
    request: Request,
    terms: Terms,
    rows: Sequence[StatusRow],
    do_not_contact: Sequence[str] = (),
    progress: Progress = silent,
) -> dict[str, Any]:
    """Judge a roster and propose changes; `docs/programmer/result-json.md` gives the fields.

    `rows` are the roster, in which an account without a status is suggested. The other arguments
    are those of `plan`.
    """
    rows = _distinct(network.accounts, rows)
    held = [row for row in rows if row.status not in _REFUSED]
    commitments = Commitments(
        signed=[row.account for row in held if row.status == "signed"],
        refused=[row.account for row in rows if row.status in _REFUSED],
        blocked=do_not_contact,
        fees={row.account: row.fee for row in held if row.fee is not None},
    )
    if request.random_seed is None:
        request = replace(request, random_seed=secrets.randbelow(2**31))
    roster = Held([row.account for row in held], commitments, has_vacancy=len(held) < len(rows))
    found = review(network, request, terms, roster, LEAST_GAIN, progress=progress)

    accounts = [
        _account(member)
        | {"status": row.status or "suggested", "in_network": member["in_network"]}
        | ({} if row.fee is None else {"fee": row.fee})
        for row, member in zip(held, found["members"], strict=True)
    ]
    notes = [Note(n["code"], n["text"], n["level"], **n["values"]) for n in found["coded_notes"]]
    return {
        "accounts": accounts,
        "audience": found["audience"],
        "signed": found["signed"],
        "planned": found["planned"],
        "heads": found["heads"],
        "goal": found["goal"],
        "money": _money(accounts, request.budget),
        "mend": found["mend"] and _change(found["mend"]),
        "replan": found["replan"] and _replan(found["replan"]),
        "probabilities": request.probabilities,
        "random_seed": request.random_seed,
        **dump_notes(_doubts(found) + notes + _notes(network.accounts, commitments)),
    }


def statuses_in(roster: Mapping[Any, Any]) -> StatusSheet:
    """The sheet for a mapping from each account to its status, or to its status and agreed fee."""
    rows = []
    for line, (account, given) in enumerate(roster.items(), start=1):
        is_pair = isinstance(given, tuple | list) and len(given) == 2
        (word, fee), name = given if is_pair else (given, None), quoted(str(account))
        if not (status := status_of(str(word))):
            problem = f"{name} has the status {quoted(str(word))}, {why_no_status(str(word))}"
            raise InputError(problem, field="roster")
        if fee is not None and not (isinstance(fee, Real) and 0 <= float(fee) < math.inf):
            problem = f"{name} has the agreed fee {fee!r}. Give a number, 0 or more, or None."
            raise InputError(problem, field="roster")
        rows.append(StatusRow(line, str(account), status, None if fee is None else float(fee)))
    return StatusSheet(rows, [])


def _distinct(accounts: Accounts, rows: Sequence[StatusRow]) -> list[StatusRow]:
    """A sheet can name one account by its id on one row, and by its label on another."""
    names = [row.account for row in rows]
    found = accounts.find_each(names).tolist()
    if max(found, default=-1) < 0:
        raise InputError(
            f"None of the roster's accounts is in the network: {examples(names) or 'it is empty'}. "
            "Check that they are named as in the network, by handle or by id.",
            field="roster",
        )
    firsts: dict[int | str, StatusRow] = {}
    for row, account in zip(rows, found, strict=True):
        first = firsts.setdefault(row.account if account < 0 else account, row)
        if (first.status, first.fee) != (row.status, row.fee):
            raise InputError(
                f"{quoted(first.account)} and {quoted(row.account)} are one account, but the "
                "roster gives them different statuses or fees. Keep one of them.",
                field="roster",
            )
    return list(firsts.values())


def _doubts(found: Review) -> list[Note]:
    if not (size := len(found["members"])):
        return []
    if heads := found["heads"]:
        return few_others_notes(size, heads["planned"], heads["audience"])
    return few_reactors_notes(size, found["planned"]["reach"])


def _notes(accounts: Accounts, commitments: Commitments) -> list[Note]:
    notes, refused, signed = [], commitments.refused, commitments.signed
    # A misspelt refusal would let that very account be offered again.
    if lost := [n for n, at in zip(refused, accounts.find_each(refused), strict=True) if at < 0]:
        what = "Declined or ruled out, but not found in the network"
        notes.append(Unknown.among(accounts, lost).warning("refused_unknown", what))
    blocked = set(accounts.called(commitments.blocked).tolist())
    if both := [
        n for n, at in zip(signed, accounts.find_each(signed), strict=True) if at in blocked
    ]:
        text = f"Signed, but on the do-not-contact list: {examples(both)}."
        notes.append(Note("signed_blocked", text, "warning", accounts=len(both)))
    return notes


def _money(accounts: list[dict[str, Any]], budget: float | None) -> dict[str, Any] | None:
    if budget is None and all(each["fee"] is None for each in accounts):
        return None
    committed = _cost([each for each in accounts if each["status"] == "signed"])
    return {
        "budget": budget,
        "committed": committed,
        "planned": _cost(accounts),
        "left": None if budget is None else round(budget - committed, 9),
    }


def _cost(accounts: list[dict[str, Any]]) -> float:
    return round(math.fsum(each["fee"] or 0 for each in accounts), 9)


def _account(member: Member) -> dict[str, Any]:
    return {
        "account": member["account"],
        "label": member["label"] or None,
        "fee": member["fee"],
        "added": member["added"],
        "added_heads": member["added_heads"],
    }


def _change(change: Change) -> dict[str, Any]:
    return {
        "add": [_account(member) for member in change["add"]],
        "drop": change["drop"],
        "planned": change["reach"],
        "heads": change["heads"],
        "cost": change["cost"],
        "goal": change["goal"],
        "gain": change["gain"],
    }


def _replan(replan: Replan) -> dict[str, Any]:
    return _change(replan) | {"beyond_mend": replan["beyond_mend"], "reason": replan["reason"]}
