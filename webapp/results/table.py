"""The ranked list, as rows for the page and as a CSV file."""

import csv
import io
import math
from dataclasses import dataclass

from engine.result import Result
from webapp.results.rounding import estimate, margin, share

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


@dataclass(frozen=True)
class Row:
    rank: int
    account: str
    added: str
    reach: str
    low: str
    high: str
    share: str


def row(result: Result, rank: int) -> Row:
    first, point = result.curve[0], result.curve[rank - 1]
    added = point.reach - (result.curve[rank - 2].reach if rank > 1 else 0)
    # What an account adds is a count of samples too, so its error goes with its square root.
    added_error = margin(first) * math.sqrt(max(added, 0) / first.reach) if first.reach else 0
    reach, low, high = (
        estimate(value, margin(point), result.audience)
        for value in (point.reach, point.low, point.high)
    )
    return Row(
        rank=rank,
        account=result.seeds[rank - 1],
        added=estimate(added, added_error, result.audience),
        reach=reach,
        low=low,
        high=high,
        share=share(point.reach, result.audience),
    )


def as_csv(result: Result) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["rank", "account", "added_reach", "reach", "reach_low", "reach_high"])
    for name, added, point in zip(result.seeds, result.gains, result.curve, strict=True):
        figures = [float(f"{value:.7g}") for value in (added, point.reach, point.low, point.high)]
        writer.writerow([point.k, _as_text(name), *figures])
    # Without a byte-order mark, Excel garbles every name that is not ASCII.
    return text.getvalue().encode("utf-8-sig")


def _as_text(name: str) -> str:
    return f"'{name}" if name.lstrip().startswith(_FORMULA_STARTS) else name
