"""Setting a campaign's brand-safety words."""

from django.db import transaction

from engine.facade.basics import InputError, Note, describe_size
from engine.facade.data import parse_keywords
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import lock, refuse_archived
from webapp.cards import screening
from webapp.cards.models import SafetyWords
from webapp.topics.operations import MOST_KEYWORD_BYTES


def set_words(campaign: Campaign, text: str) -> list[Note]:
    """Empty text takes them away. It gives notes on what was guessed in reading them."""
    text, notes = text.strip(), []
    if len(text.encode(errors="replace")) > MOST_KEYWORD_BYTES:
        most = describe_size(MOST_KEYWORD_BYTES)
        raise InputError(f"The words may take up to {most}. Use fewer.", field="words")
    try:
        notes = parse_keywords(text).notes if text else []
    except InputError as error:
        raise InputError(str(error), field="words") from error
    with transaction.atomic():
        refuse_archived(lock(campaign))
        SafetyWords.objects.update_or_create(campaign=campaign, defaults={"text": text})
        screening.refresh(campaign)
    return notes
