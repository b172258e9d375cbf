"""The forms that take a sheet of statuses, or names not to contact, pasted or as a file."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms

from engine.facade.basics import InputError
from engine.facade.data import parse_account_list, parse_statuses, read_account_list, read_statuses

MOST_BYTES = 8 << 20
"""These are read while the page waits."""
MOST_NAMES = 20_000
LONGEST_REASON = 500


class _PastedOrUploaded(forms.Form):
    """Its cleaned value `content` is what was read from the `text` or the `file`."""

    def _read(self, parse: Callable[[str], Any], read: Callable[[Path], Any], what: str) -> None:
        if self.errors.keys() & {"text", "file"}:
            return
        text, file = self.cleaned_data["text"], self.cleaned_data["file"]
        if bool(text.strip()) == bool(file):
            both = ", but not both" if file else ""
            raise forms.ValidationError(f"Choose a file or paste {what}{both}.")
        try:
            if (file.size if file else len(text)) > MOST_BYTES:
                raise InputError(
                    f"That is over {MOST_BYTES >> 20} MB. Keep only the rows and columns you need."
                )
            if not file:
                self.cleaned_data["content"] = parse(text)
                return
            with TemporaryDirectory() as folder:
                (path := Path(folder, "sheet")).write_bytes(b"".join(file.chunks()))
                self.cleaned_data["content"] = read(path)
        except InputError as error:
            self.add_error("file" if file else "text", str(error))


def _box(label: str, hint: str) -> forms.CharField:
    widget = forms.Textarea({"rows": 5, "spellcheck": "false"})
    return forms.CharField(label=label, help_text=hint, required=False, strip=False, widget=widget)


class SheetForm(_PastedOrUploaded):
    file = forms.FileField(label="Excel or CSV file", required=False)
    text = _box("Or paste the rows", "Copy them from your spreadsheet, with the row of titles.")

    def clean(self) -> dict[str, Any]:
        self._read(parse_statuses, read_statuses, "the rows")
        return self.cleaned_data


class BlockForm(_PastedOrUploaded):
    text = _box("Accounts", "Handles, ids or links to X profiles, one on each line.")
    file = forms.FileField(label="Or an Excel or CSV file", required=False)
    reason = forms.CharField(
        help_text="For your colleagues, such as “Works for a competitor”.",
        max_length=LONGEST_REASON,
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        self._read(parse_account_list, read_account_list, "the accounts")
        if (given := self.cleaned_data.get("content")) and len(given.names) > MOST_NAMES:
            raise forms.ValidationError(
                f"That is {len(given.names):,} names. Add up to {MOST_NAMES:,} at a time."
            )
        return self.cleaned_data
