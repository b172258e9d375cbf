"""What a pack is made from, and what its reader may see."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils import timezone

from engine.facade.basics import currency_sign
from engine.facade.results import Result
from webapp.campaigns.models import Campaign, Run
from webapp.packs.brand import Brand
from webapp.packs.pack import Figure
from webapp.rosters.names import keys_of
from webapp.rosters.summary import Summary
from webapp.rounding import money


@dataclass(frozen=True)
class Source:
    summary: Summary
    run: Run | None
    """None for a roster that has not been measured yet."""
    currency: str
    shows_fees: bool
    shows_notes: bool

    @property
    def campaign(self) -> Campaign:
        return self.summary.campaign

    @cached_property
    def result(self) -> Result:
        assert self.run
        return self.run.read_result()

    def price(self, value: float) -> Figure:
        return Figure(value, money(value, self.currency), "money")

    def fee(self, value: float | None) -> Figure | None:
        return self.price(round(value, 6)) if self.shows_fees and value is not None else None

    @cached_property
    def unmentionable(self) -> list[str]:
        """The names of those who declined, were ruled out or are blocked."""
        refused = [each for each in self.summary.entries if not each.is_held]
        names = [name for each in refused for name in (each.account, each.label) if name]
        return [*names, *self._blocked]

    def withheld(self, ids: list[str], labels: list[str]) -> list[bool]:
        """For each of these accounts, whether it must not be named."""
        entries = self.summary.entries
        refused = keys_of(each.account for each in entries if not each.is_held)
        signed = set(keys_of(each.account for each in self.summary.signed))
        blocked = set(keys_of(self._blocked)) - {""}
        barred = blocked.union(refused)
        return [
            key not in signed and (key in barred or label in blocked)
            for key, label in zip(keys_of(ids), keys_of(labels), strict=True)
        ]

    @cached_property
    def _blocked(self) -> list[str]:
        return list(self.campaign.team.do_not_contact.values_list("name", flat=True))

    def heading(self) -> dict[str, Any]:
        """The fields of a `Pack` that are the same for either kind."""
        run, campaign = self.run, self.campaign
        return {
            "title": campaign.name,
            "day": timezone.localdate(),
            "brand": Brand.of(campaign.client),
            "currency": currency_sign(self.currency),
            "is_generated": run.on_generated_data if run else campaign.network.generated,
        }


def day_of(run: Run) -> str:
    day = timezone.localdate(run.created_at)
    return f"{day.day} {day:%B %Y}"
