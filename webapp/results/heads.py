"""A result redrawn in heads, for charts and tables that must agree with its headline."""

import math
from dataclasses import replace
from typing import Any

from engine.facade.results import Point, Result, with_recruits


def in_heads(result: Result) -> Result:
    """With accounts in place of weight, and without all that is known only in weight."""
    heads = result.heads
    if not (heads and heads["weighted"]):
        return result
    pairs = zip(result.curve, with_recruits(heads["curve"]), strict=True)
    explanation = result.explanation and result.explanation.copy()
    if explanation:
        explanation["baselines"] = heads["baselines"] or []
    return replace(
        result,
        curve=[Point(point.k, **total, cost=point.cost) for point, total in pairs],
        audience=heads["audience"],
        targeted=False,
        budget=None if result.goal else result.budget,
        goal=None,
        spend_ceilings=None,
        explanation=explanation,
        ours=result.ours and in_heads(result.ours),
    )


def in_people(result: Result, same_measure: bool) -> Result:
    """With the forecast's curve, and without the lines that are in another measure.

    `same_measure` says that reach counts just what the forecast does.
    """
    if not result.forecast:
        return result

    def counted(point: Point, heads: float) -> Point:
        scale = heads / point.reach if point.reach else 0
        most = max(point.ceiling, heads) if same_measure and point.ceiling is not None else None
        return Point(point.k, heads, point.low * scale, point.high * scale, most, point.cost)

    pairs = zip(result.curve, result.forecast["curve"], strict=True)
    curve = [counted(point, heads["reach"]) for point, heads in pairs]
    result = replace(result, curve=curve, ours=result.ours and in_people(result.ours, same_measure))
    if same_measure:
        return result
    budget = None if result.goal else result.budget
    others: dict[str, Any] = dict.fromkeys(("goal", "spend_ceilings", "explanation"))
    return replace(result, audience=math.inf, budget=budget, **others)
