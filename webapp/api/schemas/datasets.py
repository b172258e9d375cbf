from dataclasses import fields
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from engine.facade.basics import dump_notes, load_notes
from engine.facade.data import SEPARATOR_NAMES
from webapp.api.schemas.shared import Answer, Body, CodedNote, Name, Rule, Work
from webapp.datasets import models, pruning
from webapp.datasets.reading import Reading

Kind = Literal["network", "posts", "weights"]
Reactions = Annotated[list[Literal["repost", "quote", "reply", "mention"]], Field(max_length=4)]
_Kind = Annotated[str, StringConstraints(min_length=1, max_length=60)]
_Date = Annotated[str, StringConstraints(max_length=40)]
_Column = Annotated[int, Field(ge=1, le=10**6)]
_Title = Annotated[str, StringConstraints(max_length=200)]


class NewDataset(BaseModel):
    """Not strict, since every field of a form is text."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: Kind
    name: Name = ""
    """Left out, the file's."""
    direction: Literal["auto", "forward", "reverse", "both"] = "auto"
    """Network. With `forward`, the first column influences the second."""
    probabilities: Rule = Reading.probabilities
    """Network. The rule that its campaigns take unless they name another. It is never guessed."""
    reactions: list[_Kind] = Field(list(Reading.reactions), max_length=255)
    """Network, if the file holds posts or is a log: the kinds that make a link. Those of posts
    are `repost`, `quote`, `reply` and `mention`, and a log may have its own. The default takes
    every kind."""
    since: _Date = ""
    """Network, if the file has times. The first date to take, such as `2024-03-01` or
    `2024-03-01T09:00`, in UTC unless it names a zone. Later versions keep it."""
    until: _Date = ""
    """The last date to take, included. It is lifted when new data comes."""
    skip_bad_rows: bool = False
    encoding: _Title = "auto"
    sheet: _Title | None = None
    """Network or posts."""
    separator: Literal["auto", "comma", "semicolon", "tab", "pipe", "space"] = "auto"
    """Network."""
    header: bool | None = None
    """Network or posts. Whether the first row holds titles."""
    source_column: _Column | None = None
    """Network. Counted from 1, as are the next two."""
    target_column: _Column | None = None
    value_column: _Column | None = None
    author_column: _Title = ""
    """Posts. A title or a number, as are the next three."""
    text_column: _Title = ""
    """Posts or a log. For a log, `none` says that it has no such column, as for the next two."""
    time_column: _Title = ""
    kind_column: _Title = ""
    """A log."""
    date_order: Literal["auto", "day-first", "month-first"] = "auto"
    """Posts or a log."""
    id_column: _Title = ""
    """Posts. What tells one post from another: a title, a number or `none`."""
    reacts_to_column: _Title = ""
    """Posts. The id, address or author of what each post answers, chosen in the same way."""

    def reading(self) -> Reading:
        settings = self.model_dump(include={field.name for field in fields(Reading)})
        settings["separator"] = SEPARATOR_NAMES.get(self.separator, "auto")
        for name in ("source_column", "target_column", "value_column"):
            settings[name] = settings[name] and settings[name] - 1
        return Reading(**settings)


class NewNetwork(Body):
    probabilities: Rule = "learned"
    reactions: Reactions = list(Reading.reactions)  # type: ignore[arg-type]
    """What makes a link."""
    since: _Date = ""
    """The first date of the reactions to take, such as `2024-03-01`. Later versions keep it."""
    until: _Date = ""
    """The last date, included. It is lifted when new posts come."""


class Pruning(Body):
    keep: int = Field(ge=1, lt=2**31)
    """How many of the newest good versions keep their files. Failed ones do not count."""


class PruningPreview(Answer):
    versions: list[int]
    """The numbers of those that would lose their files."""
    runs: list[int]
    """The ids of those that could no longer be repeated."""
    freed_bytes: int
    """Without the files that a kept version or another dataset has too."""

    @staticmethod
    def resolve_versions(plan: pruning.Pruning) -> list[int]:
        return [version.number for version in plan.versions]

    @staticmethod
    def resolve_runs(plan: pruning.Pruning) -> list[int]:
        return list(plan.runs().values_list("pk", flat=True))


class Pruned(Answer):
    pruned: int
    """How many versions lost their files."""


class History(Answer):
    events: int
    """The reactions that have a time, of the chosen kinds and dates."""
    first: datetime
    last: datetime
    suggested_horizon: str | None
    """Such as `7d`. Null if there is too little history for any usual horizon."""
    shortfall: str | None
    """What a forecast lacks, or null if one can be made."""


class Version(Work):
    dataset: int = Field(validation_alias="dataset_id")
    number: int
    files: list[str] = Field(validation_alias="file_names")
    """The names of the files that it brought."""
    held_back: bool
    """Whether it failed only because it looks suspicious, and so can be accepted."""
    kept: bool
    """False once its files are pruned."""
    restores: int | None = Field(None, validation_alias="restores.number")
    """The number of the earlier version that it puts back in use."""
    accounts: int | None = Field(None, validation_alias="report.accounts")
    links: int | None = Field(None, validation_alias="report.links")
    posts: int | None = Field(None, validation_alias="report.posts")
    authors: int | None = Field(None, validation_alias="report.authors")
    history: History | None
    """Null unless it is a network whose reactions have times."""
    notes: list[str]
    """What was guessed, merged or skipped in reading it."""
    coded_notes: list[CodedNote]
    """The same notes, each with a code, a level and values."""

    @staticmethod
    def resolve_notes(version: models.Version) -> list[Any]:
        return [*load_notes(version.report, "warnings"), *load_notes(version.report)]

    @staticmethod
    def resolve_coded_notes(version: models.Version) -> Any:
        return dump_notes(Version.resolve_notes(version))["coded_notes"]


class Dataset(Answer):
    id: int
    name: str
    kind: Kind
    made_from: int | None = Field(validation_alias="made_from_id")
    """The posts that a network follows."""
    created_at: datetime
    version_in_use: int | None
    """The number of the newest version that was read and accepted."""
    newest_version: Version

    @staticmethod
    def resolve_version_in_use(dataset: models.Dataset) -> int | None:
        version = dataset.good_version()
        return version.number if version else None
