from dataclasses import fields
from pathlib import Path
from time import perf_counter
from typing import Any

from django.core.management.base import CommandParser

from engine.errors import InputError
from engine.plan import plan, warm_up
from engine.progress import Progress
from engine.request import ALGORITHMS, MODELS, Request
from engine.result import Result
from webapp.cli.inputs import add_input_options, read_inputs
from webapp.cli.output import FileCommand, table


class Command(FileCommand):
    help = "Choose the k accounts that spread a message furthest."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="NETWORK")
        parser.add_argument("-k", type=int, required=True, help="how many accounts to recruit")
        add_input_options(parser)
        add = parser.add_argument_group("model and plan").add_argument
        add("--model", choices=MODELS, default="ic", type=str.lower, help="default: ic")
        add("--algorithm", choices=ALGORITHMS, default="dssa", type=str.lower, help="default: dssa")
        add("--epsilon", type=float, default=0.1, metavar="E", help="allowed error (default: 0.1)")
        add("--delta", type=float, metavar="D", help="chance of failure (default: 1/accounts)")
        add("--prove", type=float, choices=[0], metavar="0", help="stop where the paper stops")
        add("--threads", type=int, metavar="N", help="default: all cores")
        add("--random-seed", type=int, metavar="N", help="repeats a run exactly")
        super().add_arguments(parser)

    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        started = perf_counter()
        request = Request(**{field.name: options[field.name] for field in fields(Request)})
        if options["posts"] and not options["keywords"]:
            raise InputError("--posts needs --keywords, which say what the topic is.")
        inputs = read_inputs(options, progress)
        assert inputs.reading
        read = perf_counter() - started

        progress("Loading the engine", None)
        warm_up()
        weights = inputs.audience.weights if inputs.audience else None
        answer = plan(inputs.reading.network, request, weights, progress).to_dict()
        answer["seconds"] |= {"read": read, "total": perf_counter() - started}
        return answer | {"notes": inputs.notes + answer["notes"]}

    def summary(self, answer: dict[str, Any]) -> list[str]:
        result = Result.from_dict(answer)
        digits = 0 if result.reach >= 1000 else 1 if result.reach >= 100 else 2

        def figure(value: float) -> str:
            return f"{value:,.{digits}f}"

        k = len(result.seeds)
        subject = "This account reaches" if k == 1 else f"These {k:,} accounts reach"
        whole = f"{result.audience:,.12g}" + (" in topic weight" if result.targeted else "")
        rows = [
            (
                f"{p.k:,}",
                name,
                figure(gain),
                figure(p.reach),
                f"{figure(p.low)} to {figure(p.high)}",
            )
            for p, name, gain in zip(result.curve, result.seeds, result.gains, strict=True)
        ]
        return [
            f"{subject} about {figure(result.reach)} of {whole} "
            f"({result.reach / result.audience:.1%}).",
            "",
            *table(("k", "Account", "Adds", "Reach", "95% interval"), rows, left=1),
            "",
            f"At least {int(100 * result.proven_share)}% of the best possible reach, "
            f"failing with a chance of at most {result.delta:.2g}.",
            f"{MODELS[result.model]}, {ALGORITHMS[result.algorithm]}, "
            f"{result.samples['selection']:,} samples to choose and {result.samples['total']:,} "
            f"in all, random seed {result.random_seed}, {result.seconds['total']:.1f} s.",
        ]
