"""Pajek: numbered vertices, then arcs and edges as pairs, as lists or as a matrix."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from engine.network.accounts import as_text
from engine.readers.networks.edge_list import EdgeList
from engine.readers.networks.graph_records import Graph, numbered
from engine.readers.report import Report
from engine.readers.tables.numbers import parse_number
from engine.readers.tables.source import Source
from engine.readers.tables.splitting import rows_of_columns
from engine.utils.errors import InputError
from engine.utils.progress import Progress
from engine.utils.wording import quoted

_WORD = re.compile(r'"((?:\\"(?!\s|$)|[^"])*)"|(\S+)')
_LINKS = {
    **dict.fromkeys(("*arcs", "*arcslist", "*matrix"), "directed"),
    **dict.fromkeys(("*edges", "*edgeslist"), "undirected"),
}


def read_pajek(source: Source, report: Report, progress: Progress) -> EdgeList:
    network = _Network(source, report)
    for line, words, is_heading in _lines(source, progress):
        if not is_heading:
            network.add(line, words)
        elif not network.begin(line, words):
            report.note(
                "read_in_part",
                f"The file was read up to {quoted(' '.join(words))} on line {line}.",
                line=line,
            )
            break
    report.add(*source.notes)
    return network.finish()


def _lines(source: Source, progress: Progress) -> Iterator[tuple[int, list[str], bool]]:
    number = 0
    for block in source.blocks():
        progress("Reading the graph", source.share_read)
        for text in block.decode().split("\n")[:-1]:
            number += 1
            if (words := text.split()) and words[0][0] not in "%#":
                is_heading = words[0][0] == "*"
                if '"' in text:
                    words = [inside or bare for inside, bare in _WORD.findall(text)]
                yield number, words, is_heading


class _Network:
    def __init__(self, source: Source, report: Report) -> None:
        self._source, self._report, self._graph = source, report, Graph()
        self._section = ""
        self._count = self._first_mode = self._cells_read = 0
        self._ids: set[str] = set()
        self._by_label: dict[str, str] = {}

    def begin(self, line: int, words: list[str]) -> bool:
        """Start a section. False for one that is past the network, as in a project file."""
        self._end_matrix()
        section, started = words[0].lower(), self._section not in ("", "*network")
        if section == "*vertices" and not started:
            counts = [int(word) for word in words[1:3] if re.fullmatch("[0-9]{1,18}", word)]
            self._count, self._first_mode = [*counts, 0, 0][:2]
            if self._first_mode:
                self._report.warn(
                    "two_mode",
                    "The file links two kinds of thing, such as people and events, and either "
                    "kind may be chosen as an account.",
                )
        elif section not in _LINKS and (started or section != "*network"):
            if self._graph.edges.count:
                return False
            raise InputError(
                f"Line {line} starts the section {quoted(words[0])}, where Pajek needs *Arcs, "
                "*Edges, *Arcslist, *Edgeslist or *Matrix. Correct it."
            )
        self._section = section
        return True

    def add(self, line: int, words: list[str]) -> None:
        section, edges = self._section, self._graph.edges
        if section == "*vertices":
            self._ids.add(name := words[0].lstrip("0") or "0")
            self._by_label.setdefault(label := "".join(words[1:2]), name)
            self._graph.nodes.add(line, [name], {"label": label})
        elif section == "*matrix":
            self._add_cells(line, words)
        elif section in _LINKS:
            if words[0].endswith(":"):  # the number of a relation
                words = words[1:] or [""]
            first, direction = self._id(words[0]), _LINKS[section]
            if section.endswith("list"):
                for word in words[1:]:
                    edges.add(line, [first, self._id(word.removeprefix("-")), direction])
            else:
                weight = {"Weight": words[2]} if words[2:] and not words[2].isalpha() else None
                edges.add(line, [first, self._id("".join(words[1:2])), direction], weight)

    def finish(self) -> EdgeList:
        self._end_matrix()
        if len(self._ids) < self._count:
            names = numbered(self._count, self._source, first="0" not in self._ids)
            names = names.filter(pc.invert(pc.is_in(names, as_text(self._ids))))
            self._graph.nodes.extend(rows_of_columns([names], np.ones(len(names))))
        return self._graph.edge_list(undirected=False, reason="")

    def _id(self, word: str) -> str:
        if word.isdecimal():
            return word.lstrip("0") or "0"
        return self._by_label.get(word, word) if word else ""

    @property
    def _shape(self) -> tuple[int, int]:
        return self._first_mode or self._count, max(self._count - self._first_mode, 1)

    def _add_cells(self, line: int, cells: list[str]) -> None:
        """A row of the matrix may run over several lines."""
        direction = "undirected" if self._first_mode else "directed"
        for position, cell in enumerate(cells, self._cells_read):
            if cell == "0" or ((number := parse_number(cell)) and not number.value):
                continue
            if not number:
                raise InputError(f"Line {line} has {quoted(cell)} in a matrix. Make it a number.")
            row, column = divmod(position, self._shape[1])
            ends = [str(row + 1), str(self._first_mode + column + 1)]
            self._graph.edges.add(line, [*ends, direction], {"Weight": cell})
        self._cells_read += len(cells)

    def _end_matrix(self) -> None:
        rows, columns = self._shape
        if self._section == "*matrix" and not self._source.stopped_early:
            if self._cells_read != rows * columns:
                raise InputError(
                    f"The matrix has {self._cells_read:,} cells, but its {rows:,} rows and "
                    f"{columns:,} columns need {rows * columns:,}. Export the file again."
                )
            self._cells_read, self._section = 0, "*arcs"
