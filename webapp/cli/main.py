"""The entry point of the command line."""

import os

from django.core.management import execute_from_command_line


def main() -> None:
    # Not setdefault: the user's shell may name the settings of some other Django project.
    os.environ["DJANGO_SETTINGS_MODULE"] = "webapp.settings"
    execute_from_command_line()
