"""A run's network, settings and terms, as a worker hands them to the engine."""

from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings

from engine.facade.basics import Ids, InputError, Note, load_notes, warnings_in
from engine.facade.data import Network, audience_of
from engine.facade.questions import Request, Terms
from engine.facade.results import unknown_in
from engine.facade.rosters import Commitments, Committed, committed
from webapp.campaigns.models import Run
from webapp.campaigns.terms import check_early, currency_of, resolve
from webapp.datasets.files import LostUpload
from webapp.datasets.networks import network_for
from webapp.files.errors import StorageError
from webapp.jobs.attempt import Attempt
from webapp.topics.interest import interest_in


@dataclass(frozen=True)
class Loaded:
    network: Network
    request: Request
    terms: Terms
    """These and the request are the campaign's own, before anything that its roster commits."""
    scored: Ids | None
    restricted: bool
    """Whether the terms narrow the choice of accounts."""
    interested_accounts: int | None
    currency: str
    """That of the fees, if they name one."""
    warnings: list[Note]
    notes: list[Note]

    def under(self, commitments: dict[str, Any]) -> Committed:
        """The request and terms to plan with, given `Campaign.commitments`."""
        accounts, agreed = self.network.accounts, Commitments(**commitments)
        if self.scored is None:
            return committed(accounts, self.request, self.terms, agreed)
        # A score takes its size or cost from the list, so the request's own k must not bind.
        unbounded = replace(self.request, k=None, budget=None, goal="100%")
        return replace(committed(accounts, unbounded, self.terms, agreed), request=self.request)


def load(run: Run, attempt: Attempt) -> Loaded:
    memory = f"{settings.RUN_MEMORY / 1e6:f}MB" if settings.RUN_MEMORY else None
    request = replace(Request(**run.request), memory=memory)
    network, notes = _network(run, request, attempt)
    # Matching posts can take minutes, so contradictions are looked for first.
    resolved = resolve(run, network.accounts)
    terms, interested = resolved.terms, None
    if _repeats_a_score_without_fees(run):
        terms = replace(terms, fees=None)
    restricted = check_early(run, network, terms)
    if run.source:
        interest = interest_in(
            run.source, run.keywords, run.weighting, attempt.progress, run.window
        )
        audience = audience_of(network.accounts, interest)
        notes += [*interest.notes, *audience.notes]
        terms = replace(terms, weights=audience.weights, weights_before=audience.before)
        interested = audience.interested_accounts
    currency, mixed = ("", []) if terms.fees is None else currency_of(run, resolved.notes + notes)
    warnings = unknown_in(resolved.notes + notes) + warnings_in(resolved.notes + mixed)
    return Loaded(
        network,
        request,
        terms,
        resolved.scored,
        restricted,
        interested,
        currency,
        list(dict.fromkeys(warnings)),
        [*resolved.notes, *notes, *mixed],
    )


def _repeats_a_score_without_fees(run: Run) -> bool:
    """Release 1.0.0 set all fees aside if one account on the scored list had none."""
    original = run.repeat_of.result if run.scored_id and run.repeat_of else None
    return original is not None and original["ours"]["cost"] is None


def _network(run: Run, request: Request, attempt: Attempt) -> tuple[Network, list[Note]]:
    try:
        network, report = network_for(run.network, request.probabilities, attempt)
    except (StorageError, LostUpload):
        raise  # The rule is not to blame.
    except InputError as error:
        raise InputError(
            f'The network "{run.network.dataset}" can\'t be used with the probability rule '
            f'"{request.probabilities}". {error}'
        ) from error
    return network, load_notes(report)
