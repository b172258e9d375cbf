"""The roster's table as one form."""

from collections.abc import Sequence
from typing import Any

from django import forms

from webapp.number_fields import AmountField
from webapp.rosters.models import Entry, Status
from webapp.rosters.operations import Edit
from webapp.rosters.operations.entries import LONGEST_NOTE


class EntryForm(forms.Form):
    """It sends back what it showed, so that a stale page undoes no colleague's change."""

    ticked = forms.BooleanField(required=False)
    status = forms.ChoiceField(choices=Status, required=False, show_hidden_initial=True)
    fee = AmountField(show_hidden_initial=True)
    note = forms.CharField(max_length=LONGEST_NOTE, required=False, show_hidden_initial=True)

    def __init__(self, data: Any, entry: Entry) -> None:
        prefix = f"entry-{entry.pk}"
        # A text box drops line breaks, and would then seem to have been edited.
        shown = {"status": entry.status, "fee": entry.fee, "note": " ".join(entry.note.split())}
        is_sent = data is not None and f"initial-{prefix}-status" in data
        super().__init__(data if is_sent else None, prefix=prefix, initial=shown)
        self.entry = entry
        labels = {
            "ticked": "Select",
            "status": "Status of",
            "fee": "Agreed fee of",
            "note": "Note on",
        }
        for name, label in labels.items():
            self.fields[name].widget.attrs["aria-label"] = f"{label} {entry}"
        if (listed := self.fields["fee"].prepare_value(entry.listed_fee)) is not None:
            self.fields["fee"].widget.attrs["placeholder"] = listed

    def edit(self, mark_as: str) -> Edit | None:
        """What was changed in this row. `mark_as` is the status for the rows that are ticked."""
        typed = {name: self.cleaned_data[name] for name in self.changed_data}
        status = (typed.get("ticked") and mark_as) or typed.get("status") or None
        if not status and not typed.keys() & {"fee", "note"}:
            return None
        clears_fee = "fee" in typed and typed["fee"] is None
        return Edit(self.entry.account, status, typed.get("fee"), typed.get("note"), clears_fee)


class PreferencesForm(forms.Form):
    columns = forms.MultipleChoiceField(
        label="Columns to show and export", widget=forms.CheckboxSelectMultiple, required=False
    )
    adopts_automatically = forms.BooleanField(
        label="Adopt advice automatically",
        help_text="Replacements and switches then change the roster without asking. Signed "
        "accounts always stay, and advice that comes from new settings still waits for you.",
        required=False,
    )

    def __init__(self, data: Any, offered: Sequence[str], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        columns: Any = self.fields["columns"]
        columns.choices = [(title, title[:1].upper() + title[1:]) for title in offered]
