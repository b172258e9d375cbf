"""Where one account stands in a campaign: whether it is allowed, and what it is worth."""

import numpy as np

from engine.network.graph import Network
from engine.planning.card.shapes import Bar, Standing
from engine.planning.card.worth import worth_of
from engine.planning.request import Request
from engine.planning.roster.commitments import committed
from engine.planning.roster.shapes import Held
from engine.planning.run import open_run
from engine.planning.terms import Terms
from engine.utils.errors import InputError
from engine.utils.progress import Progress, silent


def standing_of(
    network: Network,
    request: Request,
    terms: Terms,
    held: Held,
    name: str,
    progress: Progress = silent,
) -> Standing:
    """Judge one account beside a roster, whether or not it is on it.

    Args:
        network: Today's data.
        request: The campaign's settings, before any commitment.
        terms: Its fees and lists, before any commitment.
        held: The roster.
        name: The account's id or label.
        progress: Is told each stage, and may raise `Cancelled`.
    """
    accounts = network.accounts
    found: Standing = {
        "account": name,
        "label": "",
        "in_network": False,
        "details": [],
        "fee": None,
        "included": False,
        "bars": [],
        "worth": None,
        "problem": "",
    }
    if (account := int(accounts.find_each([name])[0])) < 0:
        return found
    bound = committed(accounts, request, terms, held.commitments)
    fee = None if bound.terms.fees is None else float(bound.terms.fees[account])
    included = terms.include is not None and account in terms.include
    bars: dict[Bar, bool] = {
        "excluded": terms.exclude is not None and account in terms.exclude,
        "not_candidate": not (included or terms.candidates is None or account in terms.candidates),
        "no_fee": fee is not None and bool(np.isnan(fee)),
    }
    (own,), (label,) = accounts.names([account]), accounts.labels([account])
    found |= {
        "account": own,
        "label": label if label and label != own else "",
        "in_network": True,
        "details": accounts.details([account])[0],
        "fee": None if bars["no_fee"] else fee,
        "included": included,
        "bars": [bar for bar, holds in bars.items() if holds],
    }
    on_roster = accounts.find_each(held.accounts)
    known = np.array(list(dict.fromkeys(on_roster[on_roster >= 0].tolist())), np.int32)
    try:
        with open_run(network, bound.request, bound.terms, progress) as run:
            found["worth"] = worth_of(run, known, account, has_places=not bound.is_full)
    except InputError as error:  # Such as when everybody else has declined.
        found["problem"] = str(error)
    return found
