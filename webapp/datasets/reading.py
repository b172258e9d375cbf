"""The settings with which an upload is read, and their names on pages."""

from dataclasses import dataclass

DIRECTIONS = {
    "auto": "Work it out from the file",
    "forward": "The first account influences the second (forward)",
    "reverse": "The second account influences the first (reverse)",
    "both": "Each influences the other (both)",
}
RULES = {
    "in-degree": "Shared equally among an account's influencers (in-degree)",
    "strength": "Shared by the counts in the third column (strength)",
    "file": "The probabilities in the third column (file)",
    "constant": "The same for every link (constant)",
}


@dataclass(frozen=True)
class Reading:
    direction: str = "auto"
    probabilities: str = "in-degree"
    """The dataset's own rule, which its campaigns take unless they name another."""
    skip_bad_rows: bool = False


def describe_rule(rule: str) -> str:
    name, _, constant = rule.partition(":")
    return f"{constant} for every link (constant)" if name == "constant" else RULES[name]
