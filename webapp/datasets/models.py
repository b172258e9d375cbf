import re
from uuid import uuid4

from django.db import models
from django.urls import reverse

from webapp.jobs.models import GIVEN_UP, Job
from webapp.teams.models import Owned


class Kind(models.TextChoices):
    NETWORK = "network"
    POSTS = "posts"
    WEIGHTS = "weights"


class Dataset(Owned):
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=Kind)
    generated = models.BooleanField(default=False)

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


def _own_folder(instance: models.Model, filename: str) -> str:
    # The file keeps what it safely can of its name, as the readers' messages quote it.
    safe = re.sub(r"[^\w.-]", "_", filename)[-60:].strip(".")
    return f"uploads/{uuid4().hex}/{safe or 'file'}"


class Version(models.Model):
    """One file, read one way. To read it another way is to make another version."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    created_at = models.DateTimeField(auto_now_add=True)
    upload = models.FileField(upload_to=_own_folder, max_length=300)
    """Kept as it came. Versions may share one."""
    filename = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    reading = models.JSONField()
    """The fields of a `Reading`."""
    job = models.OneToOneField(Job, models.RESTRICT)
    report = models.JSONField(default=dict)
    """What the import found: counts that depend on the kind, and `notes`."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dataset", "number"], name="one_version")]

    def __str__(self) -> str:
        return f"{self.dataset}, version {self.number}"

    @property
    def contents(self) -> str:
        """The counts in a few words, or nothing before the import is done."""
        return ", ".join(
            f"{self.report[noun]:,} {noun.removesuffix('s') if self.report[noun] == 1 else noun}"
            for noun in ("accounts", "links", "posts", "authors")
            if noun in self.report
        )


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
