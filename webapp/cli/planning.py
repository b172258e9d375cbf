"""What `seeds` and `score` share: their options, and the way from files to a result."""

from argparse import ArgumentParser
from dataclasses import dataclass, fields
from pathlib import Path
from time import perf_counter
from typing import Any

from engine.network.graph import Network
from engine.planning.checks import check
from engine.planning.plan import plan, score
from engine.planning.request import MODELS, Request
from engine.planning.result import Result
from engine.planning.terms import Terms
from engine.utils.arrays import Ids
from engine.utils.notes import Note, dump_notes, load_notes
from engine.utils.progress import Progress
from engine.warm_up import warm_up
from webapp.cli.inputs import read_inputs
from webapp.cli.output import FileCommand
from webapp.cli.summary import summarise


def add_model_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("model").add_argument
    add("--model", choices=MODELS, default="ic", type=str.lower, help="default: ic")
    add("--horizon", help="how far a forecast looks, such as 12h, 7d or 2w (default: as suggested)")
    add(
        "--steps",
        type=int,
        metavar="N",
        help="the most links that the message crosses (default: no limit, or 1 in a forecast)",
    )
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--memory", metavar="SIZE", help="such as 4GB (default: 45%% of the free memory)")
    add("--random-seed", type=int, metavar="N", help="repeats a run exactly")


def add_result_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("result").add_argument
    add("--delta", type=float, metavar="D", help="chance that a proof fails (default: 1/accounts)")
    add(
        "--explain",
        action="store_true",
        help="add baselines, each account's role, what to expect, and other scenarios",
    )


def add_plan_options(parser: ArgumentParser) -> None:
    parser.add_argument("-k", type=int, help="how many accounts to recruit")
    add = parser.add_argument_group("plan").add_argument
    add("--budget", type=float, metavar="B", help="the most to spend on fees")
    add("--goal", metavar="REACH|PERCENT%", help="find the smallest or cheapest list for this")
    add("--include", type=Path, metavar="FILE", help="accounts that must be on the list")
    add("--exclude", type=Path, metavar="FILE", help="accounts that must not be")
    add("--candidates", type=Path, metavar="FILE", help="choose only among these")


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
        settings = {f.name: options[f.name] for f in fields(Request) if f.name in options}
        settings.setdefault("k", 1)  # Scoring takes its k from the list.
        request = Request(**settings)
        inputs = read_inputs(options, progress)
        assert inputs.reading
        given = inputs.lists.pop("list", None)
        terms = Terms(
            weights=inputs.weights_for_planning(),
            weights_before=inputs.audience.before if inputs.audience else None,
            fees=inputs.fees,
            **inputs.lists,
        )
        if given is None:
            check(inputs.reading.network, request, terms)
        return cls(inputs.reading.network, request, terms, given, inputs.notes)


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
