"""The engine's picture, as shapes for an SVG and as a table."""

import math
from collections import Counter
from typing import Any

from engine.facade.basics import counted
from engine.facade.results import Picture, PicturedAccount, Result
from webapp.rounding import share

SIDE, _EDGE = 600, 20


def picture_of(result: Result) -> Picture | None:
    return result.explanation.get("picture") if result.explanation else None


def drawing(result: Result) -> dict[str, Any] | None:
    if not (picture := picture_of(result)):
        return None
    links = picture["links"]
    dots = [_dot(account) for account in picture["accounts"]]
    seeds = [dot for dot in dots if dot["rank"]]
    drawn = Counter(link["source"] for link in links)
    sources: dict[int, list[int]] = {}
    for link in links:
        sources.setdefault(link["target"], []).append(link["source"] + 1)
    others = [
        dot | {"sources": sorted(sources[place])}
        for place, dot in enumerate(dots)
        if not dot["rank"]
    ]

    # Long links cross everything else, so they are drawn fainter.
    nearby = 0.55 * SIDE / len(seeds) ** 0.5

    def path(short: bool) -> str:
        ends = ((dots[link["source"]], dots[link["target"]]) for link in links)
        return "".join(
            f"M{a['x']} {a['y']}L{b['x']} {b['y']}"
            for a, b in ends
            if (math.hypot(a["x"] - b["x"], a["y"] - b["y"]) < nearby) == short
        )

    return {
        "side": SIDE,
        "seeds": [seed | {"drawn": drawn[place]} for place, seed in enumerate(seeds)],
        "others": others,
        "short_links": path(short=True),
        "long_links": path(short=False),
        "has_outsiders": not all(dot["weight"] for dot in others),
        "left_out": _left_out(result, picture, len(seeds), len(others)),
    }


def _dot(account: PicturedAccount) -> dict[str, Any]:
    x, y = (round(_EDGE + at * (SIDE - 2 * _EDGE)) for at in (account["x"], account["y"]))
    return {
        **account,
        "name": account["label"] or account["account"],
        "x": x,
        "y": y,
        "radius": f"{2.5 + 3.5 * account['chance'] ** 0.5:.1f}",
        "chance": share(account["chance"], 1),
    }


def _left_out(result: Result, picture: Picture, seeds: int, others: int) -> str:
    size = len(result.seeds)
    whose = "the whole list" if seeds == size else f"the first {seeds:,} of {size:,} recruits"
    neighbours, links = picture["neighbours"], picture["links_left_out"]
    around = f"the {counted(neighbours, 'other account')} one link away"
    if others < neighbours:
        around = f"{others:,} of {around}, drawn by their chance of being reached"
        if result.targeted:
            around += " (the topic's audience first)"
    weak = f" So are {links:,} of the weakest links from those." if links else ""
    return (
        f"It shows {whose} and {around}. Left out are accounts further away, and links that "
        f"don't start at a recruit shown.{weak} It does not follow the slider."
    )
