from pathlib import Path

from django.core.management.base import CommandParser

from webapp.cli.inputs import add_input_options
from webapp.cli.planning import PlanningCommand, add_model_options, add_result_options


class Command(PlanningCommand):
    help = "Measure how far a given list reaches, beside ours of the same size or cost."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="NETWORK")
        parser.add_argument("list", type=Path, metavar="LIST", help="a file of accounts")
        add_input_options(parser)
        add_model_options(parser)
        add_result_options(parser)
        super().add_arguments(parser)
