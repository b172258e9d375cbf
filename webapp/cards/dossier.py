"""All that is known of one account now. The page and the API both read it here, and so agree."""

from dataclasses import dataclass, replace
from functools import cached_property

from engine.facade.cards import Evidence, Profile, Standing, Worth, profile_in_columns
from webapp.campaigns.models import Campaign, Run
from webapp.cards.cache import card_of
from webapp.cards.lookup import Who
from webapp.cards.material import Basis
from webapp.jobs.models import Job
from webapp.rosters import advice, ledger
from webapp.rosters.models import Entry, Roster
from webapp.rosters.names import blocked_among


@dataclass(frozen=True)
class Dossier:
    campaign: Campaign
    who: Who
    basis: Basis | None = None
    """None until the campaign has a result, and then there is no job either."""
    job: Job | None = None
    evidence: Evidence | None = None
    standing: Standing | None = None

    @classmethod
    def of(cls, campaign: Campaign, who: Who, again: bool = False) -> "Dossier":
        """It starts the job for the slow parts, unless they are current."""
        if not (basis := Basis.of(campaign)):
            return cls(campaign, who)
        card = card_of(campaign, basis, who.account, again)
        if (found := card.standing) and not (who.label or who.details):
            who = replace(who, label=found["label"], details=found["details"])
        return cls(campaign, who, basis, card.job, card.evidence, card.standing)

    @property
    def run(self) -> Run | None:
        return self.basis.run if self.basis else None

    @property
    def worth(self) -> Worth | None:
        return self.standing["worth"] if self.standing else None

    @property
    def is_held(self) -> bool:
        return bool(self.who.entry and self.who.entry.is_held)

    @property
    def fee(self) -> float | None:
        """As the campaign is planned with it, or else as the roster has it."""
        planned = self.standing["fee"] if self.standing else None
        return self.who.entry.price if planned is None and self.who.entry else planned

    @cached_property
    def roster(self) -> Roster:
        return ledger.roster_of(self.campaign)

    @cached_property
    def is_blocked(self) -> bool:
        names = self.campaign.team.do_not_contact.values_list("name", flat=True)
        return bool(blocked_among([Entry(account=self.who.account, label=self.who.label)], names))

    @property
    def profile(self) -> Profile | None:
        who = self.who
        # A label beside a handle is a display name. Beside a number it is usually the handle.
        handle = who.label if who.label and who.account.isdigit() else who.account
        from_posts = self.evidence["profile"] if self.evidence else None
        return profile_in_columns(handle, who.details) or from_posts

    def is_advised_to(self, way: str) -> bool:
        """Whether advice that waits for a decision would "add" or "drop" it."""
        moves = (move for each in advice.standing(self.roster) for move in each.change[way])
        return any(move["account"] == self.who.account for move in moves)
