"""The ranked list as rows for a page."""

from dataclasses import dataclass, replace

from engine.facade.data import fold
from engine.facade.results import Outcome, Result, Role
from webapp import rounding
from webapp.campaigns.forecasts import people, span
from webapp.rounding import error_of, estimate, margin, money, per_thousand, price, share


@dataclass(frozen=True)
class Row:
    rank: int
    account: str
    label: str
    included: bool
    added: str
    reach: str
    interval: str
    share: str
    fee: str
    cost_per_added: str
    """Under a forecast, for each thousand people."""
    why: dict[str, object] | None
    alone: str = ""
    """This and the rest are for a forecast, under which `added` and `reach` count people."""
    per_post: str = ""
    observed: str = ""
    modelled: str = ""
    """The reach that the list was chosen for, which may be a weight or hold onward spread."""


def shown(result: Result, account: str) -> str:
    """An account's label, with its id since two accounts can share a label."""
    label = label_of(result, account)
    return f"{label} ({account})" if label else account


def row(result: Result, rank: int, outcome: Outcome | None = None) -> Row:
    point = result.curve[rank - 1]
    before = result.curve[rank - 2] if rank > 1 else None
    added = point.reach - (before.reach if before else 0)
    fee = None if point.cost is None else point.cost - ((before.cost or 0) if before else 0)
    plain = Row(
        rank=rank,
        account=result.seeds[rank - 1],
        label=label_of(result, result.seeds[rank - 1]),
        included=rank <= result.included,
        added=rounding.reach(result, added),
        reach=estimate(point.reach, margin(point), result.audience),
        interval=rounding.interval(point.low, point.high, result.audience),
        share=share(point.reach, result.audience),
        fee="" if fee is None else money(fee, result.currency),
        cost_per_added=""
        if fee is None or added <= 0
        else price(fee / added, fee * error_of(result, added) / added**2, result.currency),
        why=_why(result, result.explanation["roles"][rank - 1], added)
        if result.explanation
        else None,
    )
    return _in_people(plain, result, fee, outcome) if result.forecast else plain


def row_in_heads(result: Result, heads: Result, rank: int, outcome: Outcome | None) -> Row:
    """`heads` is `in_heads(result)`. Where they differ, the weight goes in `modelled`."""
    own = row(result, rank, outcome)
    if heads is result:
        return own
    return replace(row(heads, rank), why=own.why, modelled=own.reach)


def _in_people(plain: Row, result: Result, fee: float | None, outcome: Outcome | None) -> Row:
    assert result.forecast
    forecast, place = result.forecast, plain.rank - 1
    total, own = forecast["curve"][place], forecast["accounts"][place]
    added = total["reach"] - (forecast["curve"][place - 1]["reach"] if place else 0)
    return replace(
        plain,
        added=people(added),
        reach=people(total["reach"]),
        interval=span(total),
        cost_per_added=per_thousand(fee, max(added, 0), result.currency or ""),
        alone=people(own["reach"]),
        per_post="" if own["per_post"] is None else people(own["per_post"]),
        observed=f"{outcome['accounts'][place]:,}" if outcome else "",
        modelled=plain.reach,
    )


def _why(result: Result, role: Role, added: float) -> dict[str, object]:
    return {
        "added": rounding.reach(result, added),
        "alone": rounding.reach(result, role["alone"]),
        "lost": rounding.reach(result, role["lost"]),
        "overlaps": role["overlaps"] and shown(result, role["overlaps"]),
        "shared": rounding.reach(result, role["shared"]),
        "substitutes": [
            {
                "account": shown(result, other["account"]),
                "recovers": rounding.reach(result, other["recovers"]),
                "fee": "" if other["fee"] is None else money(other["fee"], result.currency),
            }
            for other in role["substitutes"]
        ],
    }


def label_of(result: Result, account: str) -> str:
    return (result.labels or {}).get(account, "")


def matching(result: Result, search: str) -> list[int]:
    """The ranks of the seeds whose id or label holds the text, in any case."""
    wanted = fold(search).strip().lstrip("@")
    return [
        rank
        for rank, account in enumerate(result.seeds, start=1)
        if wanted in fold(f"{account}\n{label_of(result, account)}")
    ]
