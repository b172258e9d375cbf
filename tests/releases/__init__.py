"""A data folder and a backup of each release, which every later release must be able to use.

`python -m tests.releases.make` writes this release's. Those of earlier releases never change.
"""

from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = sorted(path.parent for path in FOLDER.glob("*/facts.json"))
NAMES = "tests.releases.names", "public_names"
