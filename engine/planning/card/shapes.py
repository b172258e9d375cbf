"""An account's card as it is stored. All times are in ISO 8601."""

from typing import Any, Literal, TypedDict

from engine.planning.result import Estimate


class Post(TypedDict):
    text: str
    time: str | None
    link: str | None
    kind: str
    """`repost`, `quote`, `reply` or a log's own kind if the post is a reaction, and else empty."""
    by_reposts: bool
    """Whether the data holds only reposts of it. Its time and link are then the first repost's."""
    reactions: int
    """Those that the data itself holds."""
    reported: int | None
    """Its likes, reposts and replies, as the export counted them."""
    words: list[str]
    """The keywords that it matched, in a list of posts that was found by keywords."""


class Posts(TypedDict):
    count: int
    first: list[Post]


class Profile(TypedDict):
    platform: str
    link: str


class Named(TypedDict):
    account: str
    label: str


class Reactor(Named):
    reactions: int


class Received(TypedDict):
    reactions: int
    reactors: int
    leaders: list[Reactor]
    """Those that reacted most."""


class Silence(TypedDict):
    days: int
    until: str
    """The end of the data."""


WarningCode = Literal["safety_words", "silent", "few_reactors"]


class Evidence(TypedDict):
    warnings: list[WarningCode]
    profile: Profile | None
    posts: Posts | None
    """Newest first. None if the campaign has no posts at all, as are the next three."""
    on_topic: Posts | None
    """Also None without keywords, as is `unsafe` without brand-safety words."""
    unsafe: Posts | None
    most_reacted: Posts | None
    has_times: bool
    last_seen: str | None
    silence: Silence | None
    received: Received | None
    """None if nobody has reacted to it."""
    own_timeline: dict[str, Any] | None
    """The fields of a `Timeline` of its posts and reactions, over the whole span of the data."""
    received_timeline: dict[str, Any] | None


class Overlap(Named):
    shared: float


class Priced(Named):
    fee: float | None


class Substitute(Priced):
    adds: float
    """To the list without the account, and with the substitutes before this one."""


class Worth(TypedDict):
    """Under a forecast, reach counts people."""

    alone: Estimate
    adds: Estimate
    """To the rest of the roster."""
    overlaps: list[Overlap]
    fits: bool
    """False if it needs a place or money that only accounts which must stay could give up."""
    replaces: list[Priced]
    """For an account that is not on the roster, those that would have to make room."""
    net: Estimate | None
    """What that exchange would change. It may be negative."""
    substitutes: list[Substitute]
    most_fee: float | None
    """Above this, the `substitutes` give more reach for the money. None without fees or these."""
    money_left: float | None
    """Of the budget, after the other accounts that must stay."""


Bar = Literal["excluded", "not_candidate", "no_fee"]


class Standing(Named):
    in_network: bool
    details: list[list[str]]
    fee: float | None
    """As agreed, or else as listed."""
    included: bool
    bars: list[Bar]
    """Why the campaign's own settings do not allow it."""
    worth: Worth | None
    problem: str
    """Why it could not be weighed."""
