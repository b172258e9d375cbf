"""Matrix Market: a banner, a line of sizes, and then a matrix's entries. Rows influence columns."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.networks.edge_columns import SECOND_MODE, EdgeColumns
from engine.readers.networks.edge_list import EdgeList, NoLinks
from engine.readers.networks.graph_records import cut_short, numbered
from engine.readers.networks.matrices import is_link
from engine.readers.report import Report
from engine.readers.tables.layout import Layout, sample_lines
from engine.readers.tables.records import Records
from engine.readers.tables.source import Source
from engine.readers.tables.splitting import Dialect, Rows, rows_of_columns, split
from engine.readers.tables.table import HEAD_BYTES, Table
from engine.utils.errors import InputError
from engine.utils.progress import Progress

_DIALECT = Dialect(" ")
_TOP = re.compile(rb"(?:[ \t]*(?:%[^\n]*)?\n)*+([^\n]*)\n?")


def read_matrix_market(source: Source, report: Report, progress: Progress) -> EdgeList:
    head = source.head(HEAD_BYTES)
    banner = head.lstrip().split(b"\n")[0].decode().lower().split()
    top = _TOP.match(head)
    assert top
    size_line, dense = top[0].count(b"\n"), "array" in banner
    if not re.fullmatch(rb"\s*(\d{1,18}\s+){%d}" % (2 if dense else 3), top[1] + b" "):
        raise InputError(
            f"Line {size_line} should give the numbers of rows, columns and entries, as in "
            '"62 62 159". Add that line, or remove the first line to read the file as a list.'
        )
    height, width, *entries = map(int, top[1].split())
    if not (sample := sample_lines(split(head[top.end() :], _DIALECT, size_line + 1)[0])):
        raise NoLinks("The matrix has no entries, so there are no links. Export it again.")

    symmetry = next((word for word in banner if re.search("symmetric|hermitian", word)), "")
    reason = f"the matrix is {symmetry}" if symmetry else ""
    nodes = Records("Id")
    names = [numbered(height, source)]
    if two_mode := height != width:
        reason = "its rows and columns are different things"
        names.append(
            pc.replace_substring_regex(numbered(width, source), "(.+)", rf"\1{SECOND_MODE}")
        )
    for part in names:
        nodes.extend(rows_of_columns([part], np.full(len(part), size_line)))
    columns = EdgeColumns(0, 1, "both" if reason else "forward", reason, two_mode=two_mode)

    cells = max(len(line.cells) for line in sample) if not dense else 1 + ("complex" in banner)
    header = ["Row", "Column", "Value", "Imaginary part"][: max(cells, 2)]
    layout = Layout(_DIALECT, header, len(header), [], sample, [])
    if not dense:
        table = Table(source, layout)
        return EdgeList(layout, columns, lambda to: _counted(table, entries[0], to), nodes)

    links = Records("Row", "Column", "Value")
    # A symmetric matrix gives its lower triangle, and a skew one leaves out the diagonal too.
    tops = np.arange(width) + ("skew" in symmetry) if symmetry else np.zeros(width, int)
    starts, done = np.append(0, np.cumsum(height - tops)), 0
    for rows in _counted(Table(source, layout), int(starts[-1]), report):
        progress("Reading the matrix", source.share_read)
        places, done = done + np.arange(len(rows)), done + len(rows)
        wanted = is_link(rows.column(0)) & (places < starts[-1])
        rows, places = rows.where(wanted), places[wanted]
        column = np.searchsorted(starts, places, side="right") - 1
        ends = places - starts[column] + tops[column], column
        named = [pa.array(end + 1).cast(pa.large_string()) for end in ends]
        links.extend(rows_of_columns([*named, rows.column(0)], rows.lines))
    return EdgeList(links.layout(), columns, lambda _: links, nodes)


def _counted(table: Table, declared: int, report: Report) -> Iterator[Rows]:
    count = 0
    for rows in table.batches(report):
        count += len(rows)
        yield rows
    if count != declared and not table.source.stopped_early:
        mismatch = f"it declares {declared:,} entries but has {count:,}"
        if count < declared and not report.skip_bad_rows:
            raise InputError(f"{cut_short(mismatch)} To read it as it is, choose to skip bad rows.")
        report.warn(
            "wrong_count", f"The file's count is wrong: {mismatch}.", declared=declared, found=count
        )
