"""The figures that a forecast adds to each account in an export."""

from engine.facade.results import Result
from webapp.campaigns.models import Run
from webapp.results.wording import outcome_for


def people_by_account(run: Run, result: Result, k: int) -> list[dict[str, float | None]]:
    """For each of the first k seeds. They all have the same keys: none, without a forecast."""
    if not (forecast := result.forecast):
        return [{} for _ in range(k)]
    outcome = outcome_for(run, result)
    return [
        {
            "people": total["reach"],
            "people_low": total["low"],
            "people_high": total["high"],
            "own_people": own["reach"],
            "own_people_per_post": own["per_post"],
            "own_people_observed": outcome["accounts"][place] if outcome else None,
        }
        for place, total, own in zip(
            range(k), forecast["curve"], forecast["accounts"], strict=False
        )
    ]
