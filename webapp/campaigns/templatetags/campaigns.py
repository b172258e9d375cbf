"""What the parts of a campaign's pages need, so that whoever includes them gives only the run."""

from typing import Any

from django import template

import engine
from webapp.campaigns.answers import what_reach_counts
from webapp.campaigns.models import Run
from webapp.campaigns.operations.runs import why_pruned

register = template.Library()

_REPEATS_SHOWN = 5

register.filter(what_reach_counts)


@register.simple_tag
def repeating(run: Run) -> dict[str, Any]:
    repeats = run.campaign.repeats().filter(repeat_of=run.repeat_of_id or run.pk)
    return {
        "pruned": why_pruned(run),
        "engine_version": engine.__version__,
        "repeats": list(repeats.exclude(pk=run.pk)[:_REPEATS_SHOWN]),
    }
