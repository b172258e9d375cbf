"""What the exports say about a roster, besides its accounts."""

from dataclasses import dataclass

from webapp.rosters import difference, wording
from webapp.rosters.difference import Move
from webapp.rosters.summary import Summary


@dataclass(frozen=True)
class Proposed:
    title: str
    sentence: str
    grounds: str
    leaving: list[Move]
    entering: list[Move]


def proposed(summary: Summary) -> list[Proposed]:
    """The advice that waits for a decision."""
    return [
        Proposed(
            "Replacement" if proposal.kind == "mend" else "Switch",
            wording.sentence(proposal),
            wording.grounds(proposal, summary.roster, summary.proposals),
            difference.leaving(proposal, summary.entries),
            difference.entering(proposal),
        )
        for proposal in summary.proposals
        if not proposal.dismissed
    ]


def why_unmeasured(summary: Summary) -> str:
    roster = summary.roster
    if not roster.filled:
        return "The campaign has no result yet. Its first result fills the roster."
    if roster.is_being_checked:
        return "The roster has just changed, and its reach is being measured. Export it again soon."
    return roster.problem


def sources(summary: Summary) -> dict[str, str]:
    """The data that its reach was measured on."""
    if not (run := summary.roster.run):
        return {}
    versions = {"Network": run.network, "Topic": run.source}
    return {name: f"{version}: {version.contents}" for name, version in versions.items() if version}


def is_on_generated_data(summary: Summary) -> bool:
    run = summary.roster.run
    return run.on_generated_data if run else summary.campaign.network.generated


def column_title(name: str) -> str:
    """Seedwise's own names for columns get a capital. The user's are left as they are."""
    return name.capitalize() if name in ("followers", "segment") else name
