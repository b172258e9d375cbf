"""A run: from its frozen settings to its result."""

from dataclasses import replace

from engine.audience import audience_of
from engine.errors import InputError
from engine.network import Network
from engine.plan import plan, score
from engine.request import Request
from webapp.campaigns.models import Run
from webapp.campaigns.terms import check_early, resolve
from webapp.datasets.networks import network_for
from webapp.jobs.attempt import Attempt
from webapp.jobs.runner import handles
from webapp.topics.interest import interest_in


@handles("run")
def run_campaign(attempt: Attempt) -> None:
    run = Run.objects.get(job=attempt.job)
    request = Request(**run.request)
    network, notes = _network(run, request, attempt)
    # Matching posts can take minutes, so contradictions are looked for first.
    resolved = resolve(run, network.accounts)
    restricted = check_early(run, network, resolved.terms)
    audience = None
    if run.source:
        interest = interest_in(run.source, run.keywords, run.weighting, attempt.progress)
        audience = audience_of(network.accounts, interest)
        notes += [*interest.notes, *audience.notes]

    terms = replace(resolved.terms, weights=audience.weights if audience else None)
    if resolved.scored is None:
        result = plan(network, request, terms, attempt.progress)
    else:
        result = score(network, resolved.scored, request, terms, attempt.progress)

    notes = [*resolved.warnings, *result.notes, *resolved.notes, *notes]
    run.result = replace(result, notes=list(dict.fromkeys(notes))).to_dict()
    run.summary = {
        "size": len(result.seeds),
        "restricted": restricted,
        "warnings": resolved.warnings,
        "reach": result.reach,
        "audience": result.audience,
        "interested_accounts": audience.interested_accounts if audience else None,
    }
    with attempt.finishing():
        run.save(update_fields=["result", "summary"])


def _network(run: Run, request: Request, attempt: Attempt) -> tuple[Network, list[str]]:
    try:
        network, report = network_for(run.network, request.probabilities, attempt)
    except InputError as error:
        raise InputError(
            f'The network "{run.network.dataset}" can\'t be used with the probability rule '
            f'"{request.probabilities}". {error}'
        ) from error
    return network, list(report["notes"])
