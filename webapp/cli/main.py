"""The entry point of the command line."""

import atexit
import gc
import os
import sys
from pathlib import Path

from django.core.management import execute_from_command_line, load_command_class

import webapp

USAGE = """\
Usage: seedwise COMMAND [OPTIONS]      (in a checkout: manage.py COMMAND [OPTIONS])

  start            run the whole application on this machine

  describe         say what a file holds, and how it is read
  seeds            choose the accounts to recruit
  score            say how far a given list reaches
  mend             replace those who dropped out of a roster
  backtest         test the forecast on a log's own past

  new_team         print a link that sets up a team
  reset_password   print a link that sets a new password
  backup           save everything, while it runs
  restore          put a backup into an empty Seedwise

  migrate          prepare the database for the next three
  web              serve the pages and the API
  worker           read uploads and run campaigns
  beat             start due campaigns, and rescue lost jobs

`seedwise COMMAND --help` lists the options of each."""

_OWN_BROKER = ("start",)
_NO_SERVERS = ("describe", "seeds", "score", "mend", "backtest")


def main() -> None:
    words = sys.argv[1:]
    if words in ([], ["help"], ["--help"], ["-h"]):
        print(USAGE)
    elif words in (["version"], ["--version"]):
        print(f"Seedwise {webapp.__version__}")
    else:
        _drop_foreign_variables(words[0])
        _find_room_for_kernels()
        if words[0] in _NO_SERVERS:
            _spare_the_collector()
        if words[0] == "describe":  # It needs none of Django's apps, which are slow to load.
            load_command_class("webapp.cli", "describe").run_from_argv(sys.argv)
        else:
            execute_from_command_line()


def _spare_the_collector() -> None:
    """A short command would spend a second searching its own imports for garbage."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _drop_foreign_variables(command: str) -> None:
    """The user's shell may be set up for some other Django or Celery project."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "webapp.settings"
    names = [name for name in os.environ if name.startswith("CELERY_")]  # they override any setting
    if command in _OWN_BROKER + _NO_SERVERS:
        names.append("REDIS_URL")
    if command in _NO_SERVERS:
        names.append("DATABASE_URL")
    for name in names:
        os.environ.pop(name, None)


def _find_room_for_kernels() -> None:
    """Numba caches beside the code or under the home folder, and a service may have neither."""
    usual = (Path(webapp.__file__).parent, Path.home())
    home = os.environ.get("SEEDWISE_HOME")
    if home and not any(os.access(folder, os.W_OK) for folder in usual):
        os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(home, "kernels").expanduser().resolve()))
