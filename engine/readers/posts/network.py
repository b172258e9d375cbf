"""A network from posts alone: whoever a post reacts to influences its author."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.network.accounts import Accounts, as_text
from engine.readers.kinds import REACTIONS, kinds_in_words
from engine.readers.links import Links, Timing
from engine.readers.options import NO_COLUMN, NetworkOptions
from engine.readers.period import NO_TIME
from engine.readers.posts import columns as post_columns
from engine.readers.posts.files import TableFile
from engine.readers.posts.json_records import is_json
from engine.readers.posts.ledger import Ledger, Reactions, learned
from engine.readers.posts.logs import posts_options
from engine.readers.posts.reading import read_posts
from engine.readers.posts.times import microseconds
from engine.readers.report import Report
from engine.readers.tables.formats import recognise
from engine.readers.tables.names import Names
from engine.readers.tables.source import Source
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.progress import Progress, silent
from engine.utils.wording import counted, listed, quoted

NO_REACTIONS = Note(
    "no_reactions",
    "No post reposts, quotes, replies to or mentions another account, so the posts make no links. "
    'If a column says what each one answers, choose it as the "reacts to" column. If these are '
    "comments, add the file of their posts.",
    "warning",
)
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
        chosen = bool(
            how.author_column or how.reacts_to_column
        ) or how.text_column.casefold() not in ("", NO_COLUMN)
        return chosen or post_columns.holds_posts(TableFile(path, how).table.layout, how.edition)
    except InputError:
        return False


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
    kinds = options.chosen_kinds or REACTIONS
    if unknown := [kind for kind in kinds if kind not in REACTIONS]:
        raise InputError(
            f"Posts have no reactions of the kind {quoted(unknown[0])}. "
            f"The choices are {listed(REACTIONS)}.",
            field="reactions",
        )
    posts = read_posts(paths, posts_options(options), progress)
    ledger, batches = Ledger(posts.files), []
    for rows in posts.rows():
        batches.append((microseconds(rows["time"]), rows["in_period"], rows["is_counted"]))
        ledger.add(rows)
    times, in_period, is_counted = map(np.concatenate, zip(*batches, strict=True))
    progress("Linking the authors", None)
    report.add(*posts.notes)
    found = ledger.reactions(report)
    strangers = (found.sources > ledger.authors.max()) & (found.kinds == REACTIONS.index("mention"))
    if strangers.any() and any(file.has_display_names for file in posts.files):
        report.warn(
            "display_names",
            "The authors look like display names, but posts mention accounts by handle, so one "
            "person may be two accounts. If the file has handles, "
            "choose them as the author column.",
        )
    found = found.where(in_period[found.rows])
    chosen = found.where(np.isin(found.kinds, [REACTIONS.index(kind) for kind in kinds]))
    chosen = chosen.once_per_post()
    _report_kinds(chosen, found, report)

    names = Names()
    numbers = names.number(as_text(ledger.spellings))
    ends = np.concatenate([numbers[ledger.authors[in_period]], numbers[chosen.sources]])
    accounts = Accounts(pa.table({"name": names.finish(ends, None, report)}))
    authors = np.full(len(times), -1, np.int32)
    authors[in_period], sources = np.split(ends, [in_period.sum()])
    order = np.argsort(chosen.rows, kind="stable")
    chosen, sources = chosen.where(order), sources[order]
    values = None
    if options.values == "learned":
        values = learned(chosen, found, ledger, in_period)
    elif options.values == "strength":
        values = np.ones(len(sources))
    own, timing = ledger.own_posts(is_counted & (times != NO_TIME)), None
    if timed := int(np.count_nonzero(times[chosen.rows] != NO_TIME)):
        codes = chosen.kinds.astype(np.uint8)
        timing = Timing(times[chosen.rows], codes, REACTIONS, authors[own], times[own])
        if untimed := len(sources) - timed:
            report.note(
                "untimed_reactions",
                f"Used {counted(untimed, 'reaction')} without a time for links only.",
                reactions=untimed,
            )
    return Links(
        accounts,
        sources,
        authors[chosen.rows],
        values,
        reason="the posts' reactions show",
        timing=timing,
        kinds_found=_kind_counts(found),
    )


def _kind_counts(reactions: Reactions) -> dict[str, int]:
    counts = np.bincount(reactions.kinds, minlength=len(REACTIONS)).tolist()
    return {kind: count for kind, count in zip(REACTIONS, counts, strict=True) if count}


def _report_kinds(chosen: Reactions, found: Reactions, report: Report) -> None:
    def kinds(reactions: Reactions) -> str:
        return kinds_in_words(_kind_counts(reactions))

    if len(chosen.rows):
        report.note(
            "kinds_used", f"The links come from {kinds(chosen)}.", kinds=_kind_counts(chosen)
        )
    elif len(found.rows):
        report.warn(
            "no_chosen_reactions",
            f"The posts have none of the chosen reactions, but they have {kinds(found)}.",
            kinds=_kind_counts(found),
        )
    else:
        report.add(NO_REACTIONS)
