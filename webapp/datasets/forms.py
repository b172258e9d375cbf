from typing import Any

from django import forms

from webapp.datasets.models import Kind
from webapp.datasets.reading import DIRECTIONS, RULES, Reading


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


class UploadForm(RuleFields):
    """A new dataset, or with `previous`, a new version of one."""

    file = forms.FileField(allow_empty_file=True)
    name = forms.CharField(
        label="Name (optional)",
        help_text="Left empty, it is the file's name.",
        max_length=200,
        required=False,
    )
    direction = forms.ChoiceField(
        label="Who influences whom in each row",
        help_text="A list of followers or retweets usually names the influencer second.",
        choices=DIRECTIONS.items(),
        required=False,
    )
    skip_bad_rows = forms.BooleanField(
        label="Skip rows that can't be read, and report them", required=False
    )

    def __init__(self, data: Any, files: Any, kind: str, previous: Reading | None = None) -> None:
        shown = previous or Reading()
        super().__init__(
            data,
            files,
            initial={"direction": shown.direction, "skip_bad_rows": shown.skip_bad_rows},
        )
        self.show_rule(shown.probabilities)
        self.fields[
            "probabilities"
        ].help_text = "If you don't know, keep the first. A campaign can choose another."
        if kind != Kind.NETWORK:
            for name in ("direction", "probabilities", "constant"):
                del self.fields[name]
        if previous:
            del self.fields["name"]
            file = self.fields["file"]
            file.required = False
            file.label = "Another file (optional)"
            file.help_text = "Left empty, the file you uploaded is read again."

    def reading(self) -> Reading:
        return Reading(
            direction=self.cleaned_data.get("direction") or Reading.direction,
            probabilities=self.rule() or Reading.probabilities,
            skip_bad_rows=self.cleaned_data["skip_bad_rows"],
        )


class DatasetChoice(forms.ModelChoiceField):
    """Tells datasets of one name apart by what they hold."""

    def label_from_instance(self, obj: Any) -> str:
        version = obj.usable_version()
        if version is None:
            return f"{obj} (could not be read)"
        return f"{obj} ({version.contents or 'being read'})"
