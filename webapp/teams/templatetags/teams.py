from django import template
from django.http import HttpRequest

from webapp.teams import mail, outbox
from webapp.teams.access import membership_of

register = template.Library()


@register.simple_tag
def has_unsent_mail(request: HttpRequest) -> bool:
    """Only an owner is told."""
    me = membership_of(request)
    return mail.is_configured() and me.is_owner and outbox.unsent(me.team).exists()
