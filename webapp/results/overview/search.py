"""Finding campaigns by any words of theirs."""

import unicodedata

from webapp.campaigns.models import Campaign


def matches(campaign: Campaign, query: str) -> bool:
    """Whether each word is in its name, or in that of its client, network or topic.

    It is not left to the database, since SQLite folds the case of ASCII letters only.
    """
    named = (campaign, campaign.client, campaign.network, campaign.topic)
    text = _plain(" ".join(str(each) for each in named if each))
    return all(word in text for word in _plain(query).split())


def _plain(text: str) -> str:
    """Without letter case or accents."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
