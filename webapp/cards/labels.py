"""The short names of the warnings, as a list of accounts shows them."""

from webapp.campaigns.models import Campaign
from webapp.cards.models import Screening

LABELS = {
    "safety_words": "Brand-safety words",
    "silent": "Long silent",
    "few_reactors": "Few accounts react",
}


def codes_in(campaign: Campaign) -> dict[str, list[str]]:
    """Those of the roster's and the proposed accounts that have warnings. It takes one query."""
    found = Screening.objects.filter(campaign=campaign).values_list("found", flat=True)
    return found.first() or {}


def labels_in(campaign: Campaign) -> dict[str, list[str]]:
    return {name: [LABELS[code] for code in codes] for name, codes in codes_in(campaign).items()}
