"""A network from posts alone: whoever a post reacts to influences its author."""

import re
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.accounts import Accounts, as_text
from engine.errors import InputError
from engine.progress import Progress, silent
from engine.readers.links import Links
from engine.readers.options import REACTIONS, NetworkOptions
from engine.readers.posts import columns as post_columns
from engine.readers.posts.files import PostsOptions, TableFile
from engine.readers.posts.json_records import is_json
from engine.readers.posts.ledger import Ledger, Reactions, learned
from engine.readers.posts.reactions import with_reactions
from engine.readers.posts.reading import read_posts
from engine.readers.report import Report
from engine.readers.tables.formats import recognise
from engine.readers.tables.names import Names
from engine.readers.tables.source import Source
from engine.wording import listed

_NOUNS = {"repost": "reposts", "quote": "quotes", "reply": "replies", "mention": "mentions"}
_GRAPH_JSON = re.compile(rb'"(?:nodes|vertices)"\s*:\s*\[')


def holds_posts(path: Path, options: NetworkOptions) -> bool:
    """Whether a file that was offered as a network is one of posts. Reads only its start."""
    try:
        source = Source(path, options.encoding)
        if not source.workbook:
            if is_json(start := source.start()):
                return not _GRAPH_JSON.search(start[:1000])
            if recognise(start):
                return False
        how = posts_options(options)
        chosen = bool(how.author_column or how.text_column)
        return chosen or post_columns.holds_posts(TableFile(path, how).table.layout)
    except InputError:
        return False


def posts_options(options: NetworkOptions) -> PostsOptions:
    """The settings of a network that also say how to read its posts."""
    return PostsOptions(**{each.name: getattr(options, each.name) for each in fields(PostsOptions)})


def links_from_posts(
    paths: Path | Sequence[Path],
    options: NetworkOptions,
    report: Report,
    progress: Progress = silent,
) -> Links:
    """One link for each post and account it reacts to, by the strongest of the chosen kinds."""
    if options.values == "probability":
        raise InputError(
            'Posts give no probabilities of their own. Choose "learned" to estimate them from '
            'the reactions, or "in-degree".',
            field="probabilities",
        )
    posts, ledger = read_posts(paths, posts_options(options), progress), Ledger()
    for rows in posts.rows():
        for post in with_reactions(rows):
            ledger.add(post)
    progress("Linking the authors", None)
    report.note(*posts.notes)
    if 5 * sum(" " in name for name in ledger.spellings) > len(ledger.spellings):
        report.warn(
            "The authors look like display names, but posts mention accounts by handle, so one "
            "person may be two accounts. If the file has handles, choose them as the author column."
        )
    found = ledger.reactions(report)
    chosen = found.where(np.isin(found.kinds, [REACTIONS.index(k) for k in options.reactions]))
    chosen = chosen.once_per_post()
    _report_kinds(chosen, found, report)

    names = Names()
    numbers = names.number(as_text(ledger.spellings))
    ends = np.concatenate([numbers[ledger.authors], numbers[chosen.sources]])
    accounts = Accounts(pa.table({"name": names.finish(ends, None, report)}))
    targets, sources = ends[chosen.rows], ends[len(ledger.authors) :]
    values = None
    if options.values == "learned":
        values = learned(chosen, found, ledger)
    elif options.values == "strength":
        values = np.ones(len(sources))
    return Links(accounts, sources, targets, values, reason="the posts' reactions show")


def _report_kinds(chosen: Reactions, found: Reactions, report: Report) -> None:
    def kinds(reactions: Reactions) -> str:
        counts = np.bincount(reactions.kinds, minlength=len(REACTIONS)).tolist()
        return listed(
            [
                f"{count:,} {kind if count == 1 else _NOUNS[kind]}"
                for kind, count in zip(REACTIONS, counts, strict=True)
                if count
            ]
        )

    if len(chosen.rows):
        report.note(f"The links come from {kinds(chosen)}.")
    elif len(found.rows):
        report.warn(f"The posts have none of the chosen reactions, but they have {kinds(found)}.")
    else:
        report.warn("No post reposts, quotes, replies to or mentions another account.")
