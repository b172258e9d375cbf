"""What the planning commands share: the way from files to a result."""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

from engine.facade.basics import Ids, Note, Progress, dump_notes, load_notes
from engine.facade.data import Network
from engine.facade.questions import SETTINGS, Filter, Request, Terms, filtered
from engine.facade.results import Result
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
        return cls(network, request, terms, given, inputs.notes + notes)


class PlanningCommand(FileCommand):
    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        started = perf_counter()
        campaign = Campaign.read(options, progress)
        network, request, terms = campaign.network, campaign.request, campaign.terms
        read = perf_counter() - started

        progress("Loading the engine", None)
        warm_up(explain=False, forecast=request.forecasts)
        if campaign.given is None:
            answer = plan(network, request, terms, progress).to_dict()
        else:
            answer = score(network, campaign.given, request, terms, progress).to_dict()
        answer["seconds"] |= {"read": read, "total": perf_counter() - started}
        return answer | dump_notes(campaign.notes + load_notes(answer))

    def summary(self, answer: dict[str, Any]) -> list[str]:
        return summarise(Result.from_dict(answer))
