"""The one shape that every network format takes before its names and numbers are read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from engine.readers.networks.edge_columns import EdgeColumns
from engine.readers.networks.log_columns import Log, LogColumns
from engine.readers.report import Report
from engine.readers.tables.layout import Layout
from engine.readers.tables.records import Records
from engine.readers.tables.splitting import Rows
from engine.utils.errors import InputError


class NoLinks(InputError):
    """No link was found, which in a preview may only mean that they come later."""


@dataclass(frozen=True)
class EdgeList:
    """A link on each row."""

    layout: Layout
    columns: EdgeColumns
    batches: Callable[[Report], Iterable[Rows]]
    nodes: Records | None = None
    """The accounts that the file declares, linked or not, with their ids in the first column."""
    guessed: bool = False
    """Whether the layout was guessed, as a plain table's is, or is fixed by the format."""
    log: Log = field(default_factory=lambda: Log(LogColumns(), None))
