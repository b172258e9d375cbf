"""Keywords, typed or in a file: one a line, separated by commas, or as a table."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from engine.errors import InputError
from engine.keywords import Keyword
from engine.readers.formats import require_delimited
from engine.readers.layout import title
from engine.readers.numbers import is_number, parse_number
from engine.readers.source import Source
from engine.readers.wording import quoted

MOST_BYTES = 4 << 20

_TITLES = {
    "keyword": "(?:key|search)?(?:words?|phrases?|terms?)|query|hashtags?|motscles?|motcle",
    "weight": "weights?|score|value|importance|gewicht|poids|peso",
    "topic": "topics?|category|theme|group|thema",
}
_LONE_HEADER = "(?:key|search)(?:words?|phrases?|terms?)"
# In a plain list any separator parts keywords, unless it is inside quotation marks.
_LISTED = re.compile(r' *+(-?"[^"]*"(?= *(?:[\t;,|，、]|$))|[^\t;,|，、]+)')

Row = tuple[int, list[str]]


def read_keywords(path: Path) -> list[Keyword]:
    text = Source(path).head(MOST_BYTES)
    require_delimited(text, "a keyword on each line")
    if len(text) > MOST_BYTES:
        raise InputError(
            f"The file is over {MOST_BYTES >> 20} MB, which is too long for a list of keywords. "
            "Check that it is the right file."
        )
    return parse_keywords(text.decode())


def parse_keywords(text: str) -> list[Keyword]:
    """Keywords in the order given, each once."""
    lines = re.split(r"\r\n|[\r\n]", re.sub("[\0\ufeff]", "", text))
    if re.fullmatch(r'"?sep=.["\t;,|]*', lines[0], re.I):
        lines[0] = ""
    keywords: dict[tuple[str, str], tuple[int, Keyword]] = {}
    for line, keyword in _entries(lines):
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
            f"There are no keywords{', only words to exclude' * bool(found)}. "
            "Give at least one word or phrase to look for, one a line.",
            field="keywords",
        )
    return found


def keywords_as_text(keywords: Iterable[Keyword]) -> str:
    """Text that `parse_keywords` reads back as the same keywords."""
    keywords = list(keywords)
    plain = "\n".join(keyword.text for keyword in keywords)
    try:
        if not keywords or parse_keywords(plain) == keywords:
            return plain
    except InputError:
        pass
    width = 3 if any(keyword.topic for keyword in keywords) else 2
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(list(_TITLES)[:width])
    for keyword in keywords:
        weight = repr(float(keyword.weight)).removesuffix(".0")
        # A fourth decimal keeps 1.125 from looking like a number above a thousand.
        weight += "0" * bool(re.fullmatch(r"\d+\.\d{3}", weight))
        writer.writerow([keyword.text, weight, keyword.topic][:width])
    return table.getvalue().rstrip("\n")


def _entries(lines: list[str]) -> list[tuple[int, Keyword]]:
    readings = [_rows(lines, separator) for separator in "\t;,|"]
    for rows in readings:
        for index, (_, cells) in enumerate(rows[:10]):
            columns = _header_columns(cells)
            if "keyword" in columns and len(columns) > 1:
                return _table(rows[index + 1 :], columns, len(cells))
    for rows in readings:
        several = [cells for _, cells in rows if len(cells) > 1]
        weighted = [cells for cells in several if is_number(cells[1]) and len(cells) <= 3]
        if 2 * len(weighted) > len(several):
            if rows[0][1] == several[0] != weighted[0]:
                rows = rows[1:]
            return _table(rows, {"keyword": 0, "weight": 1, "topic": 2}, 3)

    cells_and_lines = [
        (line, cell.strip())
        for line, text in enumerate(lines, 1)
        for cell in _LISTED.findall(text)
        if cell.strip(' "')
    ]
    if len(cells_and_lines) > 1 and re.fullmatch(_LONE_HEADER, title(cells_and_lines[0][1])):
        del cells_and_lines[0]
    return [(line, _keyword(line, cell)) for line, cell in cells_and_lines]


def _rows(lines: list[str], separator: str) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, 1):
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            raise InputError(
                f"Line {number} is too long to be a keyword. Put each on a line of its own.",
                field="keywords",
            ) from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows


def _header_columns(cells: list[str]) -> dict[str, int]:
    return {
        role: column
        for column, cell in reversed(list(enumerate(cells)))
        for role, pattern in _TITLES.items()
        if re.fullmatch(pattern, title(cell))
    }


def _table(rows: list[Row], columns: dict[str, int], width: int) -> list[tuple[int, Keyword]]:
    entries = []
    for line, cells in rows:
        if len(cells) > width:
            raise InputError(
                f"Line {line} has {len(cells)} cells, but the table has {width}. "
                "Give each keyword a line of its own.",
                field="keywords",
            )
        values = {role: cells[column] for role, column in columns.items() if column < len(cells)}
        if text := values.get("keyword"):
            weight = _weight(line, values.get("weight") or "1")
            entries.append((line, _keyword(line, text, weight, values.get("topic", ""))))
    return entries


def _weight(line: int, text: str) -> float:
    number = parse_number(text)
    if number is None or number.value < 0:
        problem = "but a weight must be a number, 0 or more"
    elif number.doubtful_mark == ",":
        problem = f"which could be read two ways. Write {text.replace(',', '')} or {number.value}"
    else:
        return number.value
    raise InputError(f"Line {line} gives the weight {quoted(text)}, {problem}.", field="keywords")


def _keyword(line: int, text: str, weight: float = 1.0, topic: str = "") -> Keyword:
    text = re.sub(r'^(-?)["“„]\s*([^"]*?)\s*["”“]$', r"\1\2", " ".join(text.split()))
    try:
        return Keyword(text, weight, topic)
    except InputError as error:
        raise InputError(f"Line {line}: {error}", field="keywords") from None
