"""Deleting the files of old versions, and saying beforehand what that will cost and free."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import Q, QuerySet, Sum

from engine.facade.basics import InputError
from webapp.datasets.files import unused_uploads
from webapp.datasets.models import Dataset, StoredNetwork, StoredTable, Upload, Version
from webapp.datasets.operations import lock, release_files
from webapp.jobs.models import ACTIVE, State


@dataclass(frozen=True)
class Pruning:
    dataset: Dataset
    versions: list[Version]
    """Those that lose their files, oldest first."""

    @classmethod
    def of(cls, dataset: Dataset, keep: int, up_to: int | None = None) -> "Pruning":
        """All before the newest `keep` good versions, but for those that unfinished work needs.

        `up_to` is the last that the user agreed to lose, since newer data may have come since.
        """
        if keep < 1:
            raise InputError("Keep at least 1 version.", field="keep")
        good = dataset.good_versions().order_by("-number").values_list("number", flat=True)
        oldest_kept = next(iter(good[keep - 1 : keep]), 0)
        spare = dataset.versions.filter(kept=True, number__lt=oldest_kept)
        spare = spare.exclude(job__state__in=ACTIVE).exclude(job__followers__state__in=ACTIVE)
        if up_to is not None:
            spare = spare.filter(number__lte=up_to)
        return cls(dataset, list(spare.select_related("job").order_by("number")))

    def runs(self) -> QuerySet[Any]:
        """Those that can be repeated now but not afterwards, newest first."""
        read = self.dataset.versions.filter(job__state=State.DONE)
        going = read.filter(pk__in=[each.pk for each in self.versions])
        staying = read.filter(kept=True).exclude(pk__in=going).exclude(fingerprint="")
        alike = Q(fingerprint__in=going.exclude(fingerprint="").values("fingerprint"))
        lost = read.filter(Q(pk__in=going) | alike)
        lost = lost.exclude(fingerprint__in=staying.values("fingerprint"))
        runs = apps.get_model("campaigns", "Run").objects  # This app may not import that one.
        needy = runs.filter(Q(network__in=lost) | Q(source__in=lost), job__state=State.DONE)
        return needy.select_related("campaign").defer("result").order_by("-pk")

    def freed_bytes(self) -> int:
        """The uploads that nothing else has, and all that was made from them."""
        made: list[Any] = [
            *StoredNetwork.objects.filter(version__in=self.versions),
            *StoredTable.objects.filter(version__in=self.versions),
        ]
        size = _size(self._unshared())
        for stored in made:
            with suppress(FileNotFoundError):
                size += stored.file.size
        return size

    def shared_bytes(self) -> int:
        """Of their uploads that stay, since a kept version or another dataset has them too."""
        return _size(self._uploads()) - _size(self._unshared())

    def _uploads(self) -> QuerySet[Upload]:
        own = Q(versions__in=self.versions) | Q(described_versions__in=self.versions)
        return Upload.objects.filter(pk__in=Upload.objects.filter(own).values("pk"))

    def _unshared(self) -> QuerySet[Upload]:
        others = Version.objects.exclude(pk__in=[each.pk for each in self.versions])
        own = self._uploads() & unused_uploads(apart_from=Version)
        return own.exclude(versions__in=others).exclude(described_versions__in=others)


@transaction.atomic
def prune(dataset: Dataset, keep: int, up_to: int | None = None) -> int:
    """Carry out `Pruning.of` these arguments, and say how many versions lost their files."""
    versions = Pruning.of(lock(dataset), keep, up_to).versions
    for version in versions:
        release_files(version)
    return len(versions)


def _size(uploads: QuerySet[Upload]) -> int:
    return uploads.aggregate(size=Sum("size"))["size"] or 0
