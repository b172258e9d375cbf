"""From cells as exports write them to one tidy table of posts, whatever the export."""

import codecs
import html
import re

import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.tables.names import SCIENTIFIC, unguarded

REFERENCES = ("repost", "quote", "reply")
REPOST_MARK = r"^RT:? ?@(?P<handle>[\pL\pN_]+(?:[.-][\pL\pN_]+)*):?\s*"

# A spreadsheet keeps 15 digits, and writes the rest as an exponent or as zeros.
_ROUNDED_ID = rf"{SCIENTIFIC}|^[0-9]{{15}}000+$|^[0-9]{{16,}}[.,]0+$"
_ENTITY = r"&(?:amp;)*(?:[a-zA-Z]{2,8}|#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6});"
_ESCAPED = rf"""{_ENTITY}|\\[nr]|<br ?/?>|^<p>|^b['"]|_x000D_"""
_POST_ADDRESS = (
    r"^(?:at://(?P<author_id>[^/]+)/app\.bsky\.feed\.post"
    r"|https?://[^/]+/(?:#!/|profile/)?(?:i/web|i|@?(?P<author>[^/]+))/(?:status|statuses|post))"
    r"/(?P<id>\w+)"
)
_PROFILE = r"^https?://(?:www\.)?(?:(?:twitter|x)\.com|bsky\.app/profile)/@?([^/?]+)/?$"
# An object that a data frame wrote into one cell.
_PRINTED_USER = (
    r"""(?is)^(?:\[?\{|User\().*?(?:screen_?name|username|handle)['"]?[:=] ?['"]([^'"]+).*"""
)
_KINDS = {
    "repost": "^(?:mentions ?in ?)?(?:re-?tweet|repost|share|rt$)",
    "quote": "^quot",
    "reply": "^repl",
}
_NOTHING = pa.scalar("", pa.large_string())


def tidy(cells: dict[str, pa.Array], size: int) -> dict[str, pa.Array]:
    """Give every post the same fields, empty where the file has no value.

    They are `author`, `author_id`, `id`, `text`, `time`, `mentions`, `is_repost`, `is_whole`
    (false for a repost whose text is cut short) and, for each of the `REFERENCES`, the
    `_author`, `_author_id` and `_id` of the post referred to.
    """
    blank = pa.repeat(_NOTHING, size)
    post = _post(cells, "", blank)
    post["author"] = either(_handles(cells["author"]), either(post["author"], post["author_id"]))
    post["text"] = _unescaped(cells["text"])
    post["time"] = written_times(cells, size)
    post["mentions"] = cells.get("mentions", blank)
    for kind in REFERENCES:
        post |= _post(cells, f"{kind}_", blank)
    if "reposter" in cells:
        _credit_reposters(post, cells, blank)

    said = {
        kind: pc.match_substring_regex(cells.get("kind", blank), pattern, ignore_case=True)
        for kind, pattern in _KINDS.items()
    }
    if "counterpart" in cells:
        direct = pc.invert(pc.starts_with(cells.get("kind", blank), "mention", ignore_case=True))
        for kind in REFERENCES:
            named = pc.if_else(pc.and_(said[kind], direct), cells["counterpart"], _NOTHING)
            post[f"{kind}_author"] = either(post[f"{kind}_author"], named)
        mention = pc.match_substring_regex(cells.get("kind", blank), "(?i)^mentions?$")
        named = pc.if_else(mention, joined("=", cells["counterpart"], ""), _NOTHING)
        post["mentions"] = either(named, post["mentions"])
    marked = extracted(post["text"], REPOST_MARK)["handle"]
    post["repost_author"] = either(post["repost_author"], marked)
    flag = pc.match_substring_regex(cells.get("is_repost", blank), "(?i)^(true|1|yes)$")
    post["is_repost"] = pc.or_(pc.or_(flag, said["repost"]), refers(post, "repost"))
    if any(role.startswith("parent_") for role in cells):
        _place_parents(post, _post(cells, "parent_", blank), said["quote"])

    original = _unescaped(cells.get("repost_text", blank))
    cut = pc.match_substring_regex(post["text"], r"(?:…|\.\.\.)$")
    post["is_whole"] = pc.or_(filled(original), pc.invert(pc.and_(cut, post["is_repost"])))
    if "repost_text" in cells:
        post["text"] = with_original(post["text"], original)
    return post


def written_times(cells: dict[str, pa.Array], size: int) -> pa.Array:
    if "clock" in cells:
        return pc.ascii_trim_whitespace(joined(" ", cells["time"], cells["clock"]))
    return cells["time"] if "time" in cells else pa.repeat(_NOTHING, size)


def filled(cells: pa.Array) -> pa.Array:
    return pc.not_equal(cells, _NOTHING)


def joined(separator: str, *columns: pa.Array | str) -> pa.Array:
    parts = [
        pa.scalar(part, pa.large_string()) if isinstance(part, str) else part
        for part in (*columns, separator)
    ]
    return pc.binary_join_element_wise(*parts)


def without_mark(texts: pa.Array) -> pa.Array:
    """The texts without the "RT @name:" that opens a repost."""
    return pc.replace_substring_regex(texts, REPOST_MARK, "", max_replacements=1)


def with_original(texts: pa.Array, originals: pa.Array) -> pa.Array:
    """Put each original's text, where there is one, after its repost's "RT @name:"."""
    handles = extracted(texts, REPOST_MARK)["handle"]
    marks = pc.if_else(filled(handles), joined("", "RT @", handles, ": "), _NOTHING)
    return pc.if_else(filled(originals), joined("", marks, originals), texts)


def plain_id(ids: pa.Array) -> pa.Array:
    """Ids as their source wrote them. Those that have lost digits identify nothing."""
    if pc.all(pc.or_(pc.ascii_is_decimal(ids), pc.invert(filled(ids)))).as_py():
        rounded = pc.and_(pc.ends_with(ids, "000"), pc.greater(pc.binary_length(ids), 17))
    else:
        ids = pc.replace_substring_regex(unguarded(ids), r"^([0-9]{1,15})[.,]0+$", r"\1")
        # Reddit puts the kind of post before an id, and rtweet guards one with an x.
        ids = pc.replace_substring_regex(ids, r"^(?:t[13]_(\w+)|x([0-9]+))$", r"\1\2")
        rounded = pc.match_substring_regex(ids, rf"{_ROUNDED_ID}|[^\w:.-]|^-1$")
    return pc.if_else(rounded, _NOTHING, ids)


def _post(cells: dict[str, pa.Array], prefix: str, blank: pa.Array) -> dict[str, pa.Array]:
    """The author and the id of a post, from their own columns or else from its address."""
    found = {"author": blank, "author_id": blank, "id": blank}
    if prefix and f"{prefix}author" in cells:
        found["author"] = _handles(cells[f"{prefix}author"])
    for part in ("author_id", "id"):
        if prefix + part in cells:
            found[part] = plain_id(cells[prefix + part])
    for role in (f"{prefix}id", f"{prefix}url"):
        if role in cells and pc.any(pc.match_substring(cells[role], "://")).as_py():
            parts = extracted(cells[role], _POST_ADDRESS)
            found = {part: either(found[part], parts[part]) for part in found}
    return {prefix + part: values for part, values in found.items()}


def _credit_reposters(
    post: dict[str, pa.Array], cells: dict[str, pa.Array], blank: pa.Array
) -> None:
    """Some exports show a repost as the original's row again, with who reposted it."""
    reposted = filled(cells["reposter"])
    own = {
        "author": _handles(cells["reposter"]),
        "author_id": plain_id(cells.get("reposter_id", blank)),
        "id": pc.if_else(filled(post["id"]), joined(":", "repost", post["id"]), _NOTHING),
    }
    for part, values in own.items():
        post[f"repost_{part}"] = pc.if_else(reposted, post[part], post[f"repost_{part}"])
        post[part] = pc.if_else(reposted, values, post[part])
    times = either(cells.get("repost_time", blank), post["time"])
    post["time"] = pc.if_else(reposted, times, post["time"])


def _place_parents(post: dict[str, pa.Array], parent: dict[str, pa.Array], quote: pa.Array) -> None:
    """Decide what a post did to the one that the file only calls its parent."""
    quote = pc.or_(pc.or_(quote, refers(post, "reply")), pc.starts_with(post["text"], "QT @"))
    for kind, fits in (
        ("repost", post["is_repost"]),
        ("quote", quote),
        ("reply", pc.invert(quote)),
    ):
        for part in ("author", "author_id", "id"):
            values = pc.if_else(fits, parent[f"parent_{part}"], _NOTHING)
            post[f"{kind}_{part}"] = either(post[f"{kind}_{part}"], values)


def refers(post: dict[str, pa.Array], kind: str) -> pa.Array:
    return filled(joined("", *(post[f"{kind}_{part}"] for part in ("author", "author_id", "id"))))


def either(first: pa.Array, second: pa.Array) -> pa.Array:
    return pc.if_else(filled(first), first, second)


def extracted(cells: pa.Array, pattern: str) -> dict[str, pa.Array]:
    found = pc.extract_regex(cells, pattern)
    return {
        field.name: values.fill_null("")
        for field, values in zip(found.type, found.flatten(), strict=True)
    }


def _handles(cells: pa.Array) -> pa.Array:
    if pc.any(pc.match_substring_regex(cells, r"^(?:http|[\[{]|User\()")).as_py():
        for pattern in (_PROFILE, _PRINTED_USER, r"^\[()\]$"):
            cells = pc.replace_substring_regex(cells, pattern, r"\1")
    return cells


def _unescaped(texts: pa.Array) -> pa.Array:
    escaped = pc.match_substring_regex(texts, _ESCAPED)
    mended = [_unescape(text) for text in texts.filter(escaped).to_pylist()]
    return pc.replace_with_mask(texts, escaped, pa.array(mended, texts.type)) if mended else texts


def _unescape(text: str) -> str:
    """Undo HTML, escaped line breaks, and the b'…' that Python writes around bytes."""
    if len(text) > 2 and text[:2] in ("b'", 'b"') and text[-1] == text[1]:
        escapes = rb"\\(?:x[0-9a-f]{2}|[nrt\\'])"
        raw = re.sub(escapes, lambda found: codecs.escape_decode(found[0])[0], text[2:-1].encode())
        text = raw.decode(errors="replace")
    if text.startswith("<p>"):
        text = re.sub(r"</?(?:p|a|span)\b[^<>]*>", "", text.replace("</p><p>", "\n"))
    text = re.sub(r"\\r\\n|\\[nr]|<br ?/?>|_x000D_", "\n", text)
    return re.sub(
        _ENTITY, lambda found: html.unescape(re.sub("&(amp;)+(?=.)", "&", found[0])), text
    )
