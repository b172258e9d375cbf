"""Whether a network holds enough of an audience for an answer to be about that audience."""

import numpy as np

from engine.network.graph import Network
from engine.utils.arrays import Floats, Ids
from engine.utils.notes import Note


def outside_notes(found: Ids, weights: Floats) -> list[Note]:
    """`found` has each weighted name's account, or -1."""
    audience = int(np.count_nonzero(weights))
    outside = int(np.count_nonzero(weights[found < 0]))
    if 2 * outside <= audience:
        return []
    text = (
        f"Most of the audience is outside the network: {outside:,} of its {audience:,} accounts "
        "are not in it, so the figures leave them out. Use a network that covers these accounts, "
        "and check that both files name accounts the same way."
    )
    return [Note("audience_outside", text, "warning", outside=outside, audience=audience)]


def unlinked_notes(network: Network, weights: Floats | None) -> list[Note]:
    counted = np.ones(network.account_count, np.bool_) if weights is None else weights > 0
    audience, unlinked = int(counted.sum()), counted & (network.in_degrees() == 0)
    if 2 * unlinked.sum() > audience:  # Only then is it worth reading every link.
        unlinked &= network.out_degrees() == 0
    if 2 * (outside := int(unlinked.sum())) <= audience:
        return []
    text = (
        f"Most of the audience is outside the network: {outside:,} of its {audience:,} accounts "
        "have no link to anyone, so no message can spread to them. Add data that links them, such "
        "as followers, reposts, replies or mentions."
    )
    return [Note("audience_unlinked", text, "warning", outside=outside, audience=audience)]
