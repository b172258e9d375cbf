"""The job that copies one file out of the inbox and makes it a version."""

import os
from urllib.parse import unquote

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from engine.facade.basics import Cancelled, InputError
from webapp.datasets.files import drop_unused, keep
from webapp.datasets.inbox import folders
from webapp.datasets.inbox.scan import is_same, scan_folder
from webapp.datasets.models import Arrival, Origin, Upload
from webapp.datasets.operations import add_uploads, lock
from webapp.jobs.attempt import Attempt


def ingest(attempt: Attempt) -> None:
    arrival = Arrival.objects.filter(job=attempt.job).select_related("dataset").first()
    if arrival is None:  # Its dataset was deleted.
        raise Cancelled
    dataset = arrival.dataset
    attempt.progress("Copying the file", None)
    upload = _copy(arrival)
    try:
        with transaction.atomic():
            lock(dataset)
            with attempt.finishing():
                if upload:
                    append = folders.appends(dataset, arrival.subfolder)
                    add_uploads(dataset, [upload], append, Origin.INBOX)
                    arrival.taken_at = timezone.now()
                    arrival.save(update_fields=["taken_at"])
                else:
                    arrival.delete()  # The next scan sees whatever is there now.
    finally:
        drop_unused([upload])
    scan_folder(dataset)  # The next file need not wait for beat.


def _copy(arrival: Arrival) -> Upload | None:
    """None if it is no longer the file that the scan saw, before or after the copying."""
    try:
        with folders.opened(arrival.dataset, arrival.subfolder) as folder:
            if not _is_as_seen(arrival, folder.entry(arrival.name)):
                return None
            with folder.open(arrival.name) as file:

                def is_steady() -> bool:
                    return _is_as_seen(arrival, folders.Entry.of("", os.fstat(file.fileno())))

                if not is_steady():
                    return None
                named = File(file, unquote(arrival.name))
                named.size = arrival.size  # Django would ask it of a path.
                upload = keep(named)
                if is_steady():
                    return upload
    except OSError as error:
        raise InputError(
            f"It could not be copied ({error.strerror}). It is tried again every few minutes, "
            "and newer files wait until it is taken or removed."
        ) from error
    drop_unused([upload])
    return None


def _is_as_seen(arrival: Arrival, entry: folders.Entry | None) -> bool:
    return entry is not None and not entry.problem and is_same(arrival, entry)
