from django import template

from webapp.campaigns.models import Run
from webapp.results.rounding import share

register = template.Library()


@register.filter
def share_reached(run: Run) -> str:
    return share(run.summary["reach"], run.summary["audience"]) if run.summary else ""
