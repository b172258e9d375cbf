from django import template
from django.urls import reverse
from django.utils.http import urlencode

from webapp.campaigns.models import Campaign
from webapp.cards.labels import labels_in

register = template.Library()


@register.simple_tag
def card_warnings(campaign: Campaign) -> dict[str, list[str]]:
    """The labels of each account's warnings. An account without any is left out."""
    return labels_in(campaign)


@register.filter
def of_account(warnings: dict[str, list[str]], account: str) -> list[str]:
    """`{% for label in flags|of_account:entry.account %}`"""
    return warnings.get(account, [])


@register.simple_tag
def card_url(campaign_id: int, account: str) -> str:
    return f"{reverse('card', args=[campaign_id])}?{urlencode({'name': account})}"
