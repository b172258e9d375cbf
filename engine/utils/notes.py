"""A note is a sentence for the user, which carries a code, a level and values for programs."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from engine.utils.uncoded_notes import recognise

Level = Literal["info", "warning", "caution"]
"""A warning says that the data or a setting may not be what the user meant. A caution says that
a result offers less than usual."""


class CodedNote(TypedDict):
    """A note in JSON."""

    code: str
    level: Level
    text: str
    values: dict[str, Any]


class Note(str):
    """It prints and compares as its sentence. Code that looks for a note goes by `code` or `level`.

    >>> note = Note("self_links", "Dropped 3 links from an account to itself.", links=3)
    >>> note.code, note.level, note.values
    ('self_links', 'info', {'links': 3})

    Args:
        code: Names the kind of note. It is stored, so it stays when the sentence is reworded.
        text: The sentence.
        level: How much it matters.
        values: The facts in the sentence, as JSON values or NumPy scalars.
    """

    code: str
    level: Level
    values: dict[str, Any]

    def __new__(cls, code: str, text: str, /, level: Level = "info", **values: Any) -> "Note":
        note = super().__new__(cls, text)
        note.code, note.level = code, level
        note.values = {name: _plain(value) for name, value in values.items()}
        return note

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.code, str(self)

    def at(self, place: str, **values: Any) -> "Note":
        """The same note, led by a `place` such as "In the accounts table", with more `values`."""
        values = {**self.values, **values, "place": place}
        return Note(self.code, f"{place}: {self}", self.level, **values)

    def without_place(self) -> "Note":
        """The inverse of `at`."""
        values = dict(self.values)
        return Note(self.code, self[len(values.pop("place")) + len(": ") :], self.level, **values)

    def with_level(self, level: Level) -> "Note":
        return Note(self.code, self, level, **self.values)


def warnings_in(notes: Iterable[Note]) -> list[Note]:
    return [note for note in notes if note.level == "warning"]


def dump_notes(notes: Iterable[Note], key: str = "notes") -> dict[str, Any]:
    """Two fields of JSON: the sentences under `key`, and the whole notes under "coded_" + `key`."""
    coded = [
        CodedNote(code=note.code, level=note.level, text=str(note), values=dict(note.values))
        for note in notes
    ]
    return {key: [note["text"] for note in coded], f"coded_{key}": coded}


def load_notes(stored: Mapping[str, Any], key: str = "notes") -> list[Note]:
    """The inverse of `dump_notes`, which also takes sentences that were stored without codes."""
    coded = {
        each["text"]: Note(each["code"], each["text"], each["level"], **each["values"])
        for each in stored.get(f"coded_{key}", [])
    }
    return [coded.get(text) or _uncoded(text, stored) for text in stored.get(key, [])]


def _uncoded(text: str, stored: Mapping[str, Any]) -> Note:
    code, is_caution = recognise(text)
    if is_caution:
        return Note(code, text, "caution")
    return Note(code, text, "warning" if text in stored.get("warnings", []) else "info")


def _plain(value: Any) -> Any:
    return value.item() if hasattr(value, "item") else value
