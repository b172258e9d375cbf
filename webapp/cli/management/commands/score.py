from pathlib import Path

from django.core.management.base import CommandParser

from webapp.cli.inputs import add_input_options
from webapp.cli.planning import PlanningCommand
from webapp.cli.setting_options import add_limit_options, add_setting_groups


class Command(PlanningCommand):
    help = "Measure how far a given list reaches, beside ours of the same size or cost."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="NETWORK")
        parser.add_argument("list", type=Path, metavar="LIST", help="a file of accounts")
        add_limit_options(parser.add_argument_group("limits on our list"))
        add_input_options(parser)
        add_setting_groups(parser, "model", "result")
        super().add_arguments(parser)
