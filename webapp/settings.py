"""Settings, read from the environment; `docs/running.md` lists the variables.

Importing this module writes nothing, because `describe` and `seeds` need no data folder.
"""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

DATA_FOLDER = (
    Path(os.environ.get("SEEDWISE_HOME") or _PACKAGE.parent / "data").expanduser().resolve()
)

DEBUG = False
INSTALLED_APPS = ["webapp.cli"]
USE_TZ = True
