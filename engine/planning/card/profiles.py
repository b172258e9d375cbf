"""The address of an account's profile, where the data shows its platform."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import urlsplit

from engine.planning.card.shapes import Profile
from engine.readers.tables.layout import title

_PROFILES = {
    "X": "https://x.com/{}",
    "Bluesky": "https://bsky.app/profile/{}",
    "Instagram": "https://www.instagram.com/{}/",
    "TikTok": "https://www.tiktok.com/@{}",
    "Threads": "https://www.threads.net/@{}",
    "Reddit": "https://www.reddit.com/user/{}",
}
_PLATFORM_NAMES = {name.lower(): name for name in _PROFILES} | {"twitter": "X", "xtwitter": "X"}
_POSTS = {
    "X": r"(?:twitter|x)\.com/(?:#!/)?(?:i/web|i|(?P<handle>\w+))/status(?:es)?/\d",
    "Bluesky": r"bsky\.app/profile/(?:did:[^/]+|(?P<handle>[^/]+))/post/",
    "Instagram": r"instagram\.com/(?:(?P<handle>[\w.]+)/)?(?:p|reel|tv)/",
    "TikTok": r"tiktok\.com/@(?P<handle>[\w.]+)/(?:video|photo)/",
    "Threads": r"threads\.(?:net|com)/@(?P<handle>[\w.]+)/post/",
    "Reddit": r"reddit\.com/r/\w+/comments/",
}
_START = r"(?i)https?://(?:www\.|mobile\.|m\.|old\.)?"
_OWN_SERVER = re.compile(r"(?i)(https?://[\w.-]+/@([\w.-]+))/\d+/?")
"""As Mastodon writes a post's address."""
_HANDLE = re.compile(r"\w[\w.-]{0,99}|did:\w+:[\w.-]+", re.ASCII)
_PROFILE_TITLE = re.compile(
    "(?:user|account|author|twitter|x|bluesky|instagram|tiktok|youtube|linkedin|facebook|channel)?"
    "(?:profile|(?:profile|page)?(?:url|link))|twitter|x|instagram|tiktok|youtube|linkedin|facebook"
)


def host_of(text: str) -> str:
    """The host of a web address. Anything else has none, and so is never made a link."""
    if not re.fullmatch(r"(?i)https?://[^\s\\\0-\x1f]+", text):
        return ""
    try:
        return (urlsplit(text).hostname or "").removeprefix("www.")
    except ValueError:
        return ""


def profile_in_columns(handle: str, details: Sequence[Sequence[str]]) -> Profile | None:
    """From a column of the accounts table that gives the profile's address, or its platform."""
    for name, value in details:
        if _PROFILE_TITLE.fullmatch(title(name)) and (host := host_of(value)):
            return {"platform": host, "link": value}
    for name, value in details:
        if title(name) in ("platform", "network", "socialnetwork", "channel"):
            platform = _PLATFORM_NAMES.get(title(value))
            if platform and not handle.isdigit():  # A number may be anybody's id.
                return _profile(platform, handle)
    return None


def profile_in_posts(
    own: Iterable[tuple[str, str]], reactions: Iterable[tuple[str, str, str]]
) -> Profile | None:
    """From the addresses of its posts, or of reactions to them, which are on the same platform.

    Args:
        own: The author and the address of some of its posts.
        reactions: The author and the address of some reactions, and their name for the account.
    """
    for author, link in own:
        if found := _profile(_platform_of(author, link), author):
            return found
        home = _OWN_SERVER.fullmatch(link)
        if home and home[2].lower() == author.lstrip("@").split("@")[0].lower():
            return {"platform": host_of(link), "link": home[1]}
    for author, link, name in reactions:
        if found := _profile(_platform_of(author, link), name):
            return found
    return None


def _platform_of(author: str, link: str) -> str:
    """An address that names another author is one that the post only shared."""
    handle = author.lstrip("@").lower()
    for platform, pattern in _POSTS.items():
        found = re.match(_START + pattern, link)
        if found and (found.groupdict().get("handle") or handle).lower() == handle:
            return platform
    return ""


def _profile(platform: str, handle: str) -> Profile | None:
    handle = handle.strip().lstrip("@")
    if not platform or not _HANDLE.fullmatch(handle):
        return None
    if handle.isdigit():
        return (
            {"platform": "X", "link": f"https://x.com/i/user/{handle}"} if platform == "X" else None
        )
    return {"platform": platform, "link": _PROFILES[platform].format(handle)}
