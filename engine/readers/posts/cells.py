"""From cells as exports write them to one tidy table of posts, whatever the export."""

import codecs
import html
import re

import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.formats.conventions import Conventions
from engine.readers.formats.platforms import PLATFORMS, WEB, X
from engine.readers.tables.names import SCIENTIFIC, unguarded

REFERENCES = ("repost", "quote", "reply")
REPOST_MARK = r"^RT:? ?@(?P<handle>[\pL\pN_]+(?:[.-][\pL\pN_]+)*):?\s*"

PARTS = ("author", "author_id", "id")

# A spreadsheet keeps 15 digits, and writes the rest as an exponent or as zeros.
_ROUNDED_ID = rf"{SCIENTIFIC}|^[0-9]{{16,}}[.,]0+$|^-1$"
_PADDED_ID = "^[0-9]{15}000+$"
_ENTITY = r"&(?:amp;)*(?:[a-zA-Z]{2,8}|#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6});"
_ESCAPED = rf"""{_ENTITY}|\\[nr]|<br ?/?>|^<p>|^b['"]|_x000D_"""
_POST_ADDRESS = (
    r"^(?:at://(?P<author_id>[^/]+)/app\.bsky\.feed\.post"
    r"|https?://[^/]+/(?:#!/|profile/)?(?:i/web|i|@?(?P<author>[^/]+))/(?:status|statuses|post))"
    r"/(?P<id>\w+)"
)
_PROFILE = r"^https?://(?:www\.)?(?:(?:twitter|x)\.com|bsky\.app/profile)/@?([^/?]+)/?$"
_PROFILES = "|".join(
    re.escape(each.profile.removeprefix("https://").removeprefix("www.").partition("{")[0])
    for each in PLATFORMS
)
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


def tidy(cells: dict[str, pa.Array], size: int, known: Conventions) -> dict[str, pa.Array]:
    """Give every post the same fields, empty where the file has no value.

    They are `author`, `author_id`, `id`, `alias` (the id in its address), `text`, `time`,
    `mentions`, `mention_ids`, `is_repost`, `is_whole` (false for a repost whose text is cut
    short), `thread_id` and, for each of the `REFERENCES`, the `PARTS` of the post referred to.
    """
    read = _Reader(cells, size, known)
    blank, post = read.blank, read.post("")
    post["author"] = either(read.handles("author"), either(post["author"], post["author_id"]))
    post["alias"] = read.ids("alias")
    if known.platform is not X and not known.is_first:  # There the address has the id itself.
        post["alias"] = either(read.address("url")["id"], post["alias"])
    post["text"] = _unescaped(cells["text"])
    post["time"] = written_times(cells, size)
    post |= {role: cells.get(role, blank) for role in ("mentions", "mention_ids")}
    for kind in REFERENCES:
        post |= read.post(f"{kind}_")
    if "reposter" in cells:
        _credit_reposters(post, read)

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
        _place_parents(post, read.post("parent_"), said["quote"])
    post["thread_id"] = blank if known.is_first else _place_in_threads(post, read)
    if "title" in cells:
        titles = _unescaped(cells["title"])
        headed = pc.ascii_trim_whitespace(joined("\n", titles, post["text"]))
        is_own = pc.and_not(pc.not_equal(titles, post["text"]), refers(post, "reply"))
        post["text"] = pc.if_else(is_own, headed, post["text"])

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
    marked = pc.starts_with(texts, "RT")
    plain = pc.replace_substring_regex(texts.filter(marked), REPOST_MARK, "")
    return pc.replace_with_mask(texts, marked, plain)


def with_original(texts: pa.Array, originals: pa.Array) -> pa.Array:
    """Put each original's text, where there is one, after its repost's "RT @name:"."""
    handles = extracted(texts, REPOST_MARK)["handle"]
    marks = pc.if_else(filled(handles), joined("", "RT @", handles, ": "), _NOTHING)
    return pc.if_else(filled(originals), joined("", marks, originals), texts)


class _Reader:
    """Reads the names, ids and addresses in one batch of cells."""

    def __init__(self, cells: dict[str, pa.Array], size: int, known: Conventions) -> None:
        self.cells, self.known, self.blank = cells, known, pa.repeat(_NOTHING, size)
        # One real id in a thousand ends in 000, so only a column of them was rounded.
        self._is_padded = known.is_first or any(
            2 * pc.match_substring_regex(cells[role], _PADDED_ID).true_count > size
            for role in ("id", "author_id")
            if role in cells
        )

    def post(self, prefix: str) -> dict[str, pa.Array]:
        """The `PARTS` of a post, from their own columns or else from its address."""
        found = {part: self.ids(prefix + part) for part in ("author_id", "id")}
        found["author"] = self.handles(f"{prefix}author") if prefix else self.blank
        for role in (f"{prefix}id", f"{prefix}url"):
            if self._has_addresses(role):
                parts = extracted(self.cells[role], _POST_ADDRESS)
                if prefix and not self.known.is_first:
                    parts |= {k: either(parts[k], v) for k, v in self.address(role).items()}
                found = {part: either(found[part], parts[part]) for part in found}
        return {prefix + part: values for part, values in found.items()}

    def address(self, role: str) -> dict[str, pa.Array]:
        """The author and the id that a post's address gives, on any known platform."""
        found = {"author": self.blank, "id": self.blank}
        for platform in PLATFORMS if self._has_addresses(role) else ():
            if pc.match_substring_regex(self.cells[role], WEB + platform.post).true_count:
                parts = extracted(self.cells[role], WEB + platform.post)
                found |= {part: either(found[part], values) for part, values in parts.items()}
        return found

    def ids(self, role: str) -> pa.Array:
        """As their source wrote them. Those that have lost digits identify nothing."""
        if (ids := self.cells.get(role)) is None:
            return self.blank
        lost = [_PADDED_ID] if self._is_padded else []
        if not pc.all(pc.or_(pc.ascii_is_decimal(ids), pc.invert(filled(ids)))).as_py():
            ids = pc.replace_substring_regex(unguarded(ids), r"^([0-9]{1,15})[.,]0+$", r"\1")
            # Reddit puts the kind of post before an id, and rtweet guards one with an x.
            ids = pc.replace_substring_regex(ids, r"^(?:t[13]_(\w+)|x([0-9]+))$", r"\1\2")
            lost += [_ROUNDED_ID, r"[^\w:.-]" if self.known.is_first else r"\s|://|^[\[{]|^root$"]
        elif self.known.is_first:
            lost = ["^[0-9]{15,}000$"]
        if not self.known.is_first:
            ids = self._somebody(pc.replace_substring(ids, "ID: ", ""))
        if not lost:
            return ids
        return pc.if_else(pc.match_substring_regex(ids, "|".join(lost)), _NOTHING, ids)

    def handles(self, role: str) -> pa.Array:
        if (cells := self.cells.get(role)) is None:
            return self.blank
        if pc.any(pc.match_substring_regex(cells, r"^(?:http|[\[{]|User\()")).as_py():
            profile = (
                _PROFILE
                if self.known.is_first
                else rf"{WEB}(?:twitter\.com/|{_PROFILES})@?([^/?]+)/?$"
            )
            for pattern in (profile, _PRINTED_USER, r"^\[()\]$"):
                cells = pc.replace_substring_regex(cells, pattern, r"\1")
        return cells if self.known.is_first else self._somebody(cells)

    def _somebody(self, names: pa.Array) -> pa.Array:
        nobody = pa.array(self.known.nobody, names.type)
        return pc.if_else(
            pc.is_in(pc.ascii_ltrim(pc.ascii_lower(names), "@"), nobody), _NOTHING, names
        )

    def _has_addresses(self, role: str) -> bool:
        return role in self.cells and pc.match_substring(self.cells[role], "://").true_count > 0


def _place_in_threads(post: dict[str, pa.Array], read: _Reader) -> pa.Array:
    """A post that names no parent answers the one that holds it, or else its thread's first.

    Gives the id of each post's thread.
    """
    if "id" in read.cells and "thread_id" in read.cells:
        # Among comments, the row of a post has only the id of its thread.
        is_top = pc.invert(pc.or_(filled(read.cells["id"]), refers(post, "reply")))
        post["id"] = pc.if_else(is_top, read.ids("thread_id"), post["id"])
    in_id = pc.replace_substring_regex(post["id"], read.known.export.parent_in_id, r"\1")
    in_id = pc.if_else(pc.not_equal(in_id, post["id"]), in_id, _NOTHING)
    post["reply_id"] = either(post["reply_id"], in_id)
    thread_ids = read.blank
    for level in ("nest_", "thread_"):
        if not any(role.startswith(level) for role in read.cells):
            continue
        above = read.post(level)
        thread_ids = above.get("thread_id", thread_ids)
        is_named = pc.and_(
            filled(post["reply_id"]), pc.equal(post["reply_id"], above[f"{level}id"])
        )
        is_itself = pc.and_(filled(post["id"]), pc.equal(post["id"], above[f"{level}id"]))
        fits = pc.or_(is_named, pc.invert(refers(post, "reply")))
        fits = pc.and_not(fits, pc.or_(is_itself, post["is_repost"]))
        for part in PARTS:
            values = pc.if_else(fits, above[level + part], _NOTHING)
            post[f"reply_{part}"] = either(post[f"reply_{part}"], values)
    return thread_ids


def _credit_reposters(post: dict[str, pa.Array], read: _Reader) -> None:
    """Some exports show a repost as the original's row again, with who reposted it."""
    reposted = filled(read.cells["reposter"])
    own = {
        "author": either(read.handles("reposter"), read.ids("reposter_id")),
        "author_id": read.ids("reposter_id"),
        "id": pc.if_else(filled(post["id"]), joined(":", "repost", post["id"]), _NOTHING),
    }
    for part, values in own.items():
        post[f"repost_{part}"] = pc.if_else(reposted, post[part], post[f"repost_{part}"])
        post[part] = pc.if_else(reposted, values, post[part])
    times = either(read.cells.get("repost_time", read.blank), post["time"])
    post["time"] = pc.if_else(reposted, times, post["time"])


def _place_parents(post: dict[str, pa.Array], parent: dict[str, pa.Array], quote: pa.Array) -> None:
    """Decide what a post did to the one that the file only calls its parent."""
    quote = pc.or_(pc.or_(quote, refers(post, "reply")), pc.starts_with(post["text"], "QT @"))
    for kind, fits in (
        ("repost", post["is_repost"]),
        ("quote", quote),
        ("reply", pc.invert(quote)),
    ):
        for part in PARTS:
            values = pc.if_else(fits, parent[f"parent_{part}"], _NOTHING)
            post[f"{kind}_{part}"] = either(post[f"{kind}_{part}"], values)


def refers(post: dict[str, pa.Array], kind: str) -> pa.Array:
    return filled(joined("", *(post[f"{kind}_{part}"] for part in PARTS)))


def either(first: pa.Array, second: pa.Array) -> pa.Array:
    return pc.if_else(filled(first), first, second)


def extracted(cells: pa.Array, pattern: str) -> dict[str, pa.Array]:
    found = pc.extract_regex(cells, pattern)
    return {
        field.name: values.fill_null("")
        for field, values in zip(found.type, found.flatten(), strict=True)
    }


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
