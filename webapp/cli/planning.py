"""What the planning commands share: the way from files to a result."""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

from engine.facade.basics import Ids, Note, Progress, currency_in, dump_notes
from engine.facade.data import Network
from engine.facade.questions import SETTINGS, Filter, Request, Terms, filtered
from engine.facade.results import Result, doubts_first
from engine.facade.runs import check, plan, score, warm_up
from webapp.cli.inputs import read_inputs
from webapp.cli.output import FileCommand
from webapp.cli.summary import summarise


@dataclass(frozen=True)
class Campaign:
    """What a command's options and files ask."""

    network: Network
    request: Request
    terms: Terms
    given: Ids | None
    """The list to score."""
    currency: str
    notes: list[Note]

    @classmethod
    def read(cls, options: dict[str, Any], progress: Progress) -> "Campaign":
        settings = {name: options[name] for name in SETTINGS if name in options}
        settings.setdefault("k", 1)  # Scoring takes its k from the list.
        request = Request(**settings)
        filters = [Filter.parse(text) for text in options["where"] or []]
        inputs = read_inputs(options, progress)
        assert inputs.reading
        given = inputs.lists.pop("list", None)
        terms = Terms(
            weights=inputs.weights_for_planning(),
            weights_before=inputs.audience.before if inputs.audience else None,
            fees=inputs.fees,
            **inputs.lists,
        )
        network = inputs.reading.network
        terms, notes = filtered(network.accounts, terms, filters)
        if given is None and "roster" not in options:  # Either of these changes what is asked.
            check(network, request, terms)
        currency = options["currency"] or currency_in(inputs.notes, not options["fees"])
        return cls(network, request, terms, given, currency, inputs.notes + notes)


class PlanningCommand(FileCommand):
    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        started = perf_counter()
        campaign = Campaign.read(options, progress)
        network, request, terms = campaign.network, campaign.request, campaign.terms
        read = perf_counter() - started

        progress("Loading the engine", None)
        warm_up(explain=False, forecast=request.forecasts)
        if campaign.given is None:
            result = plan(network, request, terms, progress)
        else:
            result = score(network, campaign.given, request, terms, progress)
        answer = result.priced_in(campaign.currency).to_dict()
        answer["seconds"] |= {"read": read, "total": perf_counter() - started}
        return answer | dump_notes(doubts_first(campaign.notes + result.notes))

    def summary(self, answer: dict[str, Any]) -> list[str]:
        return summarise(Result.from_dict(answer))
