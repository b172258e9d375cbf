"""What goes into a pack, from a campaign's roster or from a run."""

from webapp.packs.contents.of_roster import roster_pack
from webapp.packs.contents.of_run import run_pack

__all__ = ["roster_pack", "run_pack"]
