"""An account's card in sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from engine.facade.basics import counted, listed
from engine.facade.cards import Evidence, Named, Worth
from engine.facade.results import Estimate
from webapp.campaigns.forecasts import of_people, people
from webapp.campaigns.models import Run
from webapp.cards.dossier import Dossier
from webapp.cards.labels import LABELS
from webapp.rosters.models import Status
from webapp.rounding import estimate, money, price, share

_MOST_NAMED = 3
_REASONS = {
    "signed": "It has signed, so it stays on the roster whatever else changes.",
    "declined": "It declined, so it is not offered again.",
    "ruled_out": "It was ruled out, so it is not offered again.",
    "do_not_contact": "It is on your team's do-not-contact list.",
    "included": "The campaign's settings say to include it.",
    "excluded": "The campaign's settings exclude it.",
    "not_candidate": "It is not a candidate: the campaign's list of candidates or its filters "
    "leave it out.",
    "no_fee": "It has no fee, so it cannot be bought. Give it a fee, or set a default fee.",
    "no_room": "It does not fit beside the accounts that have signed or must be included.",
    "not_in_network": "It is not in the network that the latest result used.",
    "advised_to_add": "The advice that waits on the roster's page would add it.",
    "advised_to_drop": "The advice that waits on the roster's page would drop it.",
}


@dataclass(frozen=True)
class Remark:
    code: str
    text: str

    @property
    def label(self) -> str:
        return LABELS[self.code]


def reasons(dossier: Dossier) -> list[Remark]:
    """Why it is on the roster or not, apart from the figures."""
    standing, worth, status = dossier.standing, dossier.worth, dossier.who.status
    holds = {
        "do_not_contact": dossier.is_blocked,
        "included": standing and standing["included"],
        "no_room": worth and not worth["fits"],
        "not_in_network": standing and not standing["in_network"],
        "advised_to_add": dossier.is_advised_to("add"),
        "advised_to_drop": dossier.is_advised_to("drop"),
    }
    # Signing overrides the campaign's own lists.
    bars = standing["bars"] if standing and status != Status.SIGNED else []
    return [
        Remark(code, text)
        for code, text in _REASONS.items()
        if code == status or code in bars or holds.get(code)
    ]


def warnings(evidence: Evidence) -> list[Remark]:
    said = {}
    if unsafe := evidence["unsafe"]:
        verb = "holds" if unsafe["count"] == 1 else "hold"
        said["safety_words"] = f"{unsafe['count']:,} of its posts {verb} a brand-safety word."
    if (silence := evidence["silence"]) and evidence["last_seen"]:
        said["silent"] = (
            f"It was last seen on {day(evidence['last_seen'])}, "
            f"{counted(silence['days'], 'day')} before the data ends on {day(silence['until'])}."
        )
    if received := evidence["received"]:
        leaders, total = received["leaders"], received["reactions"]
        theirs = sum(each["reactions"] for each in leaders)
        each_one = [f"{_name(each)} ({each['reactions']:,})" for each in leaders]
        said["few_reactors"] = (
            f"{theirs:,} of the {total:,} reactions to it ({share(theirs, total)}) come from "
            f"{counted(len(leaders), 'account')}: {listed(each_one)}."
        )
    return [Remark(code, said[code]) for code in evidence["warnings"]]


def headline(dossier: Dossier) -> str:
    if not (dossier.run and (worth := dossier.worth)):
        return ""
    adds = _reach(dossier.run, worth["adds"])
    if dossier.is_held:
        return f"It adds {adds} to the rest of the roster."
    return f"It would add {adds} to the roster."


def exchange(dossier: Dossier) -> str:
    """For an account that is not on the roster: whom it would replace, and to what effect."""
    run, worth = dossier.run, dossier.worth
    if dossier.is_held or not (run and worth and worth["fits"]):
        return ""
    if not (net := worth["net"]):
        is_priced = not (dossier.standing and "no_fee" in dossier.standing["bars"])
        return "There is room for it, so it would replace nobody." if is_priced else ""
    doing = f"To make room, it would replace {_names(worth['replaces'])}"
    if net["low"] <= 1e-9 and net["high"] >= -1e-9:
        return f"{doing}, and the roster would reach about as many as now."
    size = Estimate(reach=abs(net["reach"]), low=net["low"], high=net["high"])
    way = "gain" if net["reach"] > 0 else "lose"
    return f"{doing}, and the roster would {way} {_reach(run, size)}."


def substitution(dossier: Dossier) -> str:
    """Who else would do, and so what the account is worth."""
    run, worth = dossier.run, dossier.worth
    if not (run and worth):
        return ""
    if not (others := worth["substitutes"]):
        return "No other allowed account would add reach in its place." if dossier.is_held else ""
    total = sum(each["adds"] for each in others)
    adds = _reach(run, Estimate(reach=total, low=total * 0.98, high=total * 1.02))
    if (most := worth["most_fee"]) is None:
        return f"The best substitute is {_names(others)}, which would add {adds} in its place."
    currency = dossier.roster.currency
    cost = money(sum(each["fee"] or 0 for each in others), currency)
    against = _against(dossier.fee, most, worth, currency)
    verb = "adds" if len(others) == 1 else "together add"
    return (
        f"It is worth paying up to about {most_fee(worth, currency)}. Above that, the better "
        f"buy is {_names(others)}, which {verb} {adds} for {cost}.{against}"
    )


def most_fee(worth: Worth, currency: str) -> str:
    most = worth["most_fee"]
    return "" if most is None else price(most, most / 50, currency)


def figure(run: Run, reach: Estimate) -> str:
    """With no more digits than it can bear."""
    if run.forecasts:
        return people(reach["reach"])
    return estimate(reach["reach"], (reach["high"] - reach["low"]) / 2).removesuffix(".0")


def day(time: str) -> str:
    moment = datetime.fromisoformat(time)
    return f"{moment.day} {moment:%B %Y}"


def _against(fee: float | None, most: float, worth: Worth, currency: str) -> str:
    said = ""
    if fee is not None:
        where = "above" if fee > most * 1.03 else "below" if fee < most * 0.97 else "close to"
        said = f" Its fee of {money(fee, currency)} is {where} that limit."
    if (left := worth["money_left"]) is not None and left < most:
        said += f" Only {money(left, currency)} of the budget is open to it."
    return said


def _reach(run: Run, reach: Estimate) -> str:
    if (count := figure(run, reach)) == "0":
        return "next to nothing" if reach["high"] > 1e-9 else "nothing"
    if run.forecasts:
        return f"about {of_people(count)}"
    if not run.counts_accounts:
        return f"about {count} in audience weight"
    return f"about {count} {'interested ' if run.source_id else ''}account{'s' * (count != '1')}"


def _name(named: Named) -> str:
    return named["label"] or named["account"]


def _names(accounts: Sequence[Named]) -> str:
    return listed([_name(each) for each in accounts[:_MOST_NAMED]], len(accounts))
