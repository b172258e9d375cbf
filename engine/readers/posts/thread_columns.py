"""Checks what titles suggest against the values: which columns are a row's own, and which are
those of the post that it answers or is under."""

import re
from collections import Counter

from engine.readers.formats.platforms import NOBODY
from engine.readers.formats.titles import plain_title, roles_of
from engine.readers.options import EDITION
from engine.readers.posts.cells import PARTS
from engine.readers.posts.sample import DATE, HANDLE, Columns, Sample

PARENT_ROLES = tuple(
    f"{kind}_{part}"
    for kind in ("reply", "parent", "thread")
    for part in ("id", "author", "author_id", "url")
    if part != "url" or kind == "thread"
)
_OWN = ("author", "author_id", "text", "time")
_ID = r"(?=.*\d)[^\s@]+"
_NO_REFERENCE = r"(?i)true|false|yes|no|[01](\.0)?|-1"
_LEAST_LONG_ID = 5
_WEAKEST_AUTHOR = 4


def prefer_own(sample: Sample, columns: Columns) -> None:
    """Where a row has a comment beside its post, the comment is what the row is about."""
    texts = [c for c in columns["text"] if not sample.holds_numbers(c)]
    own = {role: [c for c in columns[role] if _is_of_comment(sample, c)] for role in _OWN}
    own["text"] = [c for c in own["text"] if c in texts]
    if own["author"] and own["text"]:
        columns |= {role: found for role, found in own.items() if found or role == "author_id"}
    # The text of a thread comes again and again, beside texts that differ.
    counts = {c: len(set(sample.values(c))) for c in texts if _rank(sample, c, "text") < 6}
    shared = [
        c for c in counts if 2 * counts[c] <= min(len(sample.values(c)), max(counts.values()))
    ]
    columns["text"] = [c for c in columns["text"] if c not in shared] or columns["text"]

    authors = columns["author"]
    authors = [c for c in authors if _rank(sample, c, "author") < _WEAKEST_AUTHOR] or authors
    owners = [c for c in authors if c in columns["thread_author"]]
    owners = [c for c in owners if any(_has_many(sample, c, other) for other in authors)]
    authors = [c for c in authors if c not in owners] or authors
    # A handle beats a display name that two ids share.
    ids = columns["author_id"][:1]
    columns["author"] = sorted(authors, key=lambda c: any(_is_ambiguous(sample, c, i) for i in ids))
    columns["text"].sort(key=lambda c: c in columns["title"])
    # Beside the time of posting, a scraper's "timestamp" is that of its visit.
    times = {c: plain_title(sample.names[c]) for c in columns["time"]}
    posted = (c for c in times if re.search("posted|publish|create", times[c]))
    if any(sample.share(c, r".*\d:\d\d.*|[\d.]{9,}") > 0.5 for c in posted):
        columns["time"].sort(key=lambda c: times[c] == "timestamp")
    if own["text"]:
        columns["time"].sort(key=lambda c: times[c].startswith("post"))
    columns["time"].sort(key=lambda c: sample.share(c, rf"{DATE}|[\d.e+]{{5,}}") < 0.5)


def check(sample: Sample, columns: Columns, settled: Columns) -> None:
    """Mend the guesses. The roles that are `settled` stay as they are."""
    author, text = columns["author"][0], columns["text"][0]
    found = {role: list(own) for role, own in columns.items()}
    found["author_id"] = [c for c in found["author_id"] if not _has_many(sample, c, author)]
    found["author_id"] = [c for c in found["author_id"] if not _numbers_rows(sample, c, author)]
    # An id or an address that many different rows share is that of their thread.
    shared = [c for c in found["id"] if _is_shared(sample, c, text)]
    shared += [c for c in found["url"] if _is_shared(sample, c, text, least=0.3)]
    parents = found["reply_id"] + found["parent_id"] + found["reply_of"]
    ids = [c for c in found["id"] if c not in shared]
    ids.sort(key=lambda c: (not _is_of_comment(sample, c), -_hits(sample, parents, [c])))
    found["id"] = settled.get("id", ids[:1])
    found["url"] = [c for c in found["url"] if c not in shared]

    of_comments = parents or any(_is_of_comment(sample, c) for c in [author, text, *found["id"]])
    threads = [c for c in found["thread_id"] + shared if c not in found["id"]]
    threads = [c for c in threads if of_comments or _is_shared(sample, c, text)]
    found["thread_url"] = [c for c in dict.fromkeys(threads) if sample.share(c, "http.*") > 0.5]
    found["thread_id"] = [c for c in dict.fromkeys(threads) if c not in found["thread_url"]]
    found["thread_author"] = [
        c
        for c in found["thread_author"]
        if c not in found["author"]
        and (
            _has_many(sample, c, author) or (of_comments and _rank(sample, c, "thread_author") < 2)
        )
        and not sample.holds_numbers(c)
    ]
    found["thread_author"].sort(key=lambda c: sample.share(c, HANDLE) < 0.9)
    found["title"] = [c for c in found["title"] if c != text and not _is_shared(sample, c, text)]
    for kind in ("repost", "quote", "reply", "parent"):  # On Bluesky a DID is an account's id.
        dids = [c for c in found[f"{kind}_id"] if sample.share(c, "did:.*") > 0.9]
        found[f"{kind}_id"] = [c for c in found[f"{kind}_id"] if c not in dids]
        # An embedded feed has the DID of its server.
        found[f"{kind}_author_id"] += [c for c in dids if "embed" not in sample.names[c]]
    _find_parents(sample, found, settled)
    columns |= found | settled


def choose_parent(sample: Sample, columns: Columns, chosen: list[int]) -> None:
    """The user's column takes the place of all that says whom a post answers."""
    columns |= {role: [] for role in PARENT_ROLES}
    for column in chosen:
        roles = roles_of(sample.names[column], EDITION)
        is_thread = "thread_id" in roles and not _hits(sample, [column], columns["id"])
        columns["thread_id" if is_thread else f"parent_{_part(sample, column, columns)}"] = [column]


def _find_parents(sample: Sample, columns: Columns, settled: Columns) -> None:
    """A parent column is one whose values are ids, whatever its title."""
    taken = {c for own in settled.values() for c in own}
    vague = [c for c in dict.fromkeys(columns["reply_of"]) if c not in taken]
    columns["reply_of"] = []
    for column in vague:
        is_prose = sample.words(column) > 3 and not sample.share(column, r"\[.*\]")
        if sample.share(column, _NO_REFERENCE) < 1 and not is_prose:
            kind = "parent" if "parent" in plain_title(sample.names[column]) else "reply"
            columns[f"{kind}_{_part(sample, column, columns)}"].append(column)
    # Beside the reply that it answers, a comment's parent is the first of its branch.
    for part in PARTS if any(columns[f"reply_{part}"] for part in PARTS) else ():
        own = [c for c in columns[f"parent_{part}"] if "parent" in plain_title(sample.names[c])]
        columns[f"parent_{part}"] = [c for c in columns[f"parent_{part}"] if c not in own]
        columns[f"reply_{part}"] += own
    if any(columns[role] for role in PARENT_ROLES[:6]):
        return
    used = {c for own in columns.values() for c in own}
    are_long = any(sample.share(c, f".{{{_LEAST_LONG_ID},}}") > 0.9 for c in columns["id"][:1])
    for column in range(min(sample.width, 200)):
        name = plain_title(sample.names[column])
        # The start of a thread on X is no parent.
        if column in used or re.search("conversation|root|count|edit|next|prev|mention", name):
            continue
        # Short ids are met by chance among counts, and names among search words.
        hinted = re.search("parent|answer|respon|ref|repl|commented|target", name)
        for part, may_be in (("id", are_long or hinted), ("author", hinted)):
            least = 0.3 * len(sample.values(column))
            if may_be and _hits(sample, [column], columns[part]) > least:
                columns[f"parent_{part}"].append(column)


def _part(sample: Sample, column: int, columns: Columns) -> str:
    """What a column names of the post answered: its id, its author or its author's id."""
    hits = {part: _hits(sample, [column], columns[part]) for part in ("id", "author", "author_id")}
    if any(hits.values()):
        return max(hits, key=hits.__getitem__)
    name = plain_title(sample.names[column])
    if re.search("(user|author|account)id$", name):
        return "author_id"
    is_id = name.endswith(("id", "url")) or sample.share(column, rf"{_ID}|root") > 0.9
    return "id" if is_id and not re.search("user|author|name", name) else "author"


def _hits(sample: Sample, references: list[int], columns: list[int]) -> int:
    """How many cells of the `references` have a value that another row has in the `columns`."""
    hits = 0
    for column in columns[:1]:
        known = set(map(_bare, sample.values(column)))
        for reference in references:
            pairs = (map(_bare, pair) for pair in sample.pairs(reference, column))
            hits += sum(value != own and value in known for value, own in pairs)
    return hits


def _bare(value: str) -> str:
    return re.sub(r"^(t[13]_|@)|\.0$", "", value.casefold())


def _is_shared(sample: Sample, column: int, text: int, least: float = 0.1) -> bool:
    """A repost may carry its original's id, and a text may be cut short, so few letters count."""
    pairs = {
        (value, re.sub(r"^RT @\S+ ", "", words).rstrip("….")[:20])
        for value, words in sample.pairs(column, text)
    }
    return len(dict(pairs)) < (1 - least) * len(pairs)


def _has_many(sample: Sample, column: int, author: int) -> bool:
    """Whether a column's values each go with several authors, beyond a change of name."""
    counts = Counter(value for value, _ in set(sample.pairs(column, author)))
    return counts.total() > 1.2 * len(counts) + 1


def _is_ambiguous(sample: Sample, names: int, ids: int) -> bool:
    pairs = {pair for pair in sample.pairs(names, ids) if pair[0].casefold() not in NOBODY}
    return len(pairs) > len(dict(pairs))


def _numbers_rows(sample: Sample, column: int, author: int) -> bool:
    """Whether a column differs on every row, though authors come again."""
    ids, authors = sample.values(column), sample.values(author)
    return len(set(ids)) == len(ids) > len(set(authors)) * 1.1 + 3


def _is_of_comment(sample: Sample, column: int) -> bool:
    return plain_title(sample.names[column]).startswith("comment")


def _rank(sample: Sample, column: int, role: str) -> int:
    return roles_of(sample.names[column], EDITION).get(role, 0)
