"""A roster as the engine takes it, and its review as it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypedDict

from engine.assessment.goal_check import Standing
from engine.planning.result import Estimate, HeadCount
from engine.planning.roster.commitments import Commitments
from engine.utils.notes import CodedNote


@dataclass(frozen=True)
class Held:
    accounts: Sequence[str]
    """Those that are suggested, contacted or signed."""
    commitments: Commitments = field(default_factory=Commitments)
    has_vacancy: bool = False
    """Whether someone has dropped out, and so any replacement is wanted, however small."""
    proposed: Sequence[str] = ()
    """The list of an earlier proposal to re-plan, which stays unless it is now clearly worse."""


class Member(TypedDict):
    account: str
    label: str
    in_network: bool
    fee: float | None
    """As listed, whatever was agreed."""
    added: float
    """The reach that it adds to those before it."""
    added_heads: float
    """The same in accounts of the audience, itself included, or in people under a forecast."""
    details: list[list[str]]


class Leaver(TypedDict):
    account: str
    why: Literal["gone", "not_allowed", "no_room", "replaced"]


class Gain(TypedDict):
    """A share of the smaller list's reach, with its 95% interval. None if that reach is 0."""

    share: float | None
    low: float | None
    high: float | None


def is_above(gain: Gain, threshold: float) -> bool:
    """Whether a gain passes the threshold and is clear of sampling error."""
    if gain["share"] is None or gain["low"] is None:
        return True
    return gain["share"] > threshold and gain["low"] > 0


class Change(TypedDict):
    add: list[Member]
    drop: list[Leaver]
    reach: Estimate
    heads: HeadCount | None
    cost: float | None
    """Of those of its accounts that are in the network."""
    goal: Standing | None
    gain: Gain
    """Over the roster as it is."""


class Replan(Change):
    beyond_mend: Gain
    beyond_proposed: Gain | None
    """Over the list that was `proposed` before, if that is not this one."""
    saving: float
    """Under a goal, the share of the mended list's cost, or else its size, that this one saves."""
    reason: Literal["reach", "goal", "saving"] | None
    """Why it is worth the trouble, if it is."""


class RosterHeads(TypedDict):
    audience: int
    planned: HeadCount
    signed: HeadCount


class Review(TypedDict):
    members: list[Member]
    planned: Estimate
    signed: Estimate
    """Under a forecast these count people, with an 80% range. Otherwise the interval is 95%."""
    audience: float
    heads: RosterHeads | None
    """None under a forecast."""
    has_fees: bool
    goal: Standing | None
    mend: Change | None
    replan: Replan | None
    coded_notes: list[CodedNote]
