"""The entry point of the command line."""

import os
import sys

from django.core.management import execute_from_command_line

_OWN_BROKER = ("start",)
_NO_SERVERS = ("describe", "seeds", "score")


def main() -> None:
    # The user's shell may be set up for some other Django or Celery project.
    os.environ["DJANGO_SETTINGS_MODULE"] = "webapp.settings"
    for name in _unwanted_variables(sys.argv[1] if len(sys.argv) > 1 else ""):
        os.environ.pop(name, None)
    execute_from_command_line()


def _unwanted_variables(command: str) -> list[str]:
    names = [name for name in os.environ if name.startswith("CELERY_")]  # they override any setting
    if command in _OWN_BROKER + _NO_SERVERS:
        names.append("REDIS_URL")
    if command in _NO_SERVERS:
        names.append("DATABASE_URL")
    return names
