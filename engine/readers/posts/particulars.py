"""What an account's card needs to know of a post, beyond its author, text and time."""

from string import Formatter

import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.formats.conventions import Conventions
from engine.readers.formats.platforms import X
from engine.readers.kinds import kind_of
from engine.readers.posts.cells import PARTS, REFERENCES, either, filled, joined, refers

_TEXTS = ("id", "link", "kind", "to_author", "to_author_id", "to_id")
PARTICULARS = pa.schema(
    {
        **dict.fromkeys(_TEXTS, pa.large_string()),
        "reported": pa.int64(),
        "profile": pa.large_string(),
    }
)
"""A post's `id` and web address, the `kind` of reaction that it is, to whom and to which post,
the likes, reposts and replies that its export `reported`, and the address of its author's
`profile`. A missing text is empty."""

_COUNTS = ("likes", "reposts", "replies")
_WEB_ADDRESS = r"(?i)^https?://[^\s/]+\S*$"
_NOTHING = pa.scalar("", pa.large_string())


def particulars(
    cells: dict[str, pa.Array], posts: dict[str, pa.Array], known: Conventions
) -> dict[str, pa.Array]:
    """The `PARTICULARS` but for the id, which is among the `posts` as `tidy` gave them."""
    blank = pa.repeat(_NOTHING, len(posts["id"]))
    found = dict.fromkeys(("kind", "to_author", "to_author_id", "to_id"), blank)
    for kind in reversed(REFERENCES):
        fits = posts["is_repost"] if kind == "repost" else refers(posts, kind)
        if fits.true_count:
            found["kind"] = pc.if_else(fits, pa.scalar(kind, blank.type), found["kind"])
            for part in PARTS:
                found[f"to_{part}"] = pc.if_else(fits, posts[f"{kind}_{part}"], found[f"to_{part}"])
    if "reacts_to" in cells:
        found["to_author"] = cells["reacts_to"]
    if "reaction" in cells:
        written = pc.dictionary_encode(cells["reaction"])
        kinds = [kind_of(each) if each else "" for each in written.dictionary.to_pylist()]
        found["kind"] = either(pa.array(kinds, blank.type).take(written.indices), found["kind"])
    return found | {
        "link": _links(cells, posts, known),
        "profile": _profiles(cells, posts, known),
        "reported": _reported(cells, len(blank)),
    }


def _links(cells: dict[str, pa.Array], posts: dict[str, pa.Array], known: Conventions) -> pa.Array:
    platform, ids = known.platform, either(posts["alias"], posts["id"])
    links = cells.get("url", pa.repeat(_NOTHING, len(ids)))
    links = pc.if_else(pc.starts_with(links, "/"), joined("", platform.home, links), links)
    links = _on_the_web(links)
    # Where a file has addresses, a row without one may be from anywhere.
    if not platform.link or "url" in cells:
        return links
    parts = {
        "id": ids,
        "author": either(posts["author_id"], posts["author"]),
        "thread": posts["thread_id"],
    }
    # Shorter ids are more often row numbers.
    is_id = pc.match_substring_regex(
        ids, r"^\d{10,}$" if platform is X else r"^[\w.-]*[A-Za-z][\w.-]*$"
    )
    return pc.if_else(is_id, _filled_in(platform.link, parts), _NOTHING)


def _profiles(
    cells: dict[str, pa.Array], posts: dict[str, pa.Array], known: Conventions
) -> pa.Array:
    platform, authors = known.export.platform, posts["author"]
    made = pa.repeat(_NOTHING, len(authors))
    if platform.profile:
        is_handle = pc.match_substring_regex(authors, f"^(?:{platform.handle})$")
        addresses = _filled_in(platform.profile, {"": pc.ascii_ltrim(authors, "@")})
        made = pc.if_else(is_handle, addresses, _NOTHING)
    return either(_on_the_web(cells["profile"]), made) if "profile" in cells else made


def _on_the_web(addresses: pa.Array) -> pa.Array:
    return pc.if_else(pc.match_substring_regex(addresses, _WEB_ADDRESS), addresses, _NOTHING)


def _filled_in(template: str, parts: dict[str, pa.Array]) -> pa.Array:
    """Empty where a part is."""
    pieces: list[pa.Array | str] = []
    for text, name, _, _ in Formatter().parse(template):
        pieces += (
            [text] if name is None else [text, pc.if_else(filled(parts[name]), parts[name], None)]
        )
    return joined("", *pieces).fill_null("")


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
