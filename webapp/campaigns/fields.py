"""Form fields for settings, sums of money, and accounts that are pasted or uploaded."""

import re
from typing import Any

from django import forms

from engine.facade.questions import SETTINGS, why_doubtful
from webapp.campaigns.models import Listing
from webapp.datasets.files import keep
from webapp.datasets.models import Upload
from webapp.number_fields import NumberField, WholeNumberField
from webapp.teams.models import Team

_FIELD_OF_TYPE = {
    bool: forms.BooleanField,
    int: WholeNumberField,
    float: NumberField,
    str: forms.CharField,
}


def setting_field(name: str, kind: type[forms.Field] | None = None, **options: Any) -> forms.Field:
    """The form field for a setting, as `Request` declares it. The engine judges its range.

    Args:
        name: The setting's name.
        kind: The class of field, if not the usual one for the setting's type.
        options: Arguments for that class, which take the place of the declared ones.
    """
    setting = SETTINGS[name]
    declared: dict[str, Any] = {
        "label": setting.label,
        "help_text": setting.help,
        "required": not setting.optional and setting.type is not bool,
    }
    if setting.choices:
        declared["choices"] = setting.choices.items()
    if setting.max_length:
        declared["max_length"] = setting.max_length
    if setting.holds_number:
        declared["validators"] = [_one_meaning]
    usual = forms.ChoiceField if setting.choices else _FIELD_OF_TYPE[setting.type]
    field: forms.Field = (kind or usual)(**declared | options)
    return field


def _one_meaning(text: str) -> None:
    if why := why_doubtful(text):
        raise forms.ValidationError(why)


class ListingFields(forms.Form):
    """For each of `LISTINGS`, a box to paste in and a file. Its cleaned value is a `Listing`.

    A browser forgets a chosen file when the form comes back with an error. So a file is kept at
    once, and from then on a ticked box stands for it.
    """

    LISTINGS: dict[str, tuple[str, str]]
    """The label and the hint, by name."""

    def add_listings(self, team: Team, current: dict[str, Listing | None]) -> None:
        self._team, self._current = team, current
        with_files = Listing.objects.filter(team=team).exclude(upload=None)
        self.data = self.data.copy()  # type: ignore[attr-defined]
        for name, (label, hint) in self.LISTINGS.items():
            kept, box = current[name], f"{name}_kept"
            self.initial = {
                **self.initial,
                name: kept.text if kept else "",
                box: kept and kept.upload_id and kept.pk,
            }
            if file := self.files.get(f"{name}_file"):
                self.data[box] = str(Listing.objects.create(team=team, upload=keep(file)).pk)
            self.fields[name] = forms.CharField(
                label=label,
                help_text=hint,
                required=False,
                strip=False,
                widget=forms.Textarea({"rows": 3, "spellcheck": "false"}),
            )
            self.fields[box] = forms.ModelChoiceField(with_files, required=False)

    def listings(self) -> dict[str, dict[str, Any]]:
        """What a page needs of each: its `field`, and the listing whose file is `kept`."""
        return {name: {"field": self[name], "kept": self._kept(name)} for name in self.LISTINGS}

    def in_use(self, *names: str) -> bool:
        return any(name in self.errors or self[name].value() for name in names)

    def clean(self) -> dict[str, Any]:
        for name in self.LISTINGS:
            if self.errors.pop(f"{name}_kept", None):
                self.add_error(name, "The file is no longer here. Upload it again.")
            if name not in self.errors:
                text, kept = self.cleaned_data[name], self.cleaned_data[f"{name}_kept"]
                self.cleaned_data[name] = self._listing(name, text, kept and kept.upload)
        return self.cleaned_data

    def _listing(self, name: str, text: str, upload: Upload | None) -> Listing | None:
        """One that was left alone is kept, since the box cannot show every name from a script."""
        current = self._current[name]
        if current and current.upload == upload and _lines(current.text) == _lines(text):
            return current
        text = text if text.strip() else ""
        return Listing(team=self._team, text=text, upload=upload) if text or upload else None

    def _kept(self, name: str) -> Listing | None:
        box = self[f"{name}_kept"]
        try:
            kept: Listing | None = box.field.clean(box.value())
        except forms.ValidationError:
            return None
        return kept


def _lines(text: str) -> list[str]:
    """A browser sends every line break as CR LF."""
    return re.split(r"\r\n?|\n", text)
