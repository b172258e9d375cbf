"""A list of accounts as a table for a slide or a page."""

from dataclasses import dataclass

from webapp.packs.pack import Account, AccountList, Pack
from webapp.rosters.exports.facts import column_title

REQUIRED, BARRED = "Must include", "Not allowed"
_LONGEST_COUNT = 15


@dataclass(frozen=True)
class Column:
    title: str
    cells: list[str]
    is_number: bool = False


def own_columns(pack: Pack, listed: AccountList) -> list[Column]:
    """The user's, where any account has something in them."""
    details = [dict(account.details) for account in listed.accounts]
    columns = []
    for title in pack.brief_columns:
        cells, is_count = [each.get(title, "") for each in details], title == "followers"
        shown = [*map(_with_commas, cells)] if is_count else cells
        columns.append(Column(column_title(title), shown, is_count))
    return _filled(columns)


def usual_columns(listed: AccountList) -> list[Column]:
    """Seedwise's, where any account has something in them."""
    accounts = listed.accounts
    observed = ["" if each.observed is None else f"{each.observed:,}" for each in accounts]
    return _filled(
        [
            Column("Status", [each.status for each in accounts]),
            Column("Adds", [f"+{each.added}" if each.added else "" for each in accounts], True),
            Column("Total", [str(each.total or "") for each in accounts], True),
            Column("Really reacted", observed, True),
            Column("Fee", [_fee(each) for each in accounts], True),
        ]
    )


def mark(account: Account) -> str:
    return BARRED if account.is_barred else REQUIRED if account.is_required else ""


def key(pack: Pack, listed: AccountList) -> str:
    """What the table's titles and marks mean."""
    accounts, said = listed.accounts, [listed.remark]
    if any(each.added for each in accounts):
        said.append(
            f"{pack.measure}: “Adds” is what an account adds to those above it, and “Total” is "
            "for the list down to that row."
        )
        said.append("Both count the recruits." if pack.counts_recruits else "")
    if any(_is_provisional(each) for each in accounts):
        said.append("A fee with * is as listed, and has not been agreed.")
    if any(each.is_barred for each in accounts):
        said.append(f"“{BARRED}” marks an account that the campaign would not recruit.")
    return " ".join(filter(None, said))


def _is_provisional(account: Account) -> bool:
    return bool(account.fee and account.status and not account.is_agreed)


def _fee(account: Account) -> str:
    return f"* {account.fee}" if _is_provisional(account) else str(account.fee or "")


def _with_commas(text: str) -> str:
    return f"{int(text):,}" if text.isdecimal() and len(text) <= _LONGEST_COUNT else text


def _filled(columns: list[Column]) -> list[Column]:
    return [column for column in columns if any(column.cells)]
