from typing import Any

from django import forms
from django.conf import settings

from webapp.datasets.models import Draft, Kind, Readable
from webapp.datasets.reading import RULES


class RuleFields(forms.Form):
    """A probability rule, which a page asks for as a choice and, for a constant, a number."""

    probabilities = forms.ChoiceField(
        label="Chance that a link passes the message on",
        choices=RULES.items(),
        required=False,
    )
    # Text to the server, where the engine checks it, so that a bad number never costs an upload.
    constant = forms.CharField(
        label="Chance for every link",
        help_text="From 0 to 1, such as 0.01.",
        required=False,
        widget=forms.NumberInput({"min": 0, "max": 1, "step": "any"}),
    )

    def show_rule(self, rule: str) -> None:
        name, _, constant = rule.partition(":")
        self.initial = {**self.initial, "probabilities": name, "constant": constant or "0.01"}

    def rule(self) -> str:
        name: str = self.cleaned_data.get("probabilities", "")
        return f"constant:{self.cleaned_data['constant'][:30]}" if name == "constant" else name


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFiles(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data or []]


class FilesForm(forms.Form):
    """The places where a page takes files. Each is sent by itself."""

    file = SeveralFiles(
        label="Drop your file here",
        help_text="Or choose it from your computer.",
        required=False,
        allow_empty_file=True,
    )
    more = SeveralFiles(
        label="Add more posts",
        help_text="Drop or choose further files. A post that is in several counts once.",
        required=False,
        allow_empty_file=True,
    )
    accounts = forms.FileField(
        label="Add an accounts table (optional)",
        help_text="An account a row, with any of the columns name, label, followers, segment "
        "and fee.",
        required=False,
        allow_empty_file=True,
    )

    def __init__(
        self,
        data: Any,
        files: Any,
        kind: str,
        adding_to: Readable | None = None,
        is_log: bool = False,
    ) -> None:
        super().__init__(data, files)
        for field in self.fields.values():
            field.widget.attrs |= {
                "data-most-files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
                "data-most-bytes": settings.MOST_UPLOAD_BYTES,
            }
        if adding_to:
            self.fields["file"].label = f"Replace the {'posts' if kind == Kind.POSTS else 'file'}"
            self.fields["file"].help_text = "The new file takes the place of the old data."
            if adding_to.accounts_table:
                self.fields["accounts"].label = "Replace the accounts table"
        if isinstance(adding_to, Draft):
            del self.fields["file"]
        if is_log:
            self.fields["more"].label = "Add a newer export"
            self.fields[
                "more"
            ].help_text = (
                "Its reactions are added to these. Where the dates overlap, none counts twice."
            )
        fitting = {"more": is_log or kind == Kind.POSTS, "accounts": kind == Kind.NETWORK}
        for name, fits in fitting.items():
            if not (adding_to and fits):
                del self.fields[name]

    def clean(self) -> dict[str, Any]:
        if not self.errors and not any(self.cleaned_data.values()):
            self.refuse("Choose a file first.")
        return self.cleaned_data

    def refuse(self, message: str) -> None:
        """Show a message at the place that was used, or else at the first."""
        used = [name for name in self.fields if name in self.files or name in self.data]
        self.add_error(next(iter([*used, *self.fields]), None), message)


class DatasetChoice(forms.ModelChoiceField):
    """Tells datasets of one name apart by what they hold."""

    def label_from_instance(self, obj: Any) -> str:
        version = obj.usable_version()
        if version is None:
            return f"{obj} (could not be read)"
        return f"{obj} ({version.contents or 'being read'})"
