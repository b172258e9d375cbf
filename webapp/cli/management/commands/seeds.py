from pathlib import Path

from django.core.management.base import CommandParser

from webapp.cli.inputs import add_input_options
from webapp.cli.planning import PlanningCommand
from webapp.cli.setting_options import add_plan_options, add_setting_groups


class Command(PlanningCommand):
    help = "Choose the accounts that spread a message furthest."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="NETWORK")
        add_plan_options(parser)
        add_input_options(parser)
        add_setting_groups(parser, "model", "result", "method")
        super().add_arguments(parser)
