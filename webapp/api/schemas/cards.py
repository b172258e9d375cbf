from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from webapp.api.schemas.shared import Body, Figures, State

WarningCode = Literal["safety_words", "silent", "few_reactors"]
_Word = Annotated[str, StringConstraints(min_length=1, max_length=200, strip_whitespace=True)]


class CardAccount(Figures):
    account: str
    label: str
    """Empty if it has none."""


class FoundAccount(CardAccount):
    columns: dict[str, str]
    """Its filled columns of the accounts table."""
    status: Literal["suggested", "contacted", "signed", "declined", "ruled_out"] | None
    """Null if it is not on the roster."""


class FoundAccounts(Figures):
    items: list[FoundAccount]
    """Exact hits first, and then those that start with the text."""
    count: int
    """Of all the accounts that match."""
    whole_network: bool
    """False if only the roster was searched, as the network is not ready on this machine."""


class CardProfile(Figures):
    platform: str
    link: str


class CardPost(Figures):
    text: str
    time: datetime | None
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
    """The keywords or brand-safety words that put it on this list."""


class CardPosts(Figures):
    count: int
    first: list[CardPost]
    """Up to 20."""


class CardReactor(CardAccount):
    reactions: int


class CardReactions(Figures):
    reactions: int
    reactors: int
    leaders: list[CardReactor]
    """The three that reacted most."""


class CardTimeline(Figures):
    unit: Literal["minute", "hour", "day", "week", "month", "year"]
    starts: list[datetime]
    counts: list[int]


class CardEvidence(Figures):
    posts: CardPosts | None
    """Newest first. Null if the campaign has no posts, as are the next three."""
    on_topic: CardPosts | None
    """Also null without a topic of keywords."""
    unsafe: CardPosts | None
    """Those with a brand-safety word. Also null if no words are set."""
    most_reacted: CardPosts | None
    last_seen: datetime | None
    received: CardReactions | None
    own_timeline: CardTimeline | None
    """Its own posts and reactions, over the whole span of the data."""
    received_timeline: CardTimeline | None


class CardEstimate(Figures):
    reach: float
    low: float
    high: float
    """The 95% interval of the sampling error. A forecast's figures have none."""


class CardOverlap(CardAccount):
    shared: float


class CardPriced(CardAccount):
    fee: float | None


class CardSubstitute(CardPriced):
    adds: float
    """In its place, and beside the substitutes before this one."""


class CardWorth(Figures):
    alone: CardEstimate
    adds: CardEstimate
    """To the rest of the roster."""
    overlaps: list[CardOverlap]
    fits: bool
    """False if only signed or included accounts could make room for it."""
    replaces: list[CardPriced]
    """If it is not on the roster, those that would make room. None of them has signed."""
    net: CardEstimate | None
    """What that exchange would change. It may be negative."""
    substitutes: list[CardSubstitute]
    most_fee: float | None
    """Above this fee, the substitutes give more reach for the money."""
    money_left: float | None
    """Of the budget, after the other accounts that have signed or must be included."""


class CardWarning(Figures):
    code: WarningCode
    text: str


class CardReason(Figures):
    code: Literal[
        "signed",
        "declined",
        "ruled_out",
        "do_not_contact",
        "included",
        "excluded",
        "not_candidate",
        "no_fee",
        "no_room",
        "not_in_network",
        "advised_to_add",
        "advised_to_drop",
    ]
    text: str


class Card(FoundAccount):
    state: State | None
    """Poll until it is neither `queued` nor `running`. Null if the campaign has no result yet."""
    error: str | None
    run: int | None
    """The result whose data and settings it uses."""
    fee: float | None
    """As agreed, or else as listed."""
    profile: CardProfile | None
    warnings: list[CardWarning]
    reasons: list[CardReason]
    """Why it is on the roster or not, apart from its `worth`."""
    evidence: CardEvidence | None
    worth: CardWorth | None


class RosterWarnings(Figures):
    state: State | None
    """Of the latest look. Null if there has been none, as for data without posts or times."""
    error: str | None
    accounts: dict[str, list[WarningCode]]
    """Those on the roster or proposed for it that have any."""


class SafetyWords(Figures):
    words: list[str]


class NewSafetyWords(Body):
    words: list[_Word] = Field(max_length=20_000, fail_fast=True)
    """Written as a topic's keywords are. An empty list takes them away."""
