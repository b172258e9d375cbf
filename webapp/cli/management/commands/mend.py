from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from engine.facade.basics import Progress, dump_notes, load_notes
from engine.facade.results import doubts_first
from engine.facade.runs import mend, warm_up
from webapp.cli.inputs import add_input_options, read_roster
from webapp.cli.output import FileCommand
from webapp.cli.planning import Campaign
from webapp.cli.roster_summary import summarise_roster
from webapp.cli.setting_options import add_plan_options, add_setting_groups


class Command(FileCommand):
    help = "Measure a roster, replace those who dropped out, and say what a re-plan would gain."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", type=Path, metavar="NETWORK")
        add = parser.add_argument_group("roster").add_argument
        add(
            "--roster",
            type=Path,
            required=True,
            metavar="SHEET",
            help="each account with its status and any agreed fee",
        )
        add("--do-not-contact", type=Path, metavar="FILE", help="accounts never to propose")
        add_plan_options(parser)
        add_input_options(parser)
        add_setting_groups(parser, "model")
        super().add_arguments(parser)

    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        rows, blocked, notes = read_roster(options, progress)
        campaign = Campaign.read(options, progress)
        progress("Loading the engine", None)
        warm_up(explain=False, forecast=campaign.request.forecasts)
        answer = mend(campaign.network, campaign.request, campaign.terms, rows, blocked, progress)
        if answer["money"]:
            answer["money"]["currency"] = campaign.currency or None
        return answer | dump_notes(doubts_first(campaign.notes + notes + load_notes(answer)))

    def summary(self, answer: dict[str, Any]) -> list[str]:
        return summarise_roster(answer)
