"""What an account's card needs to know of a post, beyond its author, text and time."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.kinds import kind_of
from engine.readers.posts.cells import REFERENCES, either, extracted, filled, joined, refers
from engine.readers.tables.layout import title

_TEXTS = ("id", "link", "kind", "to_author", "to_author_id", "to_id")
PARTICULARS = pa.schema({**dict.fromkeys(_TEXTS, pa.large_string()), "reported": pa.int64()})
"""A post's `id` and web address, the `kind` of reaction that it is, to whom and to which post,
and the likes, reposts and replies that its export `reported`. A missing text is empty."""

_COUNTS = ("likes", "reposts", "replies")
_WEB_ADDRESS = r"(?i)^https?://[^\s/]+\S*$"
_BLUESKY_POST = r"^at://(?P<author>[\w:.-]+)/app\.bsky\.feed\.post/(?P<id>\w+)$"
# Weibo's API copied the other titles of X's.
_TITLES_OF_X = re.compile("tweetid|retweetcount|referencedtweets|edithistorytweetids")
_NOTHING = pa.scalar("", pa.large_string())


def is_from_x(header: list[str]) -> bool:
    """Whether a file has titles that only exports of X have."""
    return any(_TITLES_OF_X.search(title(name)) for name in header)


def particulars(
    cells: dict[str, pa.Array], posts: dict[str, pa.Array], from_x: bool
) -> dict[str, pa.Array]:
    """The `PARTICULARS` but for the id, which is among the `posts` as `tidy` gave them."""
    blank = pa.repeat(_NOTHING, len(posts["id"]))
    found = dict.fromkeys(("kind", "to_author", "to_author_id", "to_id"), blank)
    for kind in reversed(REFERENCES):
        fits = posts["is_repost"] if kind == "repost" else refers(posts, kind)
        if fits.true_count:
            found["kind"] = pc.if_else(fits, pa.scalar(kind, blank.type), found["kind"])
            for part in ("author", "author_id", "id"):
                found[f"to_{part}"] = pc.if_else(fits, posts[f"{kind}_{part}"], found[f"to_{part}"])
    if "reacts_to" in cells:
        found["to_author"] = cells["reacts_to"]
    if "reaction" in cells:
        written = pc.dictionary_encode(cells["reaction"])
        kinds = [kind_of(each) if each else "" for each in written.dictionary.to_pylist()]
        found["kind"] = either(pa.array(kinds, blank.type).take(written.indices), found["kind"])
    return found | {
        "link": _links(cells, posts, from_x, blank),
        "reported": _reported(cells, len(blank)),
    }


def _links(
    cells: dict[str, pa.Array], posts: dict[str, pa.Array], from_x: bool, blank: pa.Array
) -> pa.Array:
    links = blank
    if "url" in cells:
        is_web = pc.match_substring_regex(cells["url"], _WEB_ADDRESS)
        links = pc.if_else(is_web, cells["url"], _NOTHING)
    if "id" in cells and pc.starts_with(cells["id"], "at://").true_count:
        parts = extracted(cells["id"], _BLUESKY_POST)
        made = joined("/", "https://bsky.app/profile", parts["author"], "post", parts["id"])
        links = either(links, pc.if_else(filled(parts["id"]), made, _NOTHING))
    # Where a file has addresses, a row without one may be from anywhere.
    elif from_x and "url" not in cells:
        # Shorter ids are more often row numbers.
        is_id = pc.and_(
            pc.ascii_is_decimal(posts["id"]), pc.greater(pc.binary_length(posts["id"]), 9)
        )
        made = joined("", "https://x.com/i/web/status/", posts["id"])
        links = pc.if_else(is_id, made, _NOTHING)
    return links


def _reported(cells: dict[str, pa.Array], size: int) -> pa.Array:
    """Null where the export gives no count."""
    total = pa.nulls(size, pa.int64())
    for written in (cells[role] for role in _COUNTS if role in cells):
        if pc.ascii_is_decimal(written).false_count:  # A spreadsheet writes 1,200 or 12.0.
            written = pc.replace_substring_regex(written, r"[.,]00?$", "")
            written = pc.replace_substring_regex(written, r"[.,'\pZ]([0-9]{3})", r"\1")
        is_count = pc.and_(pc.ascii_is_decimal(written), pc.less(pc.binary_length(written), 13))
        count = pc.if_else(is_count, written, None).cast(pa.int64())
        total = pc.coalesce(pc.add(total, count), total, count)
    return total
