"""The handle in the address of a profile, which people paste in place of a name."""

import pyarrow as pa
import pyarrow.compute as pc

_BEFORE_HANDLE = (
    r"(?:twitter|x|instagram|facebook|pinterest|github)\.com/@?",
    r"(?:tiktok\.com|threads\.(?:net|com)|medium\.com)/@",
    r"youtube\.com/(?:@|c/|user/|channel/)",
    r"(?:twitch\.tv|t\.me)/",
    r"bsky\.app/profile/",
    r"reddit\.com/u(?:ser)?/",
    r"linkedin\.com/(?:in|company)/",
    r"facebook\.com/profile\.php\?id=",
)
_TABS = "(?:/(?:videos|featured|shorts|about|reels|media|posts))?"
# Facebook's numbered profiles go first, or the handle would be "profile.php".
_PROFILE = (
    rf"(?i)^(?:https?://)?(?:(?:www|m|mobile|old|[a-z]{{2}})\.)?"
    rf"(?:{'|'.join(reversed(_BEFORE_HANDLE))})([\pL\pN_.:\-]+){_TABS}/?(?:[?#&].*)?$"
)


def handles_in(names: pa.Array) -> pa.Array:
    """The names, with each profile's address replaced by its handle."""
    addresses = pc.match_substring(names, "/").fill_null(False)
    if not pc.any(addresses).as_py():
        return names
    handles = pc.replace_substring_regex(names.filter(addresses), _PROFILE, r"\1")
    return pc.replace_with_mask(names, addresses, handles)
