"""The address of an account's profile, where the data shows its platform."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import urlsplit

from engine.planning.card.shapes import Profile
from engine.readers.formats.platforms import PLATFORMS, UNKNOWN, Platform, X, post_at
from engine.readers.tables.layout import title

_BY_NAME = {each.name.lower(): each for each in PLATFORMS} | {"twitter": X, "xtwitter": X}
_OWN_SERVER = re.compile(r"(?i)(https?://[\w.-]+/@([\w.-]+))/\d+/?")
"""As Mastodon writes a post's address."""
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
            platform = _BY_NAME.get(title(value))
            if platform and not handle.isdigit():  # A number may be anybody's id.
                return _profile(platform, "@" + handle.strip().lstrip("@"))
    return None


def profile_in_posts(
    own: Iterable[tuple[str, str, str]], reactions: Iterable[tuple[str, str, str]]
) -> Profile | None:
    """From the addresses of its posts, or of reactions to them, which are on the same platform.

    Args:
        own: The author, the address and the profile, if given, of some of its posts.
        reactions: The author and the address of some reactions, and their name for the account.
    """
    for author, link, profile in own:
        if host := host_of(profile):
            names = (each.name for each in PLATFORMS if host_of(each.home) == host)
            return {"platform": next(names, host), "link": profile}
        if found := _profile(_platform_of(author, link), author):
            return found
        home = _OWN_SERVER.fullmatch(link)
        if home and home[2].lower() == author.lstrip("@").split("@")[0].lower():
            return {"platform": host_of(link), "link": home[1]}
    for author, link, name in reactions:
        if found := _profile(_platform_of(author, link), name):
            return found
    return None


def _platform_of(author: str, link: str) -> Platform:
    """An address that names another author is one that the post only shared."""
    platform, named = post_at(link)
    return platform if named.lower() in ("", author.lstrip("@").lower()) else UNKNOWN


def _profile(platform: Platform, handle: str) -> Profile | None:
    name = handle.strip().lstrip("@")
    if platform is X and name.isdigit():
        return {"platform": X.name, "link": f"https://x.com/i/user/{name}"}
    if platform.profile and re.fullmatch(platform.handle, handle.strip(), re.ASCII):
        return {"platform": platform.name, "link": platform.profile.format(name)}
    return None
