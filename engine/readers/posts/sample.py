"""The first rows of a file of posts, from which its columns are told."""

import re
from dataclasses import dataclass

from engine.readers.options import NO_COLUMN
from engine.readers.tables.layout import NO_VALUE, Layout, title
from engine.readers.tables.numbers import is_number
from engine.utils.errors import InputError
from engine.utils.wording import listed, quoted

Columns = dict[str, list[int]]
"""For each role the columns that fill it. Where one is empty, the next stands in."""

HANDLE = r"@?[\w.\-:@]+"
DATE = (
    r"(?=.{,40}$)(?![\d.]{11,}$)"
    r".*(\d:\d\d|\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}|[a-zA-Z]{3} \d\d?, \d{4}).*"
)


@dataclass(frozen=True)
class Sample:
    """The first rows of a table, or the first posts of a JSON file laid out as one."""

    header: list[str]
    """Empty if there is none."""
    rows: list[list[str]]
    width: int

    @classmethod
    def of(cls, layout: Layout) -> "Sample":
        return cls(layout.header, [line.cells for line in layout.sample], layout.width)

    @property
    def names(self) -> list[str]:
        """A different name for each column."""
        firsts = {name: column for column, name in reversed(list(enumerate(self.header))) if name}
        names = {column: name for name, column in firsts.items()}
        return [names.get(column, f"Column {column + 1}") for column in range(self.width)]

    def values(self, column: int) -> list[str]:
        cells = (row[column] for row in self.rows if column < len(row))
        return [cell for cell in cells if cell.casefold() not in NO_VALUE]

    def pairs(self, first: int, second: int) -> list[tuple[str, str]]:
        """The two cells of each row in which both have a value."""
        rows = (row for row in self.rows if len(row) > max(first, second))
        pairs = ((row[first], row[second]) for row in rows)
        return [pair for pair in pairs if not any(cell.casefold() in NO_VALUE for cell in pair)]

    def share(self, column: int, pattern: str) -> float:
        values = self.values(column)
        return sum(bool(re.fullmatch(pattern, value)) for value in values) / max(len(values), 1)

    def holds_numbers(self, column: int) -> bool:
        values = self.values(column)
        return sum(map(is_number, values)) > 0.8 * len(values)

    def words(self, column: int) -> float:
        """Per cell. Scripts that are written without spaces have about two letters a word."""
        values = self.values(column)
        unspaced = sum(len(re.findall("[\u0e00-\u0eff\u3040-\u9fff]", value)) for value in values)
        return (sum(len(value.split()) for value in values) + unspaced / 2) / max(len(values), 1)

    def is_none(self, choice: str) -> bool:
        """Whether a user's choice of a column says that there is none."""
        return choice.strip().casefold() == NO_COLUMN and choice not in self.header

    def has(self, choice: str) -> bool:
        """Whether a user's choice is one that this file can follow."""
        named = choice in self.names or title(choice) in map(title, self.names)
        return named or choice.isdecimal() or self.is_none(choice)

    def find(self, choice: str, field: str) -> int:
        """The column that a user means by a title or a number."""
        names = self.names
        titles = [title(name) for name in names]
        if choice in names:
            return names.index(choice)
        if title(choice) and title(choice) in titles:
            return titles.index(title(choice))
        if re.fullmatch("[0-9]{1,5}", choice) and 1 <= int(choice) <= self.width:
            return int(choice) - 1
        raise InputError(
            f"There is no column {quoted(choice)}. Choose one by its number, or by its title: "
            f"{listed([quoted(name) for name in names[:12]], len(names))}.",
            field=field,
        )
