"""Picks the reader for a network file by its content."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from engine.network.accounts import Accounts
from engine.readers.accounts.attributes import ACCOUNTS_TABLE, with_columns
from engine.readers.links import Links
from engine.readers.networks import nodexl
from engine.readers.networks.edge_checks import has_spaced_names, require_two_names
from engine.readers.networks.edge_columns import (
    NODEXL_REASON,
    edge_table_in,
    find_edge_columns,
    has_reactors,
    has_sound_ends,
)
from engine.readers.networks.edge_list import EdgeList
from engine.readers.networks.gml import read_gml
from engine.readers.networks.log_columns import find_log, with_log_direction
from engine.readers.networks.lookalikes import refuse_lgl
from engine.readers.networks.matrices import find_matrix, read_matrix
from engine.readers.networks.matrix_market import read_matrix_market
from engine.readers.networks.pajek import read_pajek
from engine.readers.networks.xml_graphs import read_gexf, read_graphml
from engine.readers.options import FIRST_EDITION, NetworkOptions
from engine.readers.posts import network as post_network
from engine.readers.posts.logs import LogFile, is_known_export, is_log, posts_options
from engine.readers.posts.opening import refuse_unusable
from engine.readers.posts.reading import Posts, read_posts
from engine.readers.report import Report
from engine.readers.tables.formats import recognise
from engine.readers.tables.layout import NO_VALUE, Layout
from engine.readers.tables.numbers import is_number
from engine.readers.tables.source import Source
from engine.readers.tables.table import Table
from engine.utils.errors import InputError
from engine.utils.progress import Progress, silent
from engine.utils.wording import quoted

GRAPH_READERS = {
    "GraphML": read_graphml,
    "GEXF": read_gexf,
    "GML": read_gml,
    "Pajek": read_pajek,
    "Matrix Market": read_matrix_market,
}


class NetworkFile:
    """Opening reads only the start of the file. With a `limit` in bytes, so does all else."""

    def __init__(self, path: Path, options: NetworkOptions, limit: int | None = None) -> None:
        self.options = options
        self.source = Source(path, options.encoding)
        book = self.source.workbook
        self.format = book.format if book else recognise(self.source.start())
        self.table: Table | None = None
        self.holds_posts = False
        self._limit = self.source.limit = limit

    def open_table(self) -> None:
        """Guess the layout, where the file is a table, and whether it is one of posts."""
        if self.format in GRAPH_READERS:
            return
        options = self.options
        if not self.source.workbook:
            refuse_unusable(self.source, options.edition)
        try:
            self.table = Table.open(
                self.source.path,
                edge_table_in(options.edition),
                options.encoding,
                options.sheet,
                options.separator,
                options.header,
            )
        except InputError:
            self.holds_posts = self._is_posts()
            if not self.holds_posts:
                raise
            return
        self.source = self.table.source
        self.source.limit = self._limit
        self.format = self.format or "Table"
        self.holds_posts = self._is_posts()

    def _is_posts(self) -> bool:
        options = self.options
        if options.source_column is not None or options.target_column is not None:
            return False
        if self.table and is_known_export(self.table.layout, options):
            return True
        # NodeXL's rows are both links and posts. They are links until more is asked of them.
        as_links = options.values != "learned" and options.chosen_kinds is None
        if as_links and self.table and has_sound_ends(self.table.layout):
            return False
        if self.table and _is_plainly_links(self.table.layout):
            return False
        return self.could_be_posts()

    def could_be_posts(self) -> bool:
        if self.table and is_log(self.table, self.options):
            return False
        return post_network.holds_posts(self.source.path, self.options)

    def edges(self, report: Report, progress: Progress) -> EdgeList:
        if not (table := self.table):
            return GRAPH_READERS[self.format or ""](self.source, report, progress)
        options = self.options
        chosen = options.source_column is not None and options.target_column is not None
        if not (chosen or self.source.workbook):
            refuse_lgl(self.source.start())
        if not chosen and (matrix := find_matrix(table.layout)):
            self.format = "Adjacency matrix"
            return read_matrix(table, matrix, report, progress)
        if not chosen and options.edition != FIRST_EDITION:
            require_two_names(table.layout)
        columns = find_edge_columns(table.layout, options.source_column, options.target_column)
        if self._nodexl_is_undirected():
            columns = replace(columns, direction="both", reason="NodeXL calls the graph undirected")
        from_nodexl = {"vertex1", "vertex2", "relationship"} <= set(table.layout.titles)
        batches = partial(nodexl.once_per_post, table) if from_nodexl else table.batches
        log = find_log(table, columns, options)
        columns = with_log_direction(table, columns, log.columns)
        return EdgeList(table.layout, columns, batches, guessed=True, log=log)

    def states_direction(self, direction: str) -> bool:
        """Whether the titles say who reacted, so that a tireless reactor raises no doubt."""
        if not (self.table and has_reactors(layout := self.table.layout)):
            return False
        chosen = self.options.source_column, self.options.target_column
        columns = find_edge_columns(layout, *chosen)
        return bool(columns.reason) and columns.direction == direction

    def links_of_small_posts(self, report: Report) -> Links | None:
        """None where the file is over the limit: a reaction may come long before its post."""
        for _ in self.source.chunks():
            pass
        if self.source.stopped_early:
            return None
        return links_of_posts([self], report, silent)

    def with_own_accounts_sheet(self, accounts: Accounts, report: Report) -> Accounts:
        """Add the columns of a workbook's sheet of accounts, which never stops an import."""
        for sheet in self.source.workbook.sheets if self.source.workbook else []:
            if sheet == self.source.sheet or not re.search(ACCOUNTS_TABLE.sheets, sheet, re.I):
                continue
            own = Report(skip_bad_rows=True)
            try:
                table = Table.open(self.source.path, ACCOUNTS_TABLE, sheet=sheet, header=True)
                table = replace(table, layout=replace(table.layout, notes=[]))
                table.source.notes.clear()
                accounts = with_columns(accounts, table.layout, table.batches(own), own)
            except InputError as problem:
                report.note(
                    "sheet_unused",
                    f"The sheet {quoted(sheet)} was not used. {problem}",
                    sheet=sheet,
                )
            else:
                place = f"In the sheet {quoted(sheet)}"
                report.add(*(note.at(place).with_level("info") for note in own.notes))
        return accounts

    def _nodexl_is_undirected(self) -> bool:
        if not (book := self.source.workbook) or "Misc" not in book.sheets:
            return False
        return any(b"Graph Directedness,Undirected" in text for text, _ in book.text("Misc"))


def read_own_posts(
    paths: Path | Sequence[Path], options: NetworkOptions, progress: Progress = silent
) -> Posts | None:
    """The posts in a network's own files, of the chosen dates: a log's text, if they are a log.

    None where they have no text. Only their starts are read here.

    Args:
        paths: One file or several.
        options: Those with which the network is read.
        progress: Is told the stage and the share done, and may raise `Cancelled`.
    """
    first, *others = [paths] if isinstance(paths, str | Path) else paths
    file = NetworkFile(first, options)
    file.open_table()
    if others or file.could_be_posts():
        return read_posts(paths, posts_options(options), progress)
    if not file.table or (edges := file.edges(Report(True), silent)).log.columns.text is None:
        return None
    return Posts([LogFile(file.table, edges.columns, edges.log, options)], progress)


def _is_plainly_links(layout: Layout) -> bool:
    """Many cells with spaces between them can pass for the words of a post."""
    if layout.dialect.separator != " ":
        return False
    if has_spaced_names(layout):
        return True
    cells = (cell for line in layout.sample[1:20] for cell in line.cells[1:20])
    even = len(layout.sample) > 3 and len({line.length for line in layout.sample}) == 1
    return layout.dialect.braces or even or (len(layout.sample) > 1 and all(map(_is_cell, cells)))


def _is_cell(text: str) -> bool:
    return is_number(text) or text.casefold() in NO_VALUE


def links_of_posts(files: list[NetworkFile], report: Report, progress: Progress) -> Links:
    options, table = files[0].options, files[0].table
    paths = [file.source.path for file in files]
    links = post_network.links_from_posts(paths, options, report, progress)
    if table and "vertex1" in table.layout.titles and links.direction == "forward":
        # A chosen direction must mean the same whether NodeXL's rows are links or posts.
        links = replace(links, sources=links.targets, targets=links.sources)
        return replace(links, direction="reverse", reason=NODEXL_REASON)
    return links
