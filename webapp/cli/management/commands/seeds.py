from pathlib import Path

from django.core.management.base import CommandParser

from engine.request import ALGORITHMS
from webapp.cli.inputs import add_input_options
from webapp.cli.planning import PlanningCommand, add_model_options


class Command(PlanningCommand):
    help = "Choose the accounts that spread a message furthest."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="NETWORK")
        parser.add_argument("-k", type=int, help="how many accounts to recruit")
        add_input_options(parser)
        add_model_options(parser)
        add = parser.add_argument_group("plan").add_argument
        add("--algorithm", choices=ALGORITHMS, default="dssa", type=str.lower, help="default: dssa")
        add("--epsilon", type=float, default=0.1, metavar="E", help="its error (default: 0.1)")
        add(
            "--prove",
            type=float,
            default=0.95,
            metavar="SHARE",
            help="the share of the best possible reach to prove (default: 0.95; 0 is quickest)",
        )
        add("--budget", type=float, metavar="B", help="the most to spend on fees")
        add("--goal", metavar="REACH|PERCENT%", help="find the smallest or cheapest list for this")
        add("--include", type=Path, metavar="FILE", help="accounts that must be on the list")
        add("--exclude", type=Path, metavar="FILE", help="accounts that must not be")
        add("--candidates", type=Path, metavar="FILE", help="choose only among these")
        super().add_arguments(parser)
