"""Which columns of an edge table hold the two accounts, and which way its links point."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from engine.errors import InputError
from engine.readers.layout import Kind, Layout, titled
from engine.readers.numbers import is_number
from engine.readers.wording import quoted

SECOND_MODE = " (second kind)"
UNDIRECTED = ("undirected", "mutual")
NODEXL_REASON = "NodeXL lists the account that reacts first"

_FILLER = "(?:node|user|account|author|vertex|screen|name|handle|id|str|twitter|label)*"
_ENDS = (
    ("source|src", "target|dst|dest|destination|tgt|trg"),
    ("from", "to"),
    ("sender", "receiver|recipient"),
    ("influencer", "influenced|influencee"),
    ("origin|start", "destination|dest|end"),
    ("ego", "alter"),
    ("quelle|von", "ziel|nach|zu|an"),
    (
        "source|origine|origen|origem|fuente|de",
        "cible|destination|destino|destinazione|vers|para|a",
    ),
    ("bron|van", "doel|naar"),
)
# Roles that say who influences whom, whichever column comes first.
_INFLUENCED = (
    "followers?|fans?|subscribers?|(?:retweet|repost|quot|mention|comment|lik)ers?|repliers?"
    "|(?:retweet|repost|quot|mention|reply)ing|(?:retweeted|reposted|followed|mentioned)by"
)
_INFLUENCING = (
    "followees?|followed|following|follows|leaders?|influencers?|retweeted|reposted|quoted"
    "|mentioned|mentions?|retweetee|mentionee|repliedto|(?:in)?replyto|retweetof|original"
)
_ACCOUNT = (
    "(?:node|vertex|user|account|person|actor|author|name|id|handle|screenname|member|friend"
    "|character|profile|contact|connection|original|poster|creator|col|column)+s?"
)
_NUMBERED = re.compile(r"(.*?)(?:1|a)((?:id|name)?)")
_PLAIN_ENDS = ("vertex1", "source", "target", "from")
NODEXL_TWITTER = {"tweet", "tweetdateutc", "relationshipdateutc", "twitterpagefortweet"}
_ROW_NUMBER = ("", "id", "index", "unnamed0", "row", "no", "edgeid")
_ARROWS = {
    **dict.fromkeys(("->", "-->", "=>", "→"), "forward"),
    **dict.fromkeys(("<-", "<--", "←"), "reverse"),
    **dict.fromkeys(("--", "<->", "↔"), "both"),
}
DATE = re.compile(r"\d{4}-\d\d-\d\d(?:\b|T).*|\d\d?[./]\d\d?[./]\d{4}\b.*")


@dataclass(frozen=True)
class EdgeColumns:
    source: int
    target: int
    direction: str = "forward"
    reason: str = ""
    """What in the file declares the direction, if anything does."""
    type: int | None = None
    """A column that calls each link directed or undirected."""
    two_mode: bool = False
    """Whether the two columns number different things, so that 1 and 1 are two accounts."""


def _is_header(titles: list[str]) -> bool:
    known = f"{_FILLER}(?:{_INFLUENCED}|{_INFLUENCING}){_FILLER}|{_ACCOUNT}"
    plain = all(re.fullmatch(known, title) for title in titles[:2]) and titles[0] != titles[1]
    return plain or bool(_named_ends(titles) or _roles(titles)) or titles[:2] == ["u", "v"]


EDGE_TABLE = Kind(
    "a link on each row, in the columns Source and Target",
    _is_header,
    sheets="edge|link|connection|relation|ties|network|matrix|kanten|liens",
    is_sure=lambda titles: bool(_named_ends(titles)),
)


def has_named_ends(layout: Layout) -> bool:
    """Whether the titles name a link's two ends too plainly for a mere table of posts."""
    ends = _named_ends(layout.titles)
    return bool(ends) and (layout.width < 9 or layout.titles[min(ends or [0])] in _PLAIN_ENDS)


def find_edge_columns(
    layout: Layout, source: int | None = None, target: int | None = None
) -> EdgeColumns:
    """Guess the columns that were not chosen."""
    for field, column in (("source_column", source), ("target_column", target)):
        require_column(layout, column, field)
    try:
        found = _guess_columns(layout)
    except InputError:
        if source is None or target is None:
            raise
        found = EdgeColumns(-1, -1)
    ends = found.source if source is None else source, found.target if target is None else target
    if ends[0] == ends[1]:
        raise InputError(
            f"Both accounts would come from {layout.describe(ends[0])}. Choose two columns.",
            field="target_column",
        )
    if ends == (found.target, found.source) and found.reason:
        turned = {"forward": "reverse", "reverse": "forward", "both": "both"}[found.direction]
        found = replace(found, direction=turned)
    elif ends != (found.source, found.target):
        found = EdgeColumns(*ends)
    found = replace(found, source=ends[0], target=ends[1], type=_type_column(layout, ends))
    if comment := _declared_undirected(layout.above):
        two_mode = bool(re.match(r"%\s*bip\b", comment))
        reason = f"the file says {quoted(comment)}"
        return replace(found, direction="both", reason=reason, two_mode=two_mode)
    return found


def require_column(layout: Layout, column: int | None, field: str) -> None:
    if column is not None and not 0 <= column < layout.width:
        raise InputError(
            f"The table has no column {column + 1}, only {layout.width}. "
            "Choose another column, or another separator.",
            field=field,
        )


def _guess_columns(layout: Layout) -> EdgeColumns:
    titles = layout.titles
    _require_edge_table(layout)
    direction, reason = "forward", ""
    if ends := _named_ends(titles):
        if titles[ends[0]] == "vertex1" and NODEXL_TWITTER & set(titles):
            direction, reason = "reverse", NODEXL_REASON
    elif roles := _roles(titles):
        ends = min(roles), max(roles)
        direction = "forward" if ends == roles else "reverse"
        reason = f"the header is {quoted(', '.join(layout.header[end] for end in ends))}"
    elif len(arrows := set(layout.values(1))) == 1 and (arrow := min(arrows)) in _ARROWS:
        ends, direction, reason = (0, 2), _ARROWS[arrow], f'the rows have the arrow "{arrow}"'
    else:
        ends = (1, 2) if _starts_with_row_numbers(layout) else (0, 1)
    if not _named_ends(titles):
        _require_accounts(layout, ends)
    return EdgeColumns(*ends, direction, reason)


def _find(titles: list[str], words: str) -> int | None:
    """The column titled with one of these words, best of all with nothing else."""
    return next(iter(titled(titles, (words, f"{_FILLER}(?:{words}){_FILLER}"))), None)


def _named_ends(titles: list[str]) -> tuple[int, int] | None:
    for source_words, target_words in _ENDS:
        source, target = _find(titles, source_words), _find(titles, target_words)
        if source is not None and target is not None:
            return source, target
    for column, title in enumerate(titles):
        if (parts := _NUMBERED.fullmatch(title)) and re.fullmatch(_ACCOUNT, parts[1]):
            partner = parts[1] + ("2" if title[len(parts[1])] == "1" else "b") + parts[2]
            if partner in titles:
                return column, titles.index(partner)
    return None


def _roles(titles: list[str]) -> tuple[int, int] | None:
    """The columns of the influencer and the influenced, where the titles tell them apart."""
    influencing, influenced = _find(titles, _INFLUENCING), _find(titles, _INFLUENCED)
    if influencing is None or influenced is None:
        plain = [
            column
            for column, title in enumerate(titles)
            if re.fullmatch(f"{_ACCOUNT}|source|target", title)
            and column not in (influencing, influenced)
        ]
        plain.sort(key=lambda column: titles[column] == "id")
        if not plain or influencing == influenced:
            return None
        influencing = plain[0] if influencing is None else influencing
        influenced = plain[0] if influenced is None else influenced
    return (influencing, influenced) if influencing != influenced else None


def _starts_with_row_numbers(layout: Layout) -> bool:
    if layout.width < 3 or not layout.header or layout.titles[0] not in _ROW_NUMBER:
        return False
    values = layout.values(0)
    return all(map(str.isdigit, values)) and len(set(values)) == len(values)


def _declared_undirected(above: list[str]) -> str | None:
    """Only a comment's opening words count: SNAP's Enron says "Directed graph", and then, of the
    mail that it was made from, "undirected edges"."""
    for line in above:
        words = line.strip('#% \t"').casefold()
        if re.match(r"(asym|directed)\b(?!\W*(false|no|0)\b)", words):
            return None
        if re.match(r"(sym|undirected|directed)\b|bip\b|(graph )?type\W+undirected", words):
            return line
    return None


def _type_column(layout: Layout, ends: tuple[int, int]) -> int | None:
    for column in range(layout.width):
        values = {value.casefold() for value in layout.values(column)}
        named = layout.titles[column : column + 1] in (["type"], ["direction"], ["edgetype"])
        known = values & {"directed", *UNDIRECTED}
        if column not in ends and (named or (known and known == values)):
            return column
    return None


def _require_edge_table(layout: Layout) -> None:
    """Refuse tables whose first two columns would make a network, but not the one meant."""
    what = None
    if layout.width < 2:
        what = f"has only one column (line {layout.sample[0].number} is {_first_row(layout)})"
    elif not layout.header and _is_ragged(layout):
        what = "has rows of many different lengths, like lists of members or of neighbours"
    if what:
        raise InputError(f"The file {what}. A network needs {EDGE_TABLE.wanted}.")


def _require_accounts(layout: Layout, ends: tuple[int, int]) -> None:
    """Refuse times as accounts, and names beside numbers, which are weights or follower counts."""
    for end in ends:
        values = layout.values(end)
        is_time = layout.titles[end : end + 1] in (["time"], ["date"], ["timestamp"])
        if is_time or (values[1:] and all(map(DATE.fullmatch, values[1:]))):
            raise InputError(
                f"The file has times in {layout.describe(end)}, where an account was expected. "
                "Title the two columns of accounts Source and Target."
            )
        if layout.titles[end : end + 1] in (["weight"], ["probability"], ["count"]):
            raise InputError(
                f"The file has {layout.describe(end)} where an account was expected. "
                "Title the two columns of accounts Source and Target."
            )
    for names, numbers in (ends, ends[::-1]):
        values, counts = layout.values(names), layout.values(numbers)
        no_numbers = not any(map(is_number, values))
        if min(len(values), len(counts)) > 1 and no_numbers and all(map(is_number, counts)):
            raise InputError(
                f"The file has names in {layout.describe(names)} but numbers in "
                f"{layout.describe(numbers)} (line {layout.sample[0].number} is "
                f"{_first_row(layout)}), so it does not look like links. If it is, title the two "
                "columns of accounts Source and Target."
            )


def _first_row(layout: Layout) -> str:
    return quoted(layout.sample[0].text)


def _is_ragged(layout: Layout) -> bool:
    lengths = Counter(line.length for line in layout.sample if line.length > 1)
    widths = Counter(len(line.cells) for line in layout.sample if len(line.cells) > 1)
    return any(
        len(counts) > 2 and max(counts.values()) < 0.8 * counts.total() and max(counts) > least
        for counts, least in ((lengths, 0), (widths, 5))
    )
