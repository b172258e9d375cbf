from typing import Any

from django import forms

from webapp.cards.lookup import Who
from webapp.number_fields import AmountField
from webapp.rosters.models import Status
from webapp.rosters.operations.entries import LONGEST_NOTE, MOST_FEE, Edit


class EntryForm(forms.Form):
    """It carries the values that it showed, so as not to undo what a colleague changed since."""

    status = forms.ChoiceField(choices=Status.choices, show_hidden_initial=True)
    fee = AmountField(label="Agreed fee", max_value=MOST_FEE, show_hidden_initial=True)
    note = forms.CharField(
        required=False,
        max_length=LONGEST_NOTE,
        widget=forms.Textarea({"rows": 3}),
        show_hidden_initial=True,
    )

    def __init__(self, data: Any, who: Who) -> None:
        initial: dict[str, Any] = {"status": who.status or Status.SUGGESTED}
        if entry := who.entry:
            initial |= {"fee": entry.fee, "note": entry.note}
        super().__init__(data, initial=initial)
        self._who = who

    def edit(self) -> Edit:
        changed = {name: self.cleaned_data[name] for name in self.changed_data}
        if self._who.status is None:
            changed["status"] = self.cleaned_data["status"]
        return Edit(self._who.account, **changed, clears_fee=changed.get("fee", 0) is None)


class WordsForm(forms.Form):
    words = forms.CharField(
        label="Words that its accounts should not have posted",
        help_text="One word or phrase a line, in any case. #tag matches only the hashtag, hoax* "
        "matches any ending, and -word leaves out posts that have the word.",
        required=False,
        widget=forms.Textarea({"rows": 8}),
    )
