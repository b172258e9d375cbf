"""What the parts of a campaign's pages need, so that whoever includes them gives only the run."""

from typing import Any

from django import template

import engine
from webapp.campaigns import advice
from webapp.campaigns.models import Run
from webapp.campaigns.operations.runs import why_pruned

register = template.Library()

_NAMES_SHOWN = 12
_REPEATS_SHOWN = 5


@register.simple_tag
def advice_card(run: Run) -> dict[str, Any] | None:
    if not run.advice:
        return None
    return {
        "sentence": advice.sentence(run),
        "grounds": advice.grounds(run),
        "previous": Run.objects.only("created_at").get(pk=run.advice["previous_run"]),
        **advice.movers(run, _NAMES_SHOWN),
    }


@register.simple_tag
def repeating(run: Run) -> dict[str, Any]:
    repeats = run.campaign.repeats().filter(repeat_of=run.repeat_of_id or run.pk)
    return {
        "pruned": why_pruned(run),
        "engine_version": engine.__version__,
        "repeats": list(repeats.exclude(pk=run.pk)[:_REPEATS_SHOWN]),
    }
