"""Notices a network that was probably read in the wrong direction."""

from engine.network.accounts import Accounts
from engine.utils.arrays import Counts
from engine.utils.notes import Note
from engine.utils.wording import quoted

_LEAST_HUB = 10
_HUB_RATIO = 4


def reversal_warning(accounts: Accounts, ins: Counts, outs: Counts, direction: str) -> list[Note]:
    """Audiences are far more unequal than attention, so the hubs should be the influencers."""
    if direction == "both" or ins.max() < max(_LEAST_HUB, _HUB_RATIO * outs.max()):
        return []
    other = "reverse" if direction == "forward" else "forward"
    return [
        Note(
            "looks_reversed",
            f"The network looks reversed: {quoted(accounts.shown([int(ins.argmax())])[0])} is "
            f"influenced by {ins.max():,} accounts, while no account influences more than "
            f'{outs.max():,}. If that account is a popular one, choose the direction "{other}".',
            "warning",
            suggested=other,
        )
    ]
