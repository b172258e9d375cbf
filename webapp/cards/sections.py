"""The parts of a card, as its page shows them."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from engine.facade.cards import Evidence, Posts, host_of
from engine.facade.data import Timeline
from engine.facade.results import Estimate
from webapp.cards import wording
from webapp.cards.dossier import Dossier
from webapp.datasets.timeline import chart_of
from webapp.rounding import money

_OPEN_POSTS = 3
_TITLES = {"followers": "Followers", "segment": "Segment", "fee": "Fee in the table"}


@dataclass(frozen=True)
class Fact:
    title: str
    value: str
    is_link: bool = False


def sections(dossier: Dossier) -> dict[str, Any]:
    found = {
        "dossier": dossier,
        "campaign": dossier.campaign,
        "who": dossier.who,
        "job": dossier.job,
        "facts": [_fact(*pair) for pair in dossier.who.details],
        "reasons": wording.reasons(dossier),
    }
    return found | _worth(dossier) | (_evidence(dossier.evidence) if dossier.evidence else {})


def count_in(text: str) -> str:
    """A count of followers with separators. Anything else stays as the table has it."""
    return f"{int(text):,}" if text.isascii() and text.isdigit() and len(text) < 16 else text


def _fact(title: str, value: str) -> Fact:
    if title in ("followers", "fee"):
        value = count_in(value)
    return Fact(_TITLES.get(title, title), value, bool(host_of(value)))


def _worth(dossier: Dossier) -> dict[str, Any]:
    run, worth = dossier.run, dossier.worth
    if not (run and worth):
        return {}

    def rough(value: float) -> str:
        return wording.figure(run, Estimate(reach=value, low=value * 0.95, high=value * 1.05))

    return {
        "headline": wording.headline(dossier),
        "sentences": [
            said for f in (wording.exchange, wording.substitution) if (said := f(dossier))
        ],
        "alone": wording.figure(run, worth["alone"]),
        "adds": wording.figure(run, worth["adds"]),
        "fee": "" if dossier.fee is None else money(dossier.fee, dossier.roster.currency),
        "most_fee": wording.most_fee(worth, dossier.roster.currency),
        "overlaps": [{**each, "shared": rough(each["shared"])} for each in worth["overlaps"]],
    }


def _evidence(evidence: Evidence) -> dict[str, Any]:
    charts = [
        {"noun": noun, "chart": chart_of(Timeline(**timeline))}
        for noun, timeline in (
            ("Its posts and reactions", evidence["own_timeline"]),
            ("Reactions to it", evidence["received_timeline"]),
        )
        if timeline
    ]
    return {
        "evidence": evidence,
        "warnings": wording.warnings(evidence),
        "last_seen": evidence["last_seen"] and wording.day(evidence["last_seen"]),
        "charts": charts,
        "unsafe": _posts(evidence["unsafe"]),
        "on_topic": _posts(evidence["on_topic"]),
        "most_reacted": _posts(evidence["most_reacted"]),
        "latest": _posts(evidence["posts"]),
    }


def _posts(posts: Posts | None) -> dict[str, Any] | None:
    if posts is None:
        return None
    shown = [
        {
            **post,
            "time": post["time"] and datetime.fromisoformat(post["time"]),
            "kind": post["kind"].replace("_", " "),
            "host": host_of(post["link"] or ""),
        }
        for post in posts["first"]
    ]
    return {
        "count": posts["count"],
        "open": shown[:_OPEN_POSTS],
        "folded": shown[_OPEN_POSTS:],
        "unshown": posts["count"] - len(shown),
    }
