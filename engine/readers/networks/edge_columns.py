"""Which columns of an edge table hold the two accounts, and which way its links point."""

import re
from dataclasses import dataclass, replace

from engine.readers.accounts.columns import ACCOUNTS, FACTS
from engine.readers.networks.edge_checks import (
    DATE,
    WANTED,
    require_accounts,
    require_edge_table,
    require_single_names,
)
from engine.readers.options import FIRST_EDITION
from engine.readers.tables.layout import Kind, Layout, Line, title, titled
from engine.readers.tables.numbers import is_number
from engine.readers.tables.odd_headers import is_stranger, stands_apart
from engine.utils.errors import InputError, WrongKind
from engine.utils.wording import quoted

SECOND_MODE = " (second kind)"
# As Gephi writes them in each of its languages.
_DIRECTED = (
    "directed|oriente|dirigee?|dirigid[oa]|direcionad[oa]|orientat[oa]?|dirett[oa]|gerichtet"
    "|gericht|skierowan[ya]|orientovan[ya]|yonlu|iranyitott|(?:ориентирован|направлен)\\w*|有向边?"
)
_UNDIRECTED = f"mutual|(?:un|on|non?|nao|n[ie]e?|не)(?:{_DIRECTED})|yonsuz|iranyitatlan|[无無]向边?"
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
_REACTOR = (
    "reactor|reacter|reacting|reactedby|commentator|commentor"
    "|(?:retweet|repost|quot|mention|comment|lik|repli|respond|answer|shar|engag|upvot)er"
)
# Roles that say who influences whom, whichever column comes first.
_INFLUENCED = (
    f"followers?|fans?|subscribers?|(?:{_REACTOR})s?"
    "|(?:retweet|repost|quot|mention|reply)ing|(?:retweeted|reposted|followed|mentioned)by"
)
_INFLUENCING = (
    "followees?|followed|following|follows|leaders?|influencers?|retweeted|reposted|quoted"
    "|mentioned|mentions?|retweetee|mentionee|repliedto|(?:in)?replyto|retweetof|original"
    "|reactedto|(?:original(?:post|tweet)|parent)(?:author|user)|originalposter"
    "|(?:retweet|repost|rt|quote|reply)(?:user|author|screenname|handle)"
)
_REACTS_TO = (
    "follow(?:s|ed|ing)?|(?:retweet|repost|mention)(?:s|ed)?|quote[sd]?|repl(?:y|ies|ied)(?:to)?"
)
_ACCOUNT = (
    "(?:node|vertex|user|account|person|actor|author|name|id|handle|screenname|member|friend"
    "|character|profile|contact|connection|original|poster|tweeter|creator|col|column)+s?"
)
_AUTHOR = f"{_FILLER}(?:post|tweet|content|target)?(?:author|poster|creator|owner){_FILLER}"
_ACTOR = f"actor{_FILLER}"
_NUMBERED = re.compile(r"(.*?)(?:1|a)((?:id|name)?)")
_PLAIN_ENDS = ("vertex1", "source", "target", "from")
NODEXL_TWITTER = {"tweet", "tweetdateutc", "relationshipdateutc", "twitterpagefortweet"}
_ROW_NUMBER = ("", "id", "index", "unnamed0", "unnamed01", "row", "no", "edgeid")
_ARROWS = {
    **dict.fromkeys(("->", "-->", "=>", "→"), "forward"),
    **dict.fromkeys(("<-", "<--", "←"), "reverse"),
    **dict.fromkeys(("--", "<->", "↔"), "both"),
}
UNIX_TIME = re.compile(r"([6-9]\d{8}|1\d{9})(\d{3}|\.\d+)?")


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
    plain = all(re.fullmatch(known, name) for name in titles[:2]) and titles[0] != titles[1]
    return plain or bool(_named_ends(titles) or _roles(titles)) or titles[:2] == ["u", "v"]


def _describes_accounts(top: Line, below: list[Line]) -> bool:
    titles = [title(cell) for cell in top.cells if not cell.startswith("@")]
    is_known = titled(titles, FACTS) and len(titled(titles, (*ACCOUNTS, *FACTS))) > 1
    return bool(is_known) and is_stranger(top, below) and not any(map(is_number, top.cells))


def direction_in(word: str) -> str:
    """Whether a link's type calls it "directed" or "undirected". Empty if it says neither."""
    if re.fullmatch(_UNDIRECTED, name := title(word)):
        return "undirected"
    return "directed" if re.fullmatch(_DIRECTED, name) else ""


def refuse_links(layout: Layout, given_as: str) -> None:
    """For the readers of tables that have a row for each account."""
    ends = _named_ends(layout.titles) or (_roles(layout.titles) if has_reactors(layout) else None)
    keys = set(titled(layout.titles, ACCOUNTS)) - set(ends or ())
    if (
        ends
        and _are_alike(layout, ends)
        and all(layout.titles[key] in ("id", "label") for key in keys)
    ):
        raise WrongKind(
            f"This looks like a network and not {given_as}: each row links the accounts in "
            f"{layout.describe(min(ends))} and {layout.describe(max(ends))}. Use it as a network. "
            "If each row is about one account, title that account's column Account.",
            "network",
        )


EDGE_TABLE = Kind(
    WANTED,
    _is_header,
    sheets="edge|link|connection|relation|ties|network|matrix|kanten|liens",
    is_sure=lambda titles: bool(_named_ends(titles)),
    stands_apart=lambda top, below: stands_apart(top, below) or _describes_accounts(top, below),
)
_FIRST_EDGE_TABLE = replace(EDGE_TABLE, stands_apart=stands_apart, skips_report=False)


def edge_table_in(edition: int) -> Kind:
    return _FIRST_EDGE_TABLE if edition == FIRST_EDITION else EDGE_TABLE


def is_account_title(name: str) -> bool:
    """Whether a title says that its column holds accounts, as `friend` and `parent_id` do."""
    return bool(re.fullmatch(f"{_ACCOUNT}|.*(?:id|idstr|name|handle)|[a-z]|.*\\d", name))


def has_named_ends(layout: Layout) -> bool:
    """Whether the titles name a link's two ends too plainly for a mere table of posts."""
    ends = _named_ends(layout.titles)
    return bool(ends) and (layout.width < 9 or layout.titles[min(ends or [0])] in _PLAIN_ENDS)


def has_sound_ends(layout: Layout) -> bool:
    """Posts have titles such as To and Target too, but over cells that are often empty, or over
    numbers where the other column has names."""
    if not (has_named_ends(layout) and (ends := _named_ends(layout.titles))):
        return False
    filled = all(len(layout.values(end)) > 0.8 * len(layout.sample) for end in ends)
    return filled and _are_alike(layout, ends)


def has_reactors(layout: Layout) -> bool:
    """Whether one column is titled as who reacted and another as to whom, and both are filled."""
    titles = layout.titles
    if _named_ends(titles) or not (roles := _roles(titles)):
        return False
    return (
        bool(re.fullmatch(f"{_FILLER}(?:{_REACTOR}){_FILLER}|{_ACTOR}", titles[roles[1]]))
        and all(len(layout.values(end)) > 0.8 * len(layout.sample) for end in roles)
        and _fit_roles(layout, roles)
    )


def _fit_roles(layout: Layout, roles: tuple[int, int]) -> bool:
    """Beside names, numbers under a title such as Followers are counts. A reactor is never one."""
    return layout.titles[roles[1]].startswith("reactor") or _are_alike(layout, roles)


def _are_alike(layout: Layout, ends: tuple[int, int]) -> bool:
    """False where one column has only names, and the other only numbers."""
    kinds = [set(map(is_number, layout.values(end))) for end in ends]
    return not ({True} in kinds and {False} in kinds)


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
    require_edge_table(layout)
    direction, reason = "forward", ""
    if ends := _named_ends(titles):
        if titles[ends[0]] == "vertex1" and NODEXL_TWITTER & set(titles):
            direction, reason = "reverse", NODEXL_REASON
    elif (roles := _roles(titles, sure=True)) and (layout.width < 3 or _fit_roles(layout, roles)):
        ends = min(roles), max(roles)
        direction = "forward" if ends == roles else "reverse"
        reason = f"the header is {quoted(', '.join(layout.header[end] for end in ends))}"
    elif len(arrows := set(layout.values(1))) == 1 and (arrow := min(arrows)) in _ARROWS:
        ends, direction, reason = (0, 2), _ARROWS[arrow], f'the rows have the arrow "{arrow}"'
    elif verbs := _verbs_between(layout):
        ends = (0, 2)
        if all(re.fullmatch(_REACTS_TO, title(verb)) for verb in verbs):
            direction, reason = "reverse", f"the rows say {quoted(min(verbs))}"
    else:
        first = _leading_columns(layout)
        ends = (first, first + 1)
    require_single_names(layout, ends)
    if not (_named_ends(titles) or has_reactors(layout)):
        require_accounts(layout, ends)
    return EdgeColumns(*ends, direction, reason)


def _find(titles: list[str], words: str) -> int | None:
    """The column titled with one of these words, best of all with nothing else."""
    return next(iter(titled(titles, (words, f"{_FILLER}(?:{words}){_FILLER}"))), None)


def _named_ends(titles: list[str]) -> tuple[int, int] | None:
    for source_words, target_words in _ENDS:
        source, target = _find(titles, source_words), _find(titles, target_words)
        if source is not None and target is not None:
            return source, target
    for column, name in enumerate(titles):
        if (parts := _NUMBERED.fullmatch(name)) and re.fullmatch(_ACCOUNT, parts[1]):
            partner = parts[1] + ("2" if name[len(parts[1])] == "1" else "b") + parts[2]
            if partner in titles:
                return column, titles.index(partner)
    return None


def _roles(titles: list[str], sure: bool = False) -> tuple[int, int] | None:
    """The columns of the influencer and the influenced, where the titles tell them apart.

    Where they are `sure` to be titles and there are only two, one role is enough.
    """
    influencing, influenced = _find(titles, _INFLUENCING), _find(titles, _INFLUENCED)
    authors = [c for c in titled(titles, ["author", _AUTHOR]) if c not in (influencing, influenced)]
    if influencing is None and authors:
        if influenced is None and (actors := titled(titles, ["actor", _ACTOR])):
            return authors[0], actors[0]
        if influenced is not None and re.search(_REACTOR, titles[influenced]):
            return authors[0], influenced
    if influencing is None or influenced is None:
        plain = [
            column
            for column, name in enumerate(titles)
            if re.fullmatch(f"{_ACCOUNT}|source|target", name)
            and column not in (influencing, influenced)
        ]
        plain.sort(key=lambda column: titles[column] == "id")
        if sure and len(titles) == 2:
            plain = [column for column in (0, 1) if column not in (influencing, influenced)]
        if not plain or influencing == influenced:
            return None
        influencing = plain[0] if influencing is None else influencing
        influenced = plain[0] if influenced is None else influenced
    return (influencing, influenced) if influencing != influenced else None


def _leading_columns(layout: Layout) -> int:
    """How many come before the accounts. A data frame gains row numbers each time it is saved."""
    if not layout.header:
        first, second, third = map(layout.values, range(3))
        names = not any(is_number(cell) or DATE.fullmatch(cell) for cell in second + third)
        is_time = all(UNIX_TIME.fullmatch(cell) or DATE.fullmatch(cell) for cell in first)
        before = is_time or (names and _counts(first))
        return int(before and bool(set(second) & set(third)) and not set(first) & set(second))
    titles = layout.titles + [""] * layout.width
    if titles[0] == "id" and [bool(re.fullmatch(_ACCOUNT, t)) for t in titles[1:3]] == [
        True,
        False,
    ]:
        return 0
    for column in range(layout.width - 2):
        # R renames the row numbers that it reads back to X, or to ...1.
        known = (*_ROW_NUMBER, "x", "1") if column > 0 and layout.width > 3 else _ROW_NUMBER
        if not (titles[column] in known and _counts(layout.values(column))):
            return column
    return layout.width - 2


def _counts(values: list[str]) -> bool:
    return all(map(str.isdigit, values)) and len(set(values)) == len(values)


def _verbs_between(layout: Layout) -> set[str]:
    """The words of a middle column that says how its neighbours relate: "ana follows ben"."""
    if layout.header[1:] and _is_header(layout.titles):
        return set()
    first, middle, last = (set(layout.values(column)) for column in range(3))
    # Cytoscape's SIF calls its links pp or pd.
    known = all(re.fullmatch(f"{_REACTS_TO}|pp|pd", title(word)) for word in middle)
    if (
        not (first & last or (known and last))
        or middle & (first | last)
        or any(map(is_number, middle | last))
    ):
        return set()
    return middle if 2 * len(middle) <= min(len(layout.sample), 20) else set()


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
        values = set(layout.values(column))
        named = layout.titles[column : column + 1] in (["type"], ["direction"], ["edgetype"])
        if column not in ends and (named or (values and all(map(direction_in, values)))):
            return column
    return None
