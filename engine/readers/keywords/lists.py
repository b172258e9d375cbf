"""Keywords, typed or in a file: one a line, separated by commas, or as a table."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from engine.readers.keywords.keyword import Keyword
from engine.readers.tables.decoding import WESTERN_NOTE
from engine.readers.tables.formats import require_delimited
from engine.readers.tables.layout import title
from engine.readers.tables.numbers import TOTALS, is_number, is_totals_row, parse_number
from engine.readers.tables.source import CODE_FENCE, Source
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.wording import counted, quoted

MOST_BYTES = 4 << 20

_TITLES = {
    "keyword": "(?:key|search)?(?:words?|phrases?|terms?)|query|hashtags?|motscles?|motcle",
    "weight": "weights?|score|value|importance|gewicht|poids|peso",
    "topic": "topics?|category|theme|group|thema",
}
_SEPARATORS = "\t;,|"
_LONE_HEADER = "(?:key|search)(?:words?|phrases?|terms?)"
# In a plain list any separator parts keywords, unless it is inside quotation marks.
_LISTED = re.compile(r' *+(-?"[^"]*"(?= *(?:[\t;,|，、]|$))|[^\t;,|，、]+)')

Row = tuple[int, list[str]]
Origin = Literal["typed", "file", "saved"]
"""Typed commas always part keywords. In a file they do unless it is plainly a table. In a saved
topic, numbers after commas are weights, as they were when release 1.0.0 saved it."""


class Keywords(list[Keyword]):
    """A list that also says what was guessed in reading it."""

    def __init__(self, keywords: Iterable[Keyword], notes: list[Note]) -> None:
        super().__init__(keywords)
        self.notes = notes


def read_keywords(path: Path, encoding: str = "auto", sheet: str | None = None) -> Keywords:
    """Read a list of keywords, or a table that also gives their weights and topics.

    Args:
        path: The file.
        encoding: The name of its text encoding, or "auto" to detect it.
        sheet: The sheet to read, if it is a workbook. None leaves the choice to the reader.
    """
    source = Source(path, encoding, sheet)
    text = source.head(MOST_BYTES)
    require_delimited(text, "a keyword on each line")
    if len(text) > MOST_BYTES:
        raise InputError(
            f"The file is over {MOST_BYTES >> 20} MB, which is too long for a list of keywords. "
            "Check that it is the right file."
        )
    # No Western word has so many such letters in a row, and a garbled keyword would match nothing.
    is_western = any(note.code == WESTERN_NOTE.code for note in source.notes)
    if is_western and (garbled := re.search("[^\0-~]{4,}", text.decode())):
        raise InputError(
            f"The file's encoding is not known: a keyword reads as {quoted(garbled[0])}. "
            "Save the file as UTF-8, or choose its encoding.",
            field="encoding",
        )
    keywords = parse_keywords(text.decode(), "file")
    if not sheet and (book := source.workbook) and len(book.sheets) > 1:
        source.notes.append(
            Note("sheet", f"The sheet {quoted(book.sheets[0])} was read.", sheet=book.sheets[0])
        )
    return Keywords(keywords, source.notes + keywords.notes)


def parse_keywords(text: str, origin: Origin = "typed") -> Keywords:
    """Keywords in the order given, each once.

    Args:
        text: A list, or a table with a header.
        origin: Settles whether "vaccine, 2021" without a header is two keywords or has a weight.
    """
    lines = re.split(r"\r\n|[\r\n]", re.sub("[\0\ufeff]", "", text))
    lines = [re.sub(CODE_FENCE, "", line) for line in lines]
    if re.fullmatch(r'"?sep=.["\t;,|]*', lines[0], re.I):
        lines[0] = ""
    keywords: dict[tuple[str, str], tuple[int, Keyword]] = {}
    notes: list[Note] = []
    entries = _entries(lines, origin, notes)
    for line, keyword in entries:
        earlier, same = keywords.setdefault((keyword.key, keyword.topic), (line, keyword))
        if same.weight != keyword.weight:
            raise InputError(
                f"Lines {earlier} and {line} give {quoted(keyword.text)} different weights. "
                "Keep one of them.",
                field="keywords",
            )
    found = [keyword for _, keyword in keywords.values()]
    if all(keyword.excludes for keyword in found):
        raise InputError(
            f"There are no keywords{', only words to exclude' if found else ''}. "
            "Give at least one word or phrase to look for, one a line.",
            field="keywords",
        )
    if repeats := len(entries) - len(found):
        notes.append(
            Note(
                "repeated_keywords",
                f"Merged {counted(repeats, 'repeated keyword')}.",
                keywords=repeats,
            )
        )
    if query := next((k.text for k in found if re.search(r"\s(OR|AND|NOT)\s", k.text)), None):
        notes.append(
            Note(
                "keyword_query",
                f"{quoted(query)} is looked for as one phrase. To match any of its words, "
                "give each a line of its own.",
                keyword=query,
            )
        )
    if tags := next((k.text for k in found if re.fullmatch(r"#\w+( #\w+)+", k.text)), None):
        notes.append(
            Note(
                "keyword_hashtags",
                f"{quoted(tags)} is looked for as one phrase. Commas would part the hashtags.",
                keyword=tags,
            )
        )
    if number := next((k.text for k in found if is_number(k.text) and k.weight == 1), None):
        notes.append(
            Note(
                "keyword_number",
                f"{quoted(number)} is looked for as a keyword. To give weights, start with the "
                'line "Keyword,Weight".',
                keyword=number,
            )
        )
    return Keywords(found, notes)


def _means(text: str, origin: Origin, keywords: list[Keyword]) -> bool:
    try:
        return parse_keywords(text, origin) == keywords
    except InputError:
        return False


def settled_keywords(text: str, origin: Origin) -> str:
    """Text with this meaning, whether it is typed or saved. It changes only if it must."""
    keywords = parse_keywords(text, origin)
    is_settled = _means(text, "typed" if origin == "saved" else "saved", keywords)
    return text if is_settled else keywords_as_text(keywords)


def keywords_as_text(keywords: Iterable[Keyword]) -> str:
    """Text that `parse_keywords` reads back as the same keywords."""
    keywords = list(keywords)
    plain = "\n".join(keyword.text for keyword in keywords)
    if not keywords or (_means(plain, "typed", keywords) and _means(plain, "saved", keywords)):
        return plain
    width = 3 if any(keyword.topic for keyword in keywords) else 2
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(list(_TITLES)[:width])
    for keyword in keywords:
        weight = repr(float(keyword.weight)).removesuffix(".0")
        # A fourth decimal keeps 1.125 from looking like a number above a thousand.
        if re.fullmatch(r"\d+\.\d{3}", weight):
            weight += "0"
        # In quotation marks, a last keyword "total" is not taken for a sum of the others.
        is_sum = re.fullmatch(TOTALS, keyword.text.strip(" :"), re.I)
        writer.writerow(
            [f'"{keyword.text}"' if is_sum else keyword.text, weight, keyword.topic][:width]
        )
    return table.getvalue().rstrip("\n")


def _entries(lines: list[str], origin: Origin, notes: list[Note]) -> list[tuple[int, Keyword]]:
    readings = [_rows(lines, separator) for separator in _SEPARATORS]
    for rows in readings:
        for index, (_, cells) in enumerate(rows[:10]):
            columns = _header_columns(cells)
            if "keyword" in columns and len(columns) > 1:
                if index:
                    notes.append(
                        Note(
                            "title_lines",
                            f"Skipped {counted(index, 'title line')} above the table.",
                            lines=index,
                        )
                    )
                return _table(rows[index + 1 :], columns, len(cells), notes)
    for rows in readings:
        if _has_row_numbers(rows):
            notes.append(
                Note(
                    "row_numbers",
                    "The first column was read as row numbers, and the first line as titles.",
                )
            )
            return _table(rows[1:], {"keyword": 1, "weight": 2}, 3, notes)
    for separator, rows in zip(_SEPARATORS, readings, strict=True):
        several = [cells for _, cells in rows if len(cells) > 1]
        weighted = [cells for cells in several if is_number(cells[1]) and len(cells) <= 3]
        may_weigh = origin == "saved" or separator == "\t"
        may_weigh |= origin == "file" and _is_table(lines, separator, weighted)
        if may_weigh and 2 * len(weighted) > len(several):
            if rows[0][1] == several[0] != weighted[0]:
                text = f"Line {rows[0][0]} ({quoted(', '.join(several[0]))}) was read as a header."
                notes.append(Note("header_guessed", text, line=rows[0][0]))
                rows = rows[1:]
            notes.append(
                Note(
                    "keyword_weights",
                    f"The numbers after the keywords were read as weights, "
                    f"such as {weighted[0][1]} for {quoted(weighted[0][0])}. If they are keywords, "
                    "give each a line of its own.",
                    "info" if separator == "\t" else "warning",
                )
            )
            return _table(rows, {"keyword": 0, "weight": 1, "topic": 2}, 3, notes)
    for rows in readings:
        top = rows[0][1] if rows[1:] else []
        named = [i for i, cell in enumerate(top) if re.fullmatch(_LONE_HEADER, title(cell))]
        if len(named) == 1 < len(top) and max(len(cells) for _, cells in rows[1:]) == len(top):
            notes.append(
                Note(
                    "keyword_column",
                    f"Keywords were taken only from the column {quoted(top[named[0]])}.",
                    column=named[0] + 1,
                )
            )
            return _table(rows[1:], {"keyword": named[0]}, len(top), notes)

    cells_and_lines = [
        (line, cell.strip())
        for line, text in enumerate(lines, 1)
        for cell in _LISTED.findall(text)
        if cell.strip(' "')
    ]
    if len(cells_and_lines) > 1 and re.fullmatch(_LONE_HEADER, title(cells_and_lines[0][1])):
        line, header = cells_and_lines.pop(0)
        notes.append(
            Note(
                "header_guessed",
                f"{quoted(header)} was read as a header, not as a keyword.",
                line=line,
            )
        )
    return [(line, _keyword(line, cell)) for line, cell in cells_and_lines]


def _is_table(lines: list[str], separator: str, weighted: list[list[str]]) -> bool:
    """A program writes no space after a separator, and nobody gives a year as a weight."""
    is_spaced = any(f"{separator} " in line for line in lines)
    has_years = any(re.fullmatch(r"(?:19|20)\d\d", cells[1]) for cells in weighted)
    return len(weighted) > 1 and not (is_spaced or has_years)


def _has_row_numbers(rows: list[Row]) -> bool:
    """pandas and R save a list with a number before each row, under an empty title."""
    if len(rows) < 2 or rows[0][1][0]:
        return False
    return all(cells[0].isdigit() and len(cells) <= 3 for _, cells in rows[1:])


def _rows(lines: list[str], separator: str) -> list[Row]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, number = [], 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((number, cells))
            number = reader.line_num + 1
    except csv.Error:
        return []  # A cell too long for a table; the text may still be a plain list.
    return rows


def _header_columns(cells: list[str]) -> dict[str, int]:
    return {
        role: column
        for column, cell in reversed(list(enumerate(cells)))
        for role, pattern in _TITLES.items()
        if re.fullmatch(pattern, title(cell))
    }


def _table(
    rows: list[Row], columns: dict[str, int], width: int, notes: list[Note]
) -> list[tuple[int, Keyword]]:
    filled = []
    for line, cells in rows:
        if len(cells) > width:
            raise InputError(
                f"Line {line} has {len(cells)} cells, but the table has {width}. "
                "Give each keyword a line of its own.",
                field="keywords",
            )
        values = {role: cells[column] for role, column in columns.items() if column < len(cells)}
        if values.get("keyword"):
            filled.append((line, values))
    weights = _weights([(line, values.get("weight") or "1") for line, values in filled])
    if filled and is_totals_row(filled[-1][1]["keyword"], weights):
        last = quoted(filled.pop()[1]["keyword"])
        notes.append(Note("totals_row", f"Skipped the last row, {last}, which sums the others."))
    return [
        (line, _keyword(line, values["keyword"], weight, values.get("topic", "")))
        for (line, values), weight in zip(filled, weights, strict=False)
    ]


def _weights(cells: list[tuple[int, str]]) -> list[float]:
    numbers = [parse_number(text) for _, text in cells]
    marks = {number.decimal_mark for number in numbers if number and number.decimal_mark}
    weights = []
    for (line, text), number in zip(cells, numbers, strict=True):
        problem = None
        if number is None or number.value < 0:
            problem = "but a weight must be a number, 0 or more"
        elif number.doubtful_mark and len(marks) == 1 and number.doubtful_mark not in marks:
            weights.append(float(round(number.value * 1000)))
        elif number.doubtful_mark == "," and len(marks) != 1:
            problem = f"which could be read two ways. Write {text.replace(',', '')} or {text}0"
        else:
            weights.append(number.value)
        if problem:
            raise InputError(
                f"Line {line} gives the weight {quoted(text)}, {problem}.", field="keywords"
            )
    return weights


def _keyword(line: int, text: str, weight: float = 1.0, topic: str = "") -> Keyword:
    if text.count("\n") > 1 or ("\n" in text and re.search("[\t;,|]", text)):
        raise InputError(
            f"Line {line} opens a quotation mark that is not closed. Close or remove it.",
            field="keywords",
        )
    text = re.sub(r'^(-?)["“„]\s*([^"]*?)\s*["”“]$', r"\1\2", " ".join(text.split()))
    try:
        return Keyword(text, weight, " ".join(topic.split()))
    except InputError as error:
        raise InputError(f"Line {line}: {error}", field="keywords") from None
