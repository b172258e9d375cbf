"""What the readers of graph formats share."""

import numpy as np
import pyarrow as pa

from engine.readers.networks.edge_columns import NODEXL_REASON, NODEXL_TWITTER, EdgeColumns
from engine.readers.networks.edge_list import EdgeList, NoLinks
from engine.readers.tables.records import Records
from engine.readers.tables.source import Source
from engine.utils.errors import InputError

MOST_DEPTH = 100
MOST_UNLISTED_ACCOUNTS = 10_000_000


class Graph:
    """The nodes and edges that a parser has found."""

    def __init__(self) -> None:
        self.nodes = Records("Id")
        self.edges = Records("Source", "Target", "Direction")
        """An edge's direction is "directed", "undirected", or empty for that of the graph."""

    def edge_list(self, undirected: bool, reason: str) -> EdgeList:
        if not self.edges.count:
            raise NoLinks("The file has no links. Export the graph again, with its edges.")
        layout, direction = self.edges.layout(), "both" if undirected else "forward"
        if not undirected and NODEXL_TWITTER & set(layout.titles):
            direction, reason = "reverse", NODEXL_REASON
        columns = EdgeColumns(0, 1, direction, reason if direction != "forward" else "", type=2)
        return EdgeList(layout, columns, lambda _: self.edges, self.nodes)


def require_depth(depth: int, line: int) -> None:
    if depth > MOST_DEPTH:
        raise InputError(
            f"Line {line} is nested over {MOST_DEPTH} levels deep, which no network needs. "
            "Export the graph again."
        )


def cut_short(what: str) -> InputError:
    return InputError(f"The file is incomplete: {what}. Export or download it again.")


def numbered(count: int, source: Source, first: int = 1) -> pa.Array:
    """The names of accounts that a file only counts. A few bytes must not claim all the memory."""
    if count > max(MOST_UNLISTED_ACCOUNTS, source.path.stat().st_size):
        raise InputError(
            f"The file declares {count:,} accounts, far more than its links can use. "
            "Correct the count at its top."
        )
    if source.limit is not None:
        count = min(count, source.limit)
    return pa.array(np.arange(first, first + count)).cast(pa.large_string())
