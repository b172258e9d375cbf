"""NodeXL's rows from X as links, counted as they would be if the rows were read as posts."""

from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from engine.network.accounts import name_keys
from engine.readers.posts.cells import REPOST_MARK, filled, joined
from engine.readers.report import Report
from engine.readers.tables.layout import titled
from engine.readers.tables.numbering import Seen
from engine.readers.tables.splitting import Rows
from engine.readers.tables.table import Table

BORROWED = "with a mention that was only reposted"
SAME_POST = "linking the same accounts again for one post"
_POST_TITLES = ("importedid", "twitterpagefortweet", "tweet", "tweetdateutc")


def once_per_post(table: Table, report: Report) -> Iterator[Rows]:
    """NodeXL gives a reply a second row as a mention, and a repost one for each name in it."""
    titles, seen = table.layout.titles, Seen()
    post_columns = titled(titles, _POST_TITLES)
    authors, others = titles.index("vertex1"), titles.index("vertex2")
    for rows in table.batches(report):
        kinds, other = rows.column(titles.index("relationship")), name_keys(rows.column(others))
        borrowed = pc.match_substring_regex(kinds, "(?i)^mentions ?in ?re(tweet|post)")
        if "tweet" in titles:
            # Older versions call every name in a repost a mention.
            mark = pc.extract_regex(rows.column(titles.index("tweet")), REPOST_MARK)
            original = name_keys(pc.struct_field(mark, "handle").fill_null(""))
            third = pc.and_(filled(original), pc.not_equal(original, other))
            mention = pc.starts_with(kinds, "mention", ignore_case=True)
            borrowed = pc.or_(borrowed, pc.and_(mention, third))
        report.skip(rows, np.asarray(borrowed), BORROWED)
        rows, other = rows.where(~np.asarray(borrowed)), other.filter(pc.invert(borrowed))

        if post_columns and len(rows):
            post = joined("", *map(rows.column, post_columns))
            first = seen.first_times(joined("\0", name_keys(rows.column(authors)), other, post))
            again = ~first & np.asarray(filled(post))
            report.skip(rows, again, SAME_POST)
            rows = rows.where(~again)
        if len(rows):
            yield rows
