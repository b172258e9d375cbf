from typing import Any

from django.urls import reverse

from webapp.cli.links import LinkCommand
from webapp.teams.operations import invite_new_team


class Command(LinkCommand):
    help = "Print a link that sets up a further team and its first owner."
    purpose = "sets up a new team and its first owner"

    def make_path(self, options: dict[str, Any]) -> str:
        return reverse("join", args=[invite_new_team()])
