from pathlib import Path
from typing import Any, cast

from django.core.management.base import CommandParser

from engine.facade.basics import Progress, dump_notes
from engine.facade.questions import typed_whole
from engine.facade.results import Backtest
from engine.facade.runs import backtest
from webapp.cli.inputs import add_input_options
from webapp.cli.output import FileCommand
from webapp.cli.planning import Campaign
from webapp.cli.setting_options import add_plan_options, add_setting_groups, typed
from webapp.cli.summary import backtest_table


class Command(FileCommand):
    help = "Choose lists at earlier times of a log, and count who then reacted to them."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="LOG")
        add_plan_options(parser)
        add = parser.add_argument_group("windows").add_argument
        add(
            "--windows",
            type=typed(typed_whole),
            metavar="N",
            help="default: 4, or all that follow --first-cut",
        )
        add(
            "--first-cut",
            metavar="TIME",
            help="when the first window starts (default: so that the last ends with the log)",
        )
        add_input_options(parser)
        add_setting_groups(parser, "model")
        parser.set_defaults(probabilities="forecast")
        super().add_arguments(parser)

    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        campaign = Campaign.read(options, progress)
        question = campaign.network, campaign.request, campaign.terms
        tested, notes = backtest(*question, progress, options["windows"], options["first_cut"])
        return {**tested, **dump_notes(campaign.notes + notes)}

    def summary(self, answer: dict[str, Any]) -> list[str]:
        held = f"The 80% range held in {answer['covered']:,} of {len(answer['windows']):,}."
        return [answer["summary"], held, "", *backtest_table(cast(Backtest, answer))]
