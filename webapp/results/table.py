"""The ranked list, as rows for the page and as a CSV file."""

import csv
import io
from dataclasses import dataclass

from engine.result import Result, Role
from webapp.results import rounding
from webapp.results.rounding import error_of, estimate, margin, money, share

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


@dataclass(frozen=True)
class Row:
    rank: int
    account: str
    label: str
    included: bool
    added: str
    reach: str
    low: str
    high: str
    share: str
    fee: str
    cost_per_added: str
    why: dict[str, object] | None


def shown(result: Result, account: str) -> str:
    """An account's label, with its id since two accounts can share a label."""
    label = _label(result, account)
    return f"{label} ({account})" if label else account


def row(result: Result, rank: int) -> Row:
    point = result.curve[rank - 1]
    before = result.curve[rank - 2] if rank > 1 else None
    added = point.reach - (before.reach if before else 0)
    fee = None if point.cost is None else point.cost - ((before.cost or 0) if before else 0)
    reach, low, high = (
        estimate(value, margin(point), result.audience)
        for value in (point.reach, point.low, point.high)
    )
    return Row(
        rank=rank,
        account=result.seeds[rank - 1],
        label=_label(result, result.seeds[rank - 1]),
        included=rank <= result.included,
        added=rounding.reach(result, added),
        reach=reach,
        low=low,
        high=high,
        share=share(point.reach, result.audience),
        fee="" if fee is None else money(fee),
        cost_per_added=""
        if fee is None or added <= 0
        else estimate(fee / added, fee * error_of(result, added) / added**2),
        why=_why(result, result.explanation["roles"][rank - 1]) if result.explanation else None,
    )


def _why(result: Result, role: Role) -> dict[str, object]:
    return {
        "alone": rounding.reach(result, role["alone"]),
        "lost": rounding.reach(result, role["lost"]),
        "overlaps": role["overlaps"] and shown(result, role["overlaps"]),
        "shared": rounding.reach(result, role["shared"]),
        "substitutes": [
            {
                "account": shown(result, other["account"]),
                "recovers": rounding.reach(result, other["recovers"]),
                "fee": "" if other["fee"] is None else money(other["fee"]),
            }
            for other in role["substitutes"]
        ],
    }


def as_csv(result: Result) -> bytes:
    text, fees = io.StringIO(), result.fees
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    header = ["rank", "account", "label", "added_reach", "reach", "reach_low", "reach_high"]
    writer.writerow(header + ["fee", "cost", "cost_per_added_reach"] * bool(fees))
    for name, added, point in zip(result.seeds, result.gains, result.curve, strict=True):
        figures: list[float | str] = [
            _brief(value) for value in (added, point.reach, point.low, point.high)
        ]
        if fees:
            fee = round(fees[point.k - 1], 6)
            figures += [fee, point.cost or 0.0, _brief(fee / added) if added > 0 else ""]
        writer.writerow([point.k, _as_text(name), _as_text(_label(result, name)), *figures])
    # Without a byte-order mark, Excel garbles every name that is not ASCII.
    return text.getvalue().encode("utf-8-sig")


def _label(result: Result, account: str) -> str:
    return (result.labels or {}).get(account, "")


def _brief(value: float) -> float:
    return float(f"{value:.7g}")


def _as_text(name: str) -> str:
    return f"'{name}" if name.lstrip().startswith(_FORMULA_STARTS) else name
