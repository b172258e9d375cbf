import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone

from engine.facade.data import EDITION, FIRST_EDITION
from engine.facade.questions import History
from webapp.datasets.reading import Reading
from webapp.jobs.models import ACTIVE, GIVEN_UP, Job, State
from webapp.teams.models import Owned

GOOD = models.Q(job__state=State.DONE, kept=True, set_aside=False)
"""The versions that count. One that was held back does so once it has been accepted."""


class Kind(models.TextChoices):
    NETWORK = "network"
    POSTS = "posts"
    WEIGHTS = "weights"


class Origin(models.TextChoices):
    BROWSER = "browser", "in the browser"
    API = "api", "by the API"
    INBOX = "inbox", "from the inbox"


class Change(models.TextChoices):
    """What a version brings. It takes all else from the last good one, when its turn comes."""

    FIRST = "first", "Uploaded"
    REPLACE = "replace", "Replaced"
    APPEND = "append", "Appended"
    ACCOUNTS = "accounts", "Accounts table added"
    SETTINGS = "settings", "Settings changed"
    FOLLOW = "follow", "Posts updated"
    RESTORE = "restore", "Put back"


class Holds(models.TextChoices):
    EVENTS = "events"
    POSTS = "posts"


class Dataset(Owned):
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    generated = models.BooleanField(default=False)
    made_from = models.ForeignKey("self", models.RESTRICT, null=True, related_name="networks")
    """The posts that a network is made from. It gets a new version whenever they do."""
    twin_of = models.ForeignKey("self", models.SET_NULL, null=True, related_name="twins")
    """The network in whose rows these posts came. They get its files whenever it gets others."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dataset", args=[self.pk])

    def newest_version(self) -> "Version":
        return self.versions.select_related("job").latest("number")

    def usable_version(self) -> "Version | None":
        """The version that new work takes: the newest that is read or is being read."""
        usable = self.versions.select_related("job").exclude(job__state__in=GIVEN_UP)
        return usable.order_by("-number").first()

    def good_version(self) -> "Version | None":
        """The version in use: the newest that is read, accepted and still kept."""
        return self.good_versions().select_related("job").order_by("-number").first()

    def good_versions(self) -> "models.QuerySet[Version]":
        return self.versions.filter(GOOD)

    def trouble(self) -> str:
        """A sentence if the last version to be read was turned down, and else nothing."""
        last = turned_down([self.pk]).first()
        if last is None:
            return ""
        if good := self.good_version():
            return f"Version {last.number} {last.setback}, so version {good.number} stays in use."
        return f"Version {last.number} {last.setback}, so there is no data to use yet."

    def own_posts(self) -> "Dataset | None":
        """The posts that came in the same files as this network: itself, for a log with text."""
        files = Upload.objects.filter(versions__dataset=self)
        sharing = Dataset.objects.filter(kind=Kind.POSTS, versions__uploads__in=files)
        posts = self.made_from or self.twins.first() or sharing.first()
        return posts or (self if self.has_texts() else None)

    def is_log(self) -> bool:
        """Whether it is a table of timed reactions, to which newer exports can be appended."""
        version = self.good_version() if self.kind == Kind.NETWORK else None
        return bool(version and version.history and not version.report["from_posts"])

    def has_texts(self) -> bool:
        """Whether it is a log whose text can serve a topic."""
        version = self.good_version()
        return bool(version and version.report.get("texts"))

    def current_version(self) -> "Version":
        """The version whose files and settings the next one builds on."""
        return self.usable_version() or self.newest_version()


def _own_folder(instance: models.Model, filename: str) -> str:
    # The file keeps what it safely can of its name, as the readers' messages quote it.
    safe = re.sub(r"[^\w.-]", "_", filename)[-60:].strip(".")
    return f"uploads/{uuid4().hex}/{safe or 'file'}"


class Upload(models.Model):
    """A file, kept as it came. Drafts and versions share it, and it is reached only by them."""

    file = models.FileField(upload_to=_own_folder, max_length=300)
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    digest = models.CharField(max_length=64, blank=True)
    """SHA-256 of the contents as they came."""
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Readable(models.Model):
    """Files, and how to read them."""

    uploads = models.ManyToManyField(Upload, related_name="%(class)ss")
    """Only posts and activity logs come in several."""
    accounts_table = models.ForeignKey(
        Upload, models.RESTRICT, null=True, related_name="described_%(class)ss"
    )
    reading = models.JSONField()
    """The fields of a `Reading`."""

    class Meta:
        abstract = True

    @property
    def how(self) -> Reading:
        return Reading(**self.reading)


class Draft(Owned, Readable):
    """Files in the preview, whose settings can still change."""

    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=200)
    dataset = models.ForeignKey(Dataset, models.CASCADE, null=True, related_name="drafts")
    """The dataset that is being mended; after the import, the one that came of it."""
    as_both = models.BooleanField(default=False)
    """Whether the files are to become both posts and a network."""
    imported = models.BooleanField(default=False)
    """The row stays, so that a second click or the back button leads to the dataset."""
    newest_then = models.PositiveIntegerField(null=True)
    """The number of the mended dataset's newest version, when the draft was opened."""
    touched_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("draft", args=[self.pk])

    @property
    def follows_posts(self) -> bool:
        """Whether it mends a network whose files, and their reading, are those of some posts."""
        return bool(self.dataset and self.dataset.made_from_id)

    @property
    def last_error(self) -> str:
        """Why the last import stopped, if it had any of these files."""
        last = self.dataset and self.dataset.newest_version()
        return last.job.error if last and last.uploads.filter(drafts=self).exists() else ""

    @property
    def reads_posts(self) -> bool:
        return self.kind == Kind.POSTS or self.follows_posts

    @property
    def may_be_both(self) -> bool:
        """Not where it mends a dataset whose files may have become the other kind already."""
        mended = self.dataset if self.dataset and self.dataset.kind == self.kind else None
        if mended is None:
            return self.kind != Kind.WEIGHTS
        if self.kind == Kind.NETWORK:
            return not (mended.made_from_id or mended.twins.exists())
        return self.kind == Kind.POSTS and not mended.networks.exists()


class Version(Readable):
    """Files, read one way. To read them another way is to make another version."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.OneToOneField(Job, models.RESTRICT)
    report = models.JSONField(default=dict)
    """What the import found: counts that depend on the kind, and `notes`."""
    origin = models.CharField(max_length=20, choices=Origin, default=Origin.BROWSER)
    change = models.CharField(max_length=20, choices=Change, default=Change.FIRST)
    file_names = models.JSONField(default=list)
    """Of the files that it brought. They outlast pruning."""
    follows = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    """Whose files it has: the posts that a network is made from, or the network of a twin."""
    restores = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    """The earlier version that it puts back in use."""
    set_aside = models.BooleanField(default=False)
    """Whether the dataset has since gone back to a version before this one."""
    fingerprint = models.CharField(max_length=64, blank=True)
    """Set by the import. The same for the same contents read the same way."""
    doubt = models.CharField(max_length=100, blank=True)
    """Why it was held back though it could be read, as in "shrank suspiciously"."""
    kept = models.BooleanField(default=True)
    """False once its files are pruned."""
    failure_told = models.BooleanField(default=False)
    upgrade_due = models.DateTimeField(null=True, db_index=True)
    """Set while one that release 1.0.0 stored waits to be given its tables."""
    upgrade = models.OneToOneField(Job, models.SET_NULL, null=True, related_name="upgraded")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dataset", "number"], name="one_version")]

    def __str__(self) -> str:
        return f"{self.dataset}, version {self.number}"

    def made_of(self) -> dict[str, Any]:
        """The names of all its `files` and of its `accounts_table`, even after pruning."""
        files = [upload.name for upload in self.uploads.all()] or self.file_names
        table = self.accounts_table and self.accounts_table.name
        return self.report.get("made_of") or {"files": files, "accounts_table": table}

    def digests(self) -> list[str]:
        return [upload.digest for upload in self.uploads.all()]

    def kept_copy(self) -> "Version | None":
        """Itself or, once pruned, a version that still has the same contents read the same way."""
        if self.kept:
            return self
        same = self.dataset.versions.filter(fingerprint=self.fingerprint).exclude(fingerprint="")
        return same.filter(kept=True, job__state=State.DONE).order_by("-number").first()

    @property
    def edition(self) -> int:
        """The rules by which its files are read. A network made from posts has theirs."""
        if self.report:
            return int(self.report.get("edition", FIRST_EDITION))
        origin = self.restores or self.follows
        return origin.edition if origin else EDITION

    @property
    def history(self) -> History | None:
        """Of a network's timed reactions. None if it has none, or has not been read yet."""
        fields = self.report.get("history")
        return History(**fields) if fields else None

    @property
    def held_back(self) -> bool:
        return bool(self.doubt) and self.job.state == State.FAILED

    @property
    def source_rejected(self) -> bool:
        """Whether it was not made, because the version that it follows failed or was held back."""
        source = self.follows
        if source is None or self.job.state != State.FAILED:
            return False
        return not source.job.done or (bool(source.doubt) and self.origin != Origin.BROWSER)

    @property
    def setback(self) -> str:
        """Why it is not in use, if its job gave up. It follows "Version 3"."""
        if self.source_rejected:
            what = "posts that were" if self.dataset.made_from_id else "a network that was"
            return f"follows {what} turned down"
        cancelled = self.job.state == State.CANCELLED
        return self.doubt or ("was cancelled" if cancelled else "could not be read")

    @property
    def used_anyway(self) -> bool:
        return bool(self.doubt) and self.job.done

    @property
    def contents(self) -> str:
        """The counts in a few words, or nothing before the import is done."""
        return ", ".join(
            f"{self.report[noun]:,} {noun.removesuffix('s') if self.report[noun] == 1 else noun}"
            for noun in ("accounts", "links", "posts", "authors")
            if noun in self.report
        )


def turned_down(dataset_ids: Iterable[int]) -> models.QuerySet[Version]:
    """Each dataset's last version to be read, where that is not in use. It takes one query."""
    ended = Version.objects.filter(dataset=models.OuterRef("pk")).exclude(job__state__in=ACTIVE)
    last = models.Subquery(ended.order_by("-number").values("pk")[:1])
    lasts = Dataset.objects.filter(pk__in=dataset_ids).annotate(last=last).values("last")
    refused = Version.objects.filter(pk__in=lasts, job__state__in=GIVEN_UP)
    return refused.select_related("dataset", "job", "follows__job")


class StoredNetwork(models.Model):
    """A version's links as arrays, under one meaning of the file's third column."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="stored_networks")
    values = models.CharField(max_length=20)
    file = models.FileField(max_length=300)
    report = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "values"], name="one_meaning")]

    def __str__(self) -> str:
        return f"{self.version} ({self.values})"


class StoredTable(models.Model):
    """A version's events or posts, as a Parquet file."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="tables")
    holds = models.CharField(max_length=20, choices=Holds)
    file = models.FileField(max_length=300)
    digest = models.CharField(max_length=64)
    """SHA-256 of the file."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "holds"], name="one_table")]

    def __str__(self) -> str:
        return f"{self.version} ({self.holds})"


class Arrival(models.Model):
    """A file that was seen in a dataset's inbox folder."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="arrivals")
    subfolder = models.CharField(max_length=20, blank=True)
    name = models.CharField(max_length=800)
    """Percent-encoded, since a file's name need not be valid text."""
    size = models.PositiveBigIntegerField()
    modified_ns = models.BigIntegerField()
    steady_since = models.DateTimeField()
    problem = models.TextField(blank=True)
    """Why it is left where it is."""
    problem_told = models.BooleanField(default=False)
    job = models.OneToOneField(Job, models.SET_NULL, null=True)
    """Copies the file and makes its version."""
    taken_at = models.DateTimeField(null=True)
    """Set in the transaction that makes the version, which is why no file is taken twice."""
    moved = models.BooleanField(default=False)
    """Whether it has left its place for the folder of taken files."""

    class Meta:
        ordering = ["modified_ns", "name"]
        constraints = [
            models.UniqueConstraint(
                fields=["dataset", "subfolder", "name"],
                condition=models.Q(moved=False),
                name="one_arrival",
            )
        ]

    def __str__(self) -> str:
        return unquote(self.name)

    @property
    def trouble(self) -> str:
        return self.problem or (self.job.error if self.job else "")
