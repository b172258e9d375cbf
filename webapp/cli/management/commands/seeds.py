from pathlib import Path

from django.core.management.base import CommandParser

from engine.planning.request import ALGORITHMS
from webapp.cli.inputs import add_input_options
from webapp.cli.planning import (
    PlanningCommand,
    add_model_options,
    add_plan_options,
    add_result_options,
)


class Command(PlanningCommand):
    help = "Choose the accounts that spread a message furthest."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="NETWORK")
        add_plan_options(parser)
        add_input_options(parser)
        add_model_options(parser)
        add_result_options(parser)
        add = parser.add_argument_group("method").add_argument
        add("--algorithm", choices=ALGORITHMS, default="dssa", type=str.lower, help="default: dssa")
        add("--epsilon", type=float, default=0.1, metavar="E", help="its error (default: 0.1)")
        add(
            "--prove",
            type=float,
            default=0.95,
            metavar="SHARE",
            help="the share of the best possible reach to prove (default: 0.95; 0 is quickest)",
        )
        super().add_arguments(parser)
