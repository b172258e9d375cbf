"""Noticing files, deciding which is next, and clearing away those that were taken."""

import errno
import logging
from contextlib import suppress
from datetime import timedelta
from urllib.parse import unquote

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from engine.facade.basics import InputError
from webapp.datasets.inbox import folders
from webapp.datasets.inbox.folders import TAKEN, Entry
from webapp.datasets.models import Arrival, Dataset
from webapp.datasets.operations import lock
from webapp.jobs.operations import enqueue
from webapp.teams import mail

log = logging.getLogger(__name__)

STEADY = timedelta(seconds=20)
RETRY = timedelta(minutes=5)
TAKEN_LIFE = timedelta(days=7)
MOST_WATCHED = 200
"""In each folder. The oldest come first, so the others' turn comes too."""

_WHOLE_FOLDER = ""


def scan() -> None:
    if settings.INBOX:
        for dataset in Dataset.objects.filter(made_from=None).select_related("team"):
            scan_folder(dataset)


def scan_folder(dataset: Dataset) -> None:
    try:
        # Most folders are empty, and need not wait for the database's lock.
        if dataset.arrivals.exists() or _listing(dataset):
            with transaction.atomic():
                lock(dataset)  # Two scans at once take turns.
                _clear_taken(dataset)
                _note(dataset, _listing(dataset))
                _start_next(dataset)
    except InputError:
        return  # It was deleted meanwhile.
    except OSError as error:
        _note_unusable(dataset, error)
    _tell_of_problems(dataset)


def _listing(dataset: Dataset) -> dict[tuple[str, str], Entry]:
    found: dict[tuple[str, str], Entry] = {}
    for subfolder in (subfolders := folders.subfolders(dataset)):
        own = () if subfolder else (TAKEN, *subfolders)
        with folders.opened(dataset, subfolder) as folder:
            entries = folder.entries(but=own)
        entries.sort(key=lambda entry: (bool(entry.problem), entry.modified_ns, entry.name))
        found |= {(subfolder, entry.name): entry for entry in entries[:MOST_WATCHED]}
    return found


def _note(dataset: Dataset, listing: dict[tuple[str, str], Entry]) -> None:
    """A file that has changed in any way is a new arrival, whose wait begins again."""
    for arrival in dataset.arrivals.filter(moved=False).select_related("job"):
        place = (arrival.subfolder, arrival.name)
        entry = listing.get(place)
        unchanged = entry and is_same(arrival, entry) and entry.problem == arrival.problem
        if unchanged or arrival.taken_at or (arrival.job and arrival.job.active):
            listing.pop(place, None)
        else:
            arrival.delete()
    Arrival.objects.bulk_create(
        Arrival(
            dataset=dataset,
            subfolder=subfolder,
            name=name,
            size=entry.size,
            modified_ns=entry.modified_ns,
            problem=entry.problem,
            steady_since=timezone.now(),
        )
        for (subfolder, name), entry in listing.items()
    )


def is_same(arrival: Arrival, entry: Entry) -> bool:
    return (entry.size, entry.modified_ns) == (arrival.size, arrival.modified_ns)


def _start_next(dataset: Dataset) -> None:
    """One at a time, and none overtakes: an old file must not replace a newer one."""
    waiting = dataset.arrivals.filter(taken_at=None, problem="").select_related("job")
    if any(arrival.job and arrival.job.active for arrival in waiting):
        return
    arrival, now = waiting.first(), timezone.now()
    if arrival is None or now - arrival.steady_since < STEADY:
        return
    if arrival.job and arrival.job.ended_at and now - arrival.job.ended_at < RETRY:
        return
    arrival.job = enqueue(dataset.team, "take", f'Taking a file for "{dataset}" from the inbox')
    arrival.save(update_fields=["job"])


def _clear_taken(dataset: Dataset) -> None:
    """Taken files are moved aside, not deleted, in case their writer had only paused.

    Every step can be repeated, since a crash may undo its record but not the step.
    """
    for arrival in dataset.arrivals.exclude(taken_at=None):
        with (
            folders.opened(dataset, arrival.subfolder) as folder,
            folders.opened(dataset, TAKEN) as taken,
        ):
            _clear(arrival, folder, taken)


def _clear(arrival: Arrival, folder: folders.Folder, taken: folders.Folder) -> None:
    aside = _name_aside(arrival)
    if not arrival.moved:
        if (entry := folder.entry(arrival.name)) and is_same(arrival, entry):
            folder.move(arrival.name, taken, aside)
        arrival.moved = True
        arrival.save(update_fields=["moved"])
    entry = taken.entry(aside)
    assert arrival.taken_at
    if entry and is_same(arrival, entry):
        if timezone.now() - arrival.taken_at < TAKEN_LIFE:
            return
        taken.remove(aside)
    elif entry:  # It was written to after all, so it goes back to be taken whole.
        taken.move(aside, folder, aside)
    arrival.delete()


def _name_aside(arrival: Arrival) -> str:
    """One that is unique, keeps the ending that shows the format, and is not too long."""
    return f"{arrival.pk}-{folders.encoded(unquote(arrival.name)[-55:])}"


def _note_unusable(dataset: Dataset, error: OSError) -> None:
    is_link = error.errno in (errno.ELOOP, errno.ENOTDIR)
    cause = "a link or a file stands where a folder should be" if is_link else error.strerror
    problem = f"The folder cannot be used ({cause}). Ask your administrator to mend it."
    first = {"size": 0, "modified_ns": 0, "steady_since": timezone.now(), "problem": problem}
    with suppress(InputError), transaction.atomic():
        if lock(dataset).arrivals.get_or_create(name=_WHOLE_FOLDER, defaults=first)[1]:
            log.warning("The inbox folder of dataset %s cannot be used: %s", dataset.pk, error)


def _tell_of_problems(dataset: Dataset) -> None:
    """Only of those that last: a file is often empty, or has two names, while it is written."""
    untold = dataset.arrivals.filter(problem_told=False, taken_at=None)
    lasting = untold.filter(steady_since__lt=timezone.now() - RETRY).select_related("job")
    if not (troubled := [arrival for arrival in lasting if arrival.trouble]):
        return
    with transaction.atomic():
        lines = [
            f"{each.subfolder and f'{each.subfolder}/'}{each}: {each.trouble}".removeprefix(": ")
            for each in troubled
            if untold.filter(pk=each.pk).update(problem_told=True)
        ]
        if lines:
            link = mail.absolute(dataset.get_absolute_url())
            subject = f'The inbox of "{dataset}" needs attention'
            mail.mail_team(dataset.team, subject, "\n\n".join([*lines, link]))
