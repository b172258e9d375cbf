"""The preview's settings. Every guess is a list whose first entry leaves it to the engine."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from django import forms

from engine.facade.data import (
    DIRECTIONS,
    NO_COLUMN,
    NetworkPreview,
    PostsPreview,
    kind_of,
    only_kinds,
)
from webapp.datasets.forms import RuleFields
from webapp.datasets.guessing import guess_settings
from webapp.datasets.models import Draft, Kind
from webapp.datasets.previews import Preview
from webapp.datasets.reading import REACTIONS, RULES, Reading, kind_label

_KINDS = {
    Kind.NETWORK: "Links or reactions",
    Kind.POSTS: "Posts",
    Kind.WEIGHTS: "A weight for each account",
}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "windows-1252": "Western (Windows-1252)",
    "mac-roman": "Western (old Mac)",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}
_SEPARATORS = {",": "Commas", ";": "Semicolons", "\t": "Tabs", "|": "Pipes", " ": "Spaces"}
_HEADERS = {True: "Column titles", False: "Data"}
_DATE_ORDERS = {"day-first": "Day first (31/12)", "month-first": "Month first (12/31)"}
_LINK_COLUMNS = ("source_column", "target_column", "value_column")
_THREAD_COLUMNS = ("id_column", "reacts_to_column")
_POST_COLUMNS = ("author_column", "text_column", "time_column", *_THREAD_COLUMNS)
_LOG_COLUMNS = ("time_column", "kind_column", "text_column")
_MOST_KINDS = 30
_SETTINGS: dict[str, tuple[str, ...]] = {
    Kind.NETWORK: (
        *("sheet", "encoding", "separator", "header", "direction", "date_order"),
        *_LINK_COLUMNS,
        *_LOG_COLUMNS,
    ),
    Kind.POSTS: ("sheet", "encoding", *_POST_COLUMNS, "date_order"),
    Kind.WEIGHTS: ("encoding",),
}


def _pick(label: str, choices: Iterable[Any] = ()) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[(c, c) for c in choices], required=False)


def _title(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, strip=False, widget=forms.Select)


def _number(label: str) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, min_value=0, max_value=10**6, required=False, widget=forms.Select
    )


def _date(label: str) -> forms.CharField:
    """Text to the server, where the engine checks it and says how to write it."""
    widget = forms.TextInput({"type": "date"})
    return forms.CharField(label=label, max_length=40, required=False, widget=widget)


class _Kinds(forms.MultipleChoiceField):
    """A log has kinds of its own, which are not known before it is read."""

    def valid_value(self, value: str) -> bool:
        return len(value) <= 100 and "\0" not in value


class ReadingForm(RuleFields):
    name = forms.CharField(max_length=200, required=False)
    kind = forms.ChoiceField(label="The file holds", choices=_KINDS.items())
    sheet = _title("Sheet")
    encoding = _pick("Encoding", _ENCODINGS)
    separator = _pick("Cells are separated by", _SEPARATORS)
    header = forms.NullBooleanField(label="The first row is", widget=forms.Select)
    source_column = _number("First account")
    target_column = _number("Second account")
    value_column = _number("Count or probability")
    author_column = _title("Author")
    text_column = _title("Text")
    time_column = _title("Time")
    id_column = _title("Id of each post")
    reacts_to_column = _title("Reacts to")
    kind_column = _title("Kind of reaction")
    date_order = _pick("Dates are written", _DATE_ORDERS)
    direction = _pick("Direction", DIRECTIONS)
    reactions = _Kinds(label="Make links from", required=False, widget=forms.CheckboxSelectMultiple)
    offered = _Kinds(required=False)
    """The kinds that the page had boxes for."""
    since = _date("First date (optional)")
    until = _date("Last date (optional)")
    as_both = forms.BooleanField(required=False)
    skip_bad_rows = forms.BooleanField(
        label="Skip bad rows, and list them in the report", required=False
    )

    def __init__(self, data: Any, draft: Draft) -> None:
        initial = {"name": draft.name, "kind": draft.kind, "as_both": draft.as_both}
        super().__init__(data, initial=asdict(draft.how) | initial)
        self.show_rule(draft.how.probabilities)
        self._draft = draft
        self._offered: list[str] = []
        self.kinds_offered: list[str] = []
        self.leaves_out_kinds = draft.how.reactions != Reading.reactions
        for name in ("since", "until"):  # The API may have given a time, too.
            if len(self.initial.get(name, "")) > len("2024-03-01"):
                self.fields[name].widget.input_type = "text"

    def apply(self) -> bool:
        """Change the draft, unsaved. False if it is not now set just as the form was."""
        if not self.is_valid():
            return False
        draft, given, before = self._draft, self.cleaned_data, self._draft.how
        draft.name = given["name"] or draft.name
        if given["kind"] != draft.kind and not draft.follows_posts:
            draft.kind = given["kind"]
            guess_settings(draft, list(draft.uploads.all()))
            return False
        chosen = {n: given[n] for n in _SETTINGS[draft.kind] if given[n] not in ("", None)}
        reading = Reading(skip_bad_rows=given["skip_bad_rows"], **chosen)
        if (reading.sheet, reading.separator) != (before.sheet, before.separator):
            unset = {
                name: getattr(Reading, name)
                for name in _LINK_COLUMNS + _POST_COLUMNS + _LOG_COLUMNS
            }
            reading = replace(reading, **unset)  # They were columns of another table.
        if draft.follows_posts:
            reading = before
        draft.as_both = given["as_both"] and draft.may_be_both
        # Whoever says what the posts react to wants their network.
        wants_links = reading.reacts_to_column not in ("", NO_COLUMN, before.reacts_to_column)
        is_ticked = wants_links and draft.may_be_both and not draft.as_both
        draft.as_both |= is_ticked
        if draft.kind == Kind.NETWORK or draft.as_both:
            kinds = self._kinds() if reading.kind_column == before.kind_column else None
            kinds = Reading.reactions if kinds is None else kinds
            reading = replace(reading, reactions=kinds, since=given["since"], until=given["until"])
        draft.reading = asdict(replace(reading, probabilities=self.rule() or before.probabilities))
        return not is_ticked

    def _kinds(self) -> tuple[str, ...] | None:
        """None if every box is ticked, so that a kind which first appears in new data counts."""
        ticked, offered = self.cleaned_data["reactions"], self.cleaned_data["offered"]
        if self._draft.reads_posts:
            return tuple(kind for kind in REACTIONS if kind in ticked)
        return None if set(offered) <= set(ticked) else only_kinds(ticked)

    def offer(self, preview: Preview) -> None:
        """Fill the lists with what the file has."""
        draft, seen = self._draft, preview.network or preview.posts
        fields: dict[str, Any] = self.fields
        lacking = "file" if draft.reads_posts else "learned"
        # A forecast is the campaign's to choose, with its horizon.
        unfit = {lacking} if draft.how.probabilities == "forecast" else {lacking, "forecast"}
        fields["probabilities"].choices = [pair for pair in RULES.items() if pair[0] not in unfit]
        fields["as_both"].label = (
            "Also make a network from these posts"
            if draft.reads_posts
            else "Also keep the posts in these rows, to look for keywords in"
        )
        self._offer_kinds(preview.kinds)
        if draft.follows_posts:
            return
        if seen and seen.sheets:
            self._offer("sheet", {sheet: sheet for sheet in seen.sheets}, seen.sheet)
        else:
            self._offer("encoding", _ENCODINGS, seen.encoding.lower() if seen else "")
        if preview.network:
            self._offer_for_links(preview.network)
        if preview.posts:
            self._offer_for_posts(preview.posts)

    def layout_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._offered]

    def _offer_kinds(self, counts: dict[str, int]) -> None:
        chosen = [kind_of(kind) for kind in self._draft.how.reactions]
        kinds = list(REACTIONS) if self._draft.reads_posts else list(counts)[:_MOST_KINDS]
        if self.leaves_out_kinds:
            kinds += [kind for kind in chosen if kind not in kinds]
        self.kinds_offered = kinds
        self.fields["reactions"].widget.choices = [
            (kind, f"{kind_label(kind)} ({counts.get(kind, 0):,})" if counts else kind_label(kind))
            for kind in kinds
        ]
        self.initial = {**self.initial, "reactions": chosen if self.leaves_out_kinds else kinds}

    def _offer_for_links(self, seen: NetworkPreview) -> None:
        how = self._draft.how
        # A choice that spoils the reading must stay on the page, to be taken back.
        if seen.is_table or how.separator != "auto" or how.header is not None:
            if not seen.sheets:
                self._offer("separator", _SEPARATORS, seen.separator)
            self._offer("header", _HEADERS, seen.header)
        columns = dict(enumerate(seen.columns))
        for name in _LINK_COLUMNS if seen.is_table else ["value_column"]:
            if len(columns) > (2 if name == "value_column" else 1):
                found = getattr(seen, name)
                self._offer(name, columns, None if found == seen.time_column else found)
        if seen.is_table and len(columns) > 2:
            self._offer_for_log(seen)

    def _offer_for_log(self, seen: NetworkPreview) -> None:
        """Columns are chosen by title where they can be, since next week's may have moved."""
        how, titles = self._draft.how, seen.columns
        keys = [
            title if titles.count(title) == 1 else str(number)
            for number, title in enumerate(titles, 1)
        ]
        choices = dict(zip(keys, titles, strict=True)) | {NO_COLUMN: "None"}
        is_timed = seen.time_column is not None
        for name in _LOG_COLUMNS:
            column, chosen = getattr(seen, name), getattr(how, name)
            if (
                name == "time_column"
                or chosen
                or is_timed
                or (name == "kind_column" and seen.kinds)
            ):
                found = NO_COLUMN if column is None else keys[min(column, len(keys) - 1)]
                self._offer(name, choices, found)
                if chosen and chosen not in choices:  # The API takes numbers and any case.
                    self.initial = {**self.initial, name: found}
        is_guessed = any(note.code == "date_order_guessed" for note in seen.notes)
        if how.date_order != "auto" or is_guessed:
            self._offer("date_order", _DATE_ORDERS, None)

    def _offer_for_posts(self, seen: PostsPreview) -> None:
        for name in _POST_COLUMNS if seen.columns else []:
            choices, found = {title: title for title in seen.columns}, getattr(seen, name)
            if name in _THREAD_COLUMNS:
                choices |= {title: title for title in seen.other_columns} | {NO_COLUMN: "None"}
            self._offer(name, choices, found)
        if not seen.date_order_settled or self._draft.how.date_order != "auto":
            self._offer("date_order", _DATE_ORDERS, None)

    def _offer(self, name: str, choices: dict[Any, str], found: Any) -> None:
        is_guessed = self.initial[name] in ("auto", "", None)
        guess = choices.get(found) or (found.upper() if isinstance(found, str) else "")
        first = f"{guess} (guessed)" if is_guessed and guess else "Automatic"
        self.fields[name].widget.choices = [("", first), *choices.items()]
        if is_guessed:
            self.initial = {**self.initial, name: ""}
        self._offered.append(name)
