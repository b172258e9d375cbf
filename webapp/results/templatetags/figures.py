from django import template
from django.utils.text import capfirst

from engine.facade.basics import counted
from webapp.campaigns.answers import others
from webapp.campaigns.forecasts import ahead, people
from webapp.campaigns.models import Run
from webapp.rounding import money, share

register = template.Library()


@register.filter
def aim(run: Run) -> str:
    """What the run was asked for, in a few words."""
    k, budget, goal = (run.request.get(name) for name in ("k", "budget", "goal"))
    if run.scored_id:
        return "Your list" + (f" of {run.summary['size']:,}" if run.summary else "")
    parts = [f"goal of {goal}"] if goal else []
    if budget is not None:
        parts.append(f"budget of {money(budget, run.currency)}")
    if k:
        parts.append(f"{'up to ' if parts else ''}{counted(k, 'account')}")
    return capfirst(", ".join(parts))


@register.filter
def timing(run: Run) -> str:
    """Its horizon and its deadline, where it has any."""
    horizon, steps = run.request.get("horizon"), run.request.get("steps")
    parts = ["forecast"] if run.forecasts else []
    if horizon:
        parts = [f"forecast for {ahead(run.request)}"]
    if steps:
        parts.append(f"at most {counted(steps, 'step')}")
    return ", ".join(parts).capitalize()


@register.filter
def people_expected(run: Run) -> str:
    return people(run.summary["forecast"]["reach"])


@register.filter
def others_reached(run: Run) -> str:
    """Empty for a result of release 1.0.0."""
    heads = run.summary.get("heads")
    return others(heads, heads["audience"]) if heads else ""


@register.filter
def share_reached(run: Run) -> str:
    return share(run.summary["reach"], run.summary["audience"]) if run.summary else ""
