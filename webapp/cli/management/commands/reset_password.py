from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.urls import reverse

from webapp.cli.links import LinkCommand
from webapp.teams import passwords
from webapp.teams.models import User


class Command(LinkCommand):
    help = "Print a link with which someone sets a new password, even while locked out."
    purpose = "sets a new password and lifts any lock on signing in"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the email that they sign in with")

    def make_path(self, options: dict[str, Any]) -> str:
        email = options["email"].strip()
        try:
            user = User.objects.get_by_natural_key(email)
        except User.DoesNotExist:
            raise CommandError(f"No account has the email {email}. Check its spelling.") from None
        return reverse("password-reset", args=[passwords.new_link(user)])
