"""How each platform writes the address of a profile and of a post, and how its posts mention."""

import re
from dataclasses import dataclass

WEB = r"(?i)^https?://(?:www\.|mobile\.|m\.|old\.|web\.)?"
# Chinese, Japanese, Korean and Thai words follow a handle without a space.
LETTER = r"[^\W\u0e00-\u0eff\u3000-\ud7ff\uff00-\uffef]"
HANDLE = rf"{LETTER}++(?:[.-]{LETTER}++)*+"
MENTION = rf"(?<!{LETTER})[@＠]({HANDLE})"
NOBODY = (
    *("[deleted]", "[removed]", "[unknown]", "[deleted user]", "<deleted>", "handle.invalid"),
    *("deleted", "deleted account", "deleted user", "deleted user#0000", "unknown user"),
    *("facebook user", "instagram user", "linkedin member", "anonymous member"),
    *("anonymous participant", "anonymous", "unknown", "n/a"),
)
"""What exports write in place of an account."""


@dataclass(frozen=True)
class Platform:
    name: str
    profile: str = ""
    """The address of a profile, with {} for its handle."""
    post: str = ""
    """A pattern for what follows `WEB` in a post's address. It gives the `id`, and may give the
    `author`. Arrow reads it too, so it has no look-arounds."""
    link: str = ""
    """Makes a post's address from its {id}, its {author} and its {thread}."""
    mention: str = MENTION
    """A pattern whose group is the handle that a text mentions."""
    handle: str = r"@?[\w.-]*[A-Za-z][\w.-]*|did:\w+:[\w.-]+"
    """A pattern for the authors that are surely handles, and so make the address of a profile."""
    id: str = ""
    """A pattern for its ids, where no other platform's are like them."""
    nobody: tuple[str, ...] = ()
    """What its exports write in place of an account or its id, besides `NOBODY`."""

    @property
    def home(self) -> str:
        return "/".join(self.profile.split("/")[:3])


X = Platform(
    "X",
    "https://x.com/{}",
    r"(?:twitter|x)\.com/(?:#!/)?(?:i/web|i|(?P<author>\w+))/status(?:es)?/(?P<id>\d+)",
    "https://x.com/i/web/status/{id}",
)
BLUESKY = Platform(
    "Bluesky",
    "https://bsky.app/profile/{}",
    r"bsky\.app/profile/(?:did:[^/]+|(?P<author>[^/]+))/post/(?P<id>\w+)",
    "https://bsky.app/profile/{author}/post/{id}",
    mention=rf"(?<!{LETTER})@([\w-]++(?:\.[\w-]++)++)",
    id="at://.+",
)
INSTAGRAM = Platform(
    "Instagram",
    "https://www.instagram.com/{}/",
    r"instagram\.com/(?:(?P<author>[\w.]+)/)?(?:p|reels?|tv)/(?P<id>[\w-]+)",
    "https://www.instagram.com/p/{id}/",
    mention=rf"(?<!{LETTER})@([A-Za-z0-9_]++(?:\.++[A-Za-z0-9_]++)*+)",
)
TIKTOK = Platform(
    "TikTok",
    "https://www.tiktok.com/@{}",
    r"tiktok\.com/@(?P<author>[\w.]*)/(?:video|photo)/(?P<id>\d+)",
    id=r"[67]\d{18}",
)
THREADS = Platform(
    "Threads",
    "https://www.threads.net/@{}",
    r"threads\.(?:net|com)/@(?P<author>[\w.]+)/post/(?P<id>[\w-]+)",
)
YOUTUBE = Platform(
    "YouTube",
    "https://www.youtube.com/@{}",
    r"(?:youtube\.com/(?:watch\?v=|shorts/|live/)|youtu\.be/)(?P<id>[\w-]+)",
    "https://www.youtube.com/watch?v={thread}&lc={id}",
    handle=r"@[\w.-]+",
    id=r"Ug[\w-]+AaABAg(?:\..+)?",
)
REDDIT = Platform(
    "Reddit",
    "https://www.reddit.com/user/{}",
    r"reddit\.com/(?:r|user)/[\w-]+/comments/(?:\w+/[^/]+/)?(?P<id>\w+)",
    mention=r"(?<![\w/])/?u/([A-Za-z0-9_-]{3,20})",
    nobody=("none", "nan", "na", "null", "op"),  # As scripts print an author that PRAW lacks.
)
FACEBOOK = Platform(
    "Facebook",
    "https://www.facebook.com/{}",
    r"facebook\.com/(?:groups/[^/]+|\d+|(?P<author>[\w.]+))/(?:posts|permalink|videos)/(?P<id>\w+)",
    handle=r"@?\w+(?:\.\w+)+",
)
MASTODON = Platform("Mastodon", mention=rf"(?<!{LETTER})@({HANDLE}(?:@{HANDLE})?)")
TELEGRAM = Platform("Telegram")
DISCORD = Platform(
    "Discord",
    mention=rf"(?<!{LETTER})@!?({HANDLE})",
    nobody=("everyone", "here", "456226577798135808"),  # Every deleted account has that id.
)
UNKNOWN = Platform("")

PLATFORMS = (X, BLUESKY, INSTAGRAM, TIKTOK, THREADS, YOUTUBE, REDDIT, FACEBOOK)
"""Those that can be told by an address."""


def post_at(address: str) -> tuple[Platform, str]:
    """The platform of a post's address, and its author if the address names one."""
    if address.startswith("/r/"):
        address = REDDIT.home + address
    for platform in PLATFORMS:
        if found := re.match(WEB + platform.post, address):
            return platform, found.groupdict().get("author") or ""
    return UNKNOWN, ""


def platform_of(value: str) -> Platform:
    """The platform that a post's address or id shows."""
    by_id = (each for each in PLATFORMS if each.id and re.fullmatch(each.id, value))
    return next(by_id, None) or post_at(value)[0]
