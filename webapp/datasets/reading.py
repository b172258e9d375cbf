"""The settings with which an upload is read, and their names on pages."""

from dataclasses import dataclass, fields, replace
from typing import Any

from engine.probabilities import Rule
from engine.readers import NetworkOptions, PostsOptions

DIRECTIONS = {
    "forward": "The first account influences the second (forward)",
    "reverse": "The second account influences the first (reverse)",
    "both": "Each influences the other (both)",
}
RULES = {
    "in-degree": "Shared equally among an account's influencers (in-degree)",
    "strength": "Shared by the counts on the links (strength)",
    "file": "The probabilities in the file (file)",
    "learned": "Learned from reactions to posts (learned)",
    "constant": "The same for every link (constant)",
}
REACTIONS = {"repost": "Reposts", "quote": "Quotes", "reply": "Replies", "mention": "Mentions"}


@dataclass(frozen=True)
class Reading:
    """The engine's options for every kind of dataset. A default leaves the choice to the engine."""

    probabilities: str = "in-degree"
    """The dataset's own rule, which its campaigns take unless they name another."""
    direction: str = "auto"
    reactions: tuple[str, ...] = tuple(REACTIONS)
    skip_bad_rows: bool = False
    encoding: str = "auto"
    sheet: str | None = None
    separator: str = "auto"
    header: bool | None = None
    source_column: int | None = None
    target_column: int | None = None
    value_column: int | None = None
    author_column: str = ""
    text_column: str = ""
    time_column: str = ""
    date_order: str = "auto"

    def __post_init__(self) -> None:
        object.__setattr__(self, "reactions", tuple(self.reactions))  # JSON gives a list

    def network_options(self, rule: str) -> NetworkOptions:
        known = self._known_to(NetworkOptions)
        return NetworkOptions(values=Rule.parse(rule).values, **known)

    def posts_options(self) -> PostsOptions:
        return PostsOptions(**self._known_to(PostsOptions))

    def with_links_as_in(self, other: "Reading") -> "Reading":
        """Posts read this way, and made into a network the other's way."""
        return replace(self, reactions=other.reactions, probabilities=other.probabilities)

    def _known_to(self, options: Any) -> dict[str, Any]:
        names = {field.name for field in fields(options)} & {field.name for field in fields(self)}
        return {name: getattr(self, name) for name in names}


def describe_rule(rule: str) -> str:
    name, _, constant = rule.partition(":")
    return f"{constant} for every link (constant)" if name == "constant" else RULES[name]
