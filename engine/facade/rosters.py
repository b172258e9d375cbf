"""What a roster commits a campaign to, and the shape of its review."""

from engine.network.accounts import name_keys
from engine.planning.roster.commitments import Commitments, Committed, committed
from engine.planning.roster.shapes import (
    Change,
    Gain,
    Held,
    Member,
    Replan,
    Review,
    RosterHeads,
    is_above,
)

__all__ = [
    "Change",
    "Commitments",
    "Committed",
    "Gain",
    "Held",
    "Member",
    "Replan",
    "Review",
    "RosterHeads",
    "committed",
    "is_above",
    "name_keys",
]
