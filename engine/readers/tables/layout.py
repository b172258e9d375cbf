"""Guesses from a file's first lines how its table is laid out: separator, titles and header."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from unicodedata import combining, normalize

from engine.readers.tables.numbers import is_number
from engine.readers.tables.splitting import COMMENT, PLAIN, Dialect, Rows, split
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted, quoted

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "pipes", " ": "spaces"}
NO_VALUE = ("", "na", "n/a", "nan", "null", "none", "-", "#n/a")

MOST_WIDTH = 20_000
"""Excel has 16,384 columns."""

_SAMPLE_ROWS = 300
_MOST_TITLE_ROWS = 30
_LONGEST_TITLE = 80
_NETWORKX_ROW = re.compile(rb"^[^{\n]+[ \t,;|]\{('[^\n]*)?\}[ \t]*$", re.M)


@dataclass(frozen=True)
class Kind:
    """What one reader expects of a table."""

    wanted: str
    """Ends the sentence "Export it as CSV, with …"."""
    is_header: Callable[[list[str]], bool]
    """Recognises a header, given each cell as its `title`."""
    has_prose: bool = False
    sheets: str = ""
    """A pattern for the usual names of the sheet that holds such a table."""
    is_sure: Callable[[list[str]], bool] | None = None
    """Recognises a header that no other kind of table has, where `is_header` is more generous."""
    stands_apart: Callable[["Line", list["Line"]], bool] | None = None
    """Recognises a header of unknown titles, given the rows below it."""
    skips_report: bool = True
    """Whether short lines about the export may stand above the header."""


@dataclass(frozen=True)
class Line:
    number: int
    text: str
    cells: list[str]
    length: int
    kind: int


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    header: list[str]
    """Empty if there is none."""
    width: int
    above: list[str]
    """The comments and titles above the table."""
    sample: list[Line]
    """The first rows of data."""
    notes: list[Note]

    @property
    def titles(self) -> list[str]:
        return [title(cell) for cell in self.header]

    def values(self, column: int) -> list[str]:
        """The sample's cells in a column, without those that say there is no value."""
        return _values(self.sample, column)

    def holds_numbers(self, column: int) -> bool:
        return _mostly_numbers(self.values(column))

    def describe(self, column: int) -> str:
        if column < len(self.header) and self.header[column]:
            return f"column {quoted(self.header[column])}"
        return f"column {column + 1}"


def title(cell: str) -> str:
    """A header cell without what varies from file to file: case, accents and punctuation."""
    letters = normalize("NFKD", cell[:100].casefold())
    return "".join(letter for letter in letters if letter.isalnum() and not combining(letter))


def titled(titles: list[str], patterns: Iterable[str]) -> list[int]:
    """The columns whose titles fit any pattern, those that fit the earliest pattern first."""
    return [
        column
        for pattern in patterns
        for column, name in enumerate(titles)
        if re.fullmatch(pattern, name)
    ]


def guess_layout(
    head: bytes, kind: Kind, separator: str = "auto", has_header: bool | None = None
) -> Layout:
    """Guess whatever the last two arguments leave open."""
    declared = re.match(rb'\s*"?sep=([\t;,| ])"?[\t;,| ]*\n', head, re.I)
    separators = [each for each in SEPARATORS if each != " " or not kind.has_prose]
    if separator != "auto":
        separators = [separator]
    elif declared:
        separators = [declared[1].decode()]
    braces = not kind.has_prose and bool(_NETWORKX_ROW.search(head[:4096]))
    skip = declared[0].count(b"\n") if declared else 0
    readings = {each: first_lines(head, Dialect(each, braces=braces), skip) for each in separators}
    for each in readings.keys() - {" "}:  # Before any work on each of their cells.
        _require_width(readings[each])
    separator, notes = _choose_separator(readings, kind)

    _require_width(lines := readings[separator])
    start, header = _find_data(lines, separator, kind)
    if has_header is False and header and not _is_marked(header):
        start, header = start - 1, None
    elif has_header and not header and start < len(lines):
        start, header = start + 1, lines[start]
    elif has_header is None and not header and kind.stands_apart and lines[start + 1 :]:
        below = [line for line in lines[start + 1 :] if line.kind != COMMENT]
        if kind.stands_apart(top := lines[start], below):
            start, header = start + 1, top
            notes.append(
                Note(
                    "header_guessed",
                    f"Line {top.number} ({quoted(top.text)}) is unlike the rows below, so it was "
                    "read as a header. If it is data, choose no header.",
                    line=top.number,
                )
            )
    sample = [line for line in lines[start:] if line.kind != COMMENT]
    if not sample:
        raise InputError(f"The file has no rows of data. It needs {kind.wanted}.")
    above = lines[:start]
    if skipped := [line for line in above if line is not header and not _is_marked(line)]:
        notes.append(
            Note(
                "title_lines",
                f"Skipped {counted(len(skipped), 'title line')} above the table, "
                f"from line {skipped[0].number} ({quoted(skipped[0].text)}).",
                lines=len(skipped),
            )
        )
    usual = _usual(line.length for line in sample)
    names = _header_cells(header, usual) if header else []
    if (
        header
        and len(names) == usual - 1 == header.length
        and (_counts_rows(sample) or _has_row_names(sample))
    ):
        names = ["", *names]  # R leaves the row numbers out of the header.
    width = max(len(names), header.length) if header else usual
    only_ids = all(cell.isdigit() for line in sample for cell in line.cells)
    spaces_too = separator == "\t" and only_ids and not any(" " in name for name in names)
    dialect = Dialect(separator, not kind.has_prose, braces, spaces_too)
    return Layout(dialect, names, width, [line.text for line in above], sample, notes)


def _require_width(lines: list[Line]) -> None:
    if lines and (width := min(line.length for line in lines[-2:])) > MOST_WIDTH:
        raise InputError(
            f"The table has {width:,} columns, and Seedwise reads up to {MOST_WIDTH:,}. Keep only "
            "the columns that you need. If it is a matrix, export a link on each row instead."
        )


def first_lines(head: bytes, dialect: Dialect, skip: int = 0) -> list[Line]:
    rows, _, _ = split(head, dialect)
    return sample_lines(rows.where(rows.lines > skip))


def sample_lines(rows: Rows) -> list[Line]:
    wanted = (rows.kinds != COMMENT).cumsum() <= _SAMPLE_ROWS
    return [
        Line(int(rows.lines[i]), rows.written(i), rows.row(i), int(rows.lengths[i]), rows.kinds[i])
        for i in range(wanted.sum())
    ]


def _choose_separator(readings: dict[str, list[Line]], kind: Kind) -> tuple[str, list[Note]]:
    scores = {}
    for separator, lines in readings.items():
        header = _known_header(lines, separator, kind, resplit=False)
        body = [line for line in lines[header or 0 :] if not _is_marked(line)] or lines
        lengths = [line.length for line in body if line.length > 1 and line.kind == PLAIN]
        if header is not None and len(lengths) > min(1, len(body) - 1) + len(body) // 4:
            return separator, []
        if separator != " " and lengths and 2 * len(lengths) >= min(len(body), 4 * len(lengths)):
            scores[separator] = lengths.count(_usual(lengths)) / len(body)
    if not scores:
        return list(readings)[-1], []
    best, *tied = [each for each in scores if scores[each] == max(scores.values())]
    if " " in readings and _spaces_fit_better(readings[" "], readings[best], best):
        return " ", []
    note = f"Columns were split at {SEPARATORS[best]}, though the rows also hold "
    return best, [
        Note("separator_guessed", f"{note}{SEPARATORS[other]}.", separator=best, other=other)
        for other in tied
    ]


def _spaces_fit_better(spaced: list[Line], other: list[Line], separator: str) -> bool:
    """Whether the other separator is only a decimal comma, or a tab among spaces."""
    rows = [line.cells for line in spaced if not _is_marked(line)]
    rows = rows[1:] or rows
    if separator == "\t":
        cells = [cell for line in other[-len(rows) :] for cell in line.cells]
        numeric = all(is_number(cell) for row in rows for cell in row)
        if numeric and any(" " in cell and not is_number(cell) for cell in cells):
            return True
        without_tab = {line.number for line in other if line.length == 1 and not _is_marked(line)}
        return len(set(map(len, rows))) == 1 and any(
            line.number in without_tab and line.length == len(rows[0]) and _recurs(line, spaced)
            for line in spaced
        )
    return all(
        len(row) > 2
        and separator not in row[0] + row[1]
        and all(is_number(cell) or cell.startswith("{") for cell in row[2:])
        for row in rows
    )


def _known_header(lines: list[Line], separator: str, kind: Kind, resplit: bool) -> int | None:
    usual = _usual(line.length for line in lines if line.kind != COMMENT)
    plain = full_rows = 0
    for index, line in enumerate(lines):
        if line.kind == COMMENT:
            continue
        cells = _header_cells(line, usual) if resplit else line.cells
        fits = separator != " " or abs(len(cells) - usual) <= 1
        if fits and len(cells) > 1 and kind.is_header([title(cell) for cell in cells]):
            return index
        plain += 1
        full_rows += len(line.cells) == usual and not _is_marked(line)
        if plain > _MOST_TITLE_ROWS or full_rows > 8:
            break
    return None


def _find_data(lines: list[Line], separator: str, kind: Kind) -> tuple[int, Line | None]:
    """Where the rows of data start, and their header."""
    if kind.skips_report and (top := _end_of_report(lines)):
        below = _known_header(lines[top : top + 2], separator, kind, resplit=False)
        top += below or 0  # The first row may only group the columns.
        return top + 1, lines[top]
    known = _known_header(lines, separator, kind, resplit=True)
    if known is not None and not _is_among_data(lines, known):
        return known + 1, lines[known]

    body = [line for line in lines if line.kind != COMMENT]
    usual = _usual(line.length for line in body)
    lower = body[max(1, min(len(body) // 2, _MOST_TITLE_ROWS)) :]
    numeric = [
        column for column in range(min(usual, 50)) if _mostly_numbers(_values(lower, column))
    ]
    start, header = 0, None
    for start, line in enumerate(lines):
        if line.kind == COMMENT or (len(line.cells) < 2 <= usual):
            continue
        words = any(not is_number(cell) for column in numeric for cell in _values([line], column))
        words |= 0 in numeric and not line.cells[0] and len(line.cells) > 2  # over row numbers
        if _is_marked(line) and (words or len(line.cells) != usual):
            continue
        if not words or _recurs(line, lines[start + 1 :]):
            break
        if not any(map(is_number, line.cells)):
            over_row_names = line.length == usual - 1 > 1 and _has_row_names(lines[start + 1 :])
            header = line if line.length == usual or over_row_names else None
        elif separator != " " and len(line.cells) == usual:
            break
    else:
        return len(lines), None
    if start and not header and _is_marked(comment := lines[start - 1]):
        cells = _header_cells(comment, usual)
        if len(cells) == usual and kind.is_header([title(cell) for cell in cells]):
            header = replace(comment, cells=cells, length=usual)
    return start, header


def _end_of_report(lines: list[Line]) -> int:
    """Where a wide header follows short lines about the export, such as "From:,1 March". Else 0."""
    plain = [index for index, line in enumerate(lines) if line.kind != COMMENT]
    filled = [[cell for cell in lines[index].cells if cell] for index in plain]
    for place, titles in enumerate(filled[: _MOST_TITLE_ROWS + 1]):
        above, below = filled[:place], [lines[index] for index in plain[place + 1 :]]
        if not (above and below) or len(titles) <= max(2, *map(len, above)):
            continue
        top, names = lines[plain[place]], {cell for line in below for cell in line.cells[:2]}
        is_report = any(len(cells) > 1 for cells in above) and all(
            cells[0].endswith(":") or (2 * len(cells) <= len(titles) and cells[0] not in names)
            for cells in above
            if cells
        )
        are_titles = not any(is_number(cell) or len(cell) > _LONGEST_TITLE for cell in titles)
        rows = [line.cells for line in below if line.cells != top.cells]
        repeats = any(a and a == b for row in rows for a, b in zip(top.cells, row, strict=False))
        fits = 2 * sum(line.length == top.length for line in below) > len(below)
        if is_report and are_titles and fits and not repeats:
            return plain[place]
    return 0


def _is_among_data(lines: list[Line], index: int) -> bool:
    """Tells a header from a row of accounts that have names such as user1 and user2."""
    below = lines[index + 1 :]
    names = {cell for line in below if line.cells != lines[index].cells for cell in line.cells[:2]}
    first, second = lines[index].cells[:2] if len(lines[index].cells) > 1 else ("", "")
    if first and first[:-1] == second[:-1]:
        series = re.compile(re.escape(first[:-1]) + r"(\d+|\w)" if first[:-1] else r"[u-z]", re.I)
        if any(map(series.fullmatch, names)):
            return True
    return any(len(line.cells) > 1 and _recurs(line, below) for line in lines[:index])


def _recurs(line: Line, below: Sequence[Line]) -> bool:
    """Whether a line starts with a name that the rows below use too, as a title would not."""
    names = {cell for cell in line.cells[:2] if cell and not is_number(cell)}
    return any(names.intersection(other.cells[:2]) for other in below if other.cells != line.cells)


def _header_cells(line: Line, usual: int) -> list[str]:
    """A header that was added by hand may have another separator than the rows."""
    if len(line.cells) > 1 and not _is_marked(line):
        return line.cells
    text = line.text.lstrip("#% \t")
    for separator in (r"[\t;,|]", r"\s+"):
        if len(cells := re.split(separator, text.strip())) == usual:
            return [cell.strip(' "') for cell in cells]
    return line.cells


def _is_marked(line: Line) -> bool:
    return line.text.lstrip().startswith(("#", "%"))


def _counts_rows(sample: list[Line]) -> bool:
    return all(line.cells[0] == str(number) for number, line in enumerate(sample, 1))


def _has_row_names(lines: list[Line]) -> bool:
    """R quotes its row numbers, which have gaps once a table is filtered."""
    quoted_numbers = all(re.match(r'"\d+"', line.text) for line in lines)
    return quoted_numbers and len({line.cells[0] for line in lines}) == len(lines)


def _values(lines: Iterable[Line], column: int) -> list[str]:
    cells = (line.cells[column] for line in lines if column < len(line.cells))
    return [cell for cell in cells if cell.casefold() not in NO_VALUE]


def _mostly_numbers(values: list[str]) -> bool:
    return sum(map(is_number, values)) > 0.8 * len(values)


def _usual(lengths: Iterable[int]) -> int:
    """The commonest length of a row, passing over single cells such as titles."""
    counts = Counter(reversed([length for length in lengths if length > 1]))
    return counts.most_common(1)[0][0] if counts else 1
