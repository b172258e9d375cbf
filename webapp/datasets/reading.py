"""The settings with which an upload is read, and their names on pages."""

from dataclasses import asdict, dataclass, fields, replace

from engine.facade.data import EDITION, NetworkOptions, PostsOptions, kind_of
from engine.facade.questions import Rule

DIRECTIONS = {
    "forward": "The first account influences the second (forward)",
    "reverse": "The second account influences the first (reverse)",
    "both": "Each influences the other (both)",
}
RULES = {
    "forecast": "Forecast from who reacted to whom, and when (forecast)",
    "in-degree": "Shared equally among an account's influencers (in-degree)",
    "strength": "Shared by the counts on the links (strength)",
    "file": "The probabilities in the file (file)",
    "learned": "Learned from reactions to posts (learned)",
    "constant": "The same for every link (constant)",
}
REACTIONS = {"repost": "Reposts", "quote": "Quotes", "reply": "Replies", "mention": "Mentions"}
POSTS_SETTINGS = {field.name for field in fields(PostsOptions)} - {"since", "until", "edition"}
"""Dates choose a network's reactions. Posts are all kept, since a topic has its own window."""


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
    kind_column: str = ""
    since: str = ""
    until: str = ""
    id_column: str = ""
    reacts_to_column: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "reactions", tuple(self.reactions))  # JSON gives a list

    def network_options(self, rule: str, edition: int = EDITION) -> NetworkOptions:
        known = {name: value for name, value in asdict(self).items() if name != "probabilities"}
        return NetworkOptions(values=Rule.parse(rule).values, edition=edition, **known)

    def posts_options(self, edition: int = EDITION) -> PostsOptions:
        return PostsOptions(
            edition=edition, **{name: getattr(self, name) for name in POSTS_SETTINGS}
        )

    def with_links_as_in(self, other: "Reading") -> "Reading":
        """Posts read this way, and made into a network the other's way."""
        names = ("reactions", "probabilities", "since", "until")
        return replace(self, **{name: getattr(other, name) for name in names})


def kind_label(kind: str) -> str:
    return REACTIONS.get(kind := kind_of(kind)) or kind.replace("_", " ").capitalize()


def describe_rule(rule: str) -> str:
    name, _, constant = rule.partition(":")
    return f"{constant} for every link (constant)" if name == "constant" else RULES[name]
