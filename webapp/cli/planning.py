"""What `seeds` and `score` share: their options, and the way from files to a result."""

from argparse import ArgumentParser
from dataclasses import fields
from time import perf_counter
from typing import Any

from engine.plan import plan, score, warm_up
from engine.progress import Progress
from engine.request import MODELS, Request
from engine.result import Result
from engine.run import check
from engine.terms import Terms
from webapp.cli.inputs import read_inputs
from webapp.cli.output import FileCommand
from webapp.cli.summary import summarise


def add_model_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("model").add_argument
    add("--model", choices=MODELS, default="ic", type=str.lower, help="default: ic")
    add("--steps", type=int, metavar="N", help="most links the message crosses (default: no limit)")
    add("--delta", type=float, metavar="D", help="chance that a proof fails (default: 1/accounts)")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--memory", metavar="SIZE", help="such as 4GB (default: 45%% of the free memory)")
    add("--random-seed", type=int, metavar="N", help="repeats a run exactly")
    add(
        "--explain",
        action="store_true",
        help="add baselines, each account's role, what to expect, and other scenarios",
    )


class PlanningCommand(FileCommand):
    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        started = perf_counter()
        settings = {f.name: options[f.name] for f in fields(Request) if f.name in options}
        settings.setdefault("k", 1)  # Scoring takes its k from the list.
        request = Request(**settings)
        inputs = read_inputs(options, progress)
        assert inputs.reading
        network, notes, lists = inputs.reading.network, inputs.notes, inputs.lists
        given = lists.pop("list", None)
        terms = Terms(weights=inputs.weights_for_planning(), fees=inputs.fees, **lists)
        if given is None:
            check(network, request, terms)
        read = perf_counter() - started

        progress("Loading the engine", None)
        warm_up(explain=False)
        if given is None:
            answer = plan(network, request, terms, progress).to_dict()
        else:
            answer = score(network, given, request, terms, progress).to_dict()
        answer["seconds"] |= {"read": read, "total": perf_counter() - started}
        return answer | {"notes": notes + answer["notes"]}

    def summary(self, answer: dict[str, Any]) -> list[str]:
        return summarise(Result.from_dict(answer))
