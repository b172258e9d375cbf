from typing import Any

from django import forms
from django.db.models import Q

from engine.facade.basics import InputError, Note
from engine.facade.data import settled_keywords
from webapp.datasets.forms import DatasetChoice
from webapp.datasets.models import Dataset, Kind
from webapp.number_fields import WholeNumberField
from webapp.topics.models import Topic, WindowFrom
from webapp.topics.operations import default_name, keywords_in


class SourceSelect(forms.Select):
    """Marks each option with its dataset's kind, so that the page can hide needless fields."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        if value:
            option["attrs"]["data-kind"] = value.instance.kind
        return option


class TopicForm(forms.ModelForm):
    name = forms.CharField(label="Name (optional)", max_length=200, required=False)
    source = DatasetChoice(None, label="Posts or weights", empty_label=None, widget=SourceSelect)
    keywords_file = forms.FileField(
        label="Or upload a file of keywords",
        help_text="It takes the place of the keywords above. A table may have the columns keyword, "
        "weight and topic; each topic that it names becomes one here.",
        required=False,
        allow_empty_file=True,
    )

    class Meta:
        model = Topic
        fields = ["name", "source", "keywords", "weighting", "window_days", "window_from"]
        field_classes = {"window_days": WholeNumberField}
        labels = {
            "weighting": "How much an interested account counts",
            "window_days": "Only the last so many days (optional)",
            "window_from": "Count the days back from",
        }
        help_texts = {
            "keywords": "One word or phrase a line, or with commas between them. #tag matches "
            "only the hashtag, vaccin* matches any ending, and -word leaves out posts that have "
            "the word.",
            "window_days": "Leave it empty to use all posts. Posts without a time are "
            "left out of a window.",
            "window_from": "With the newest post, the window is never empty, however "
            "old the posts are.",
        }
        widgets = {
            "keywords": forms.Textarea({"rows": 6}),
            "weighting": forms.RadioSelect,
            "window_from": forms.RadioSelect,
        }

    def __init__(self, data: Any, files: Any, instance: Topic, initial: dict[str, Any]) -> None:
        super().__init__(data, files, instance=instance, initial=initial)
        if instance.pk and instance.name == default_name(instance):
            self.initial["name"] = ""  # so that it follows the keywords
        self.initial |= instance.for_posts
        if keywords := self.initial.get("keywords"):
            self.initial["keywords"] = settled_keywords(keywords, "saved")
        self.file_notes: list[Note] = []
        self.fields["window_from"].required = False
        datasets = Dataset.objects.filter(team=instance.team)
        logs = [each.pk for each in datasets.filter(kind=Kind.NETWORK) if each.has_texts()]
        sources = datasets.filter(~Q(kind=Kind.NETWORK) | Q(pk__in=logs))
        self.sources = sources.order_by("generated", "-pk")  # The first is preselected.
        self.fields["source"].queryset = self.sources  # type: ignore[attr-defined]

    def clean_keywords(self) -> str:
        text: str = self.cleaned_data["keywords"]
        try:
            return settled_keywords(text, "typed") if text else text
        except InputError as error:
            if self.files.get("keywords_file"):  # It takes their place.
                return ""
            raise forms.ValidationError(str(error)) from error

    def clean_window_from(self) -> str:
        return self.cleaned_data["window_from"] or WindowFrom.RUN

    def clean(self) -> dict[str, Any]:
        if file := self.cleaned_data.get("keywords_file"):
            try:
                self.cleaned_data["keywords"], self.file_notes = keywords_in(file)
            except InputError as error:
                self.add_error("keywords_file", str(error))
            else:
                # A browser forgets the file if the form comes back, so show what it held.
                self.data = {**dict(self.data.items()), "keywords": self.cleaned_data["keywords"]}
        return self.cleaned_data
