"""What a campaign says about particular accounts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.network.accounts import Accounts
from engine.network.unknown_names import Unknown
from engine.utils.arrays import Floats, Ids
from engine.utils.errors import InputError
from engine.utils.notes import Note

LISTS = {
    "include": "the accounts to include",
    "exclude": "the accounts to exclude",
    "candidates": "the candidates",
    "list": "the accounts on your list",
}


@dataclass(frozen=True, kw_only=True)
class Terms:
    weights: Floats | None = None
    """How much each account counts; None when each counts 1."""
    weights_before: Callable[[int], Floats] | None = None
    """A topic's weights from only the posts before a time, so that a backtest sees no future."""
    fees: Floats | None = None
    """One per account. NaN means that it cannot be bought."""
    include: Ids | None = None
    exclude: Ids | None = None
    """These are not recruited, but still pass the message on."""
    candidates: Ids | None = None
    """If given, nobody else is recruited, apart from those in `include`."""


def find_listed(accounts: Accounts, names: Sequence[str], field: str) -> tuple[Ids, list[Note]]:
    """Look up one of `LISTS`, with a note on the names that are not in the network."""
    ids = accounts.find(names)
    missing = [name for name, account in zip(names, ids, strict=True) if account < 0]
    if not missing:
        return ids, []
    unknown = Unknown.among(accounts, missing)
    if len(missing) == len(names) and field != "exclude":
        raise InputError(
            f"None of {LISTS[field]} is in the network: {unknown}. "
            "Check that they are named as in the network, by handle or by id.",
            field=field,
        )
    what = f"Not in the network, and so left out of {LISTS[field]}"
    return ids[ids >= 0], [unknown.warning("unknown_listed_accounts", what, list=field)]
