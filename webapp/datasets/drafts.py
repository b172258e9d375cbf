"""From uploaded files, by way of the preview, to a dataset."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from django.core.files import File
from django.db import transaction

from engine.facade.basics import InputError
from webapp.datasets.files import drop_unused, keep_all
from webapp.datasets.guessing import guess_kind, guess_settings, has_reactions
from webapp.datasets.models import Change, Dataset, Draft, Kind, Upload, Version
from webapp.datasets.operations import (
    Material,
    add_version,
    delete_dataset,
    lock,
    make_network,
    name_from,
    set_table,
)
from webapp.datasets.reading import Reading
from webapp.teams.models import Team


def start_draft(team: Team, kind: str, files: Sequence[File]) -> Draft:
    """Keep new files. `kind` is what the user took them for, which their content may overrule."""
    uploads = keep_all(files)
    draft = Draft(team=team, kind=guess_kind(uploads[0], kind), name=name_from(uploads[0]))
    guess_settings(draft, uploads)
    networks = Dataset.objects.filter(team=team, kind=Kind.NETWORK, generated=False)
    if kind == draft.kind == Kind.POSTS and networks.exists():
        draft.as_both = False  # These posts are likely meant for a network that is already here.
    with transaction.atomic():
        Material(uploads, draft.how).save_as(draft)
    return draft


def start_over(dataset: Dataset, files: Sequence[File]) -> Draft:
    """Preview other files for a dataset of which nothing could be read, with fresh guesses."""
    draft, failed = start_draft(dataset.team, dataset.kind, files), dataset.newest_version()
    if dataset.name not in map(name_from, failed.uploads.all()):  # The user chose it.
        draft.name = dataset.name
    for earlier in dataset.drafts.filter(imported=False):
        discard(earlier)
    draft.dataset, draft.newest_then = dataset, failed.number
    draft.accounts_table = failed.accounts_table
    draft.as_both = draft.as_both and draft.may_be_both
    draft.save()
    return draft


def reopen(version: Version) -> Draft:
    """Put a version's files back in the preview."""
    dataset, good = version.dataset, version.dataset.good_version()
    if not version.kept or (good and good.number > version.number):
        version = good or dataset.newest_version()  # The page was out of date.
    draft = Draft(team=dataset.team, kind=dataset.kind, name=dataset.name, dataset=dataset)
    draft.newest_then, material = dataset.newest_version().number, Material.of(version)
    if good and version.change == Change.APPEND:  # Until its import, it has only its own files.
        material = replace(material, uploads=[*good.uploads.all(), *material.uploads])
    for earlier in dataset.drafts.filter(imported=False):
        discard(earlier)
    with transaction.atomic():
        material.save_as(draft)
    return draft


def save_settings(draft: Draft) -> None:
    # The preview's last refresh may arrive after the import, and must not undo its mark.
    draft.save(update_fields=["kind", "name", "reading", "as_both", "touched_at"])


def add_files(draft: Draft, files: Sequence[File]) -> None:
    earlier = list(draft.uploads.all())
    draft.uploads.add(*keep_all(files))
    is_open = draft.kind == Kind.POSTS and draft.may_be_both and not draft.as_both
    if is_open and not has_reactions(earlier) and has_reactions(list(draft.uploads.all())):
        draft.as_both = True  # These are the posts or the comments that the others lacked.
        save_settings(draft)


def set_accounts_table(draft: Draft, upload: Upload | None) -> None:
    former, draft.accounts_table = draft.accounts_table, upload
    with transaction.atomic():
        draft.save(update_fields=["accounts_table"])
        if upload:
            remove_file(draft, upload)
    drop_unused([former])


def use_as_accounts_table(draft: Draft, network: Dataset) -> None:
    """Its file describes the accounts of a network that is here already."""
    with transaction.atomic():
        set_table(network, draft.uploads.all()[0])
        discard(draft)


def remove_file(draft: Draft, upload: Upload) -> None:
    draft.uploads.remove(upload)
    if draft.name == name_from(upload) and not draft.dataset:
        draft.name = name_from(draft.uploads.all()[0])
        save_settings(draft)
    drop_unused([upload])


def discard(draft: Draft) -> None:
    material = Material.of(draft)
    draft.delete()
    drop_unused([*material.uploads, material.accounts_table])


def import_draft(draft: Draft) -> Dataset:
    """Start the import. Asking twice imports once."""
    with transaction.atomic():
        draft = Draft.objects.select_for_update().get(pk=draft.pk)
        if draft.dataset and draft.imported:
            return draft.dataset
        earlier, material = draft.dataset, Material.of(draft)
        if earlier and _is_overtaken(draft, lock(earlier)):
            raise InputError(
                "New data came while the preview was open, and importing the older files would "
                "have undone it. Nothing was changed. Change how it is read once more."
            )
        dataset = _import(draft, material)
        draft.dataset, draft.imported, draft.accounts_table = dataset, True, None
        Material([], material.reading).save_as(draft)
        if earlier and earlier != dataset and not earlier.usable_version():
            with suppress(InputError):  # It was only ever a failed try at the wrong kind.
                delete_dataset(earlier)
    drop_unused([material.accounts_table])
    return dataset


def _is_overtaken(draft: Draft, dataset: Dataset) -> bool:
    if draft.follows_posts or draft.kind != dataset.kind or draft.newest_then is None:
        return False
    usable = dataset.usable_version()
    return usable is not None and usable.number > draft.newest_then


def _import(draft: Draft, material: Material) -> Dataset:
    # Campaigns and topics rely on a dataset's kind, so another kind is another dataset.
    dataset = draft.dataset
    if dataset is None or dataset.kind != draft.kind:
        dataset = Dataset(team=draft.team, kind=draft.kind)
    dataset.name = draft.name
    if dataset.pk:
        dataset.save(update_fields=["name"])
    is_network = dataset.kind == Kind.NETWORK
    add_version(dataset, material if is_network else replace(material, accounts_table=None))
    if draft.as_both and is_network:
        name = f"{draft.name[:190]} (posts)"
        posts_too = Dataset(team=draft.team, kind=Kind.POSTS, name=name, twin_of=dataset)
        how = Reading(skip_bad_rows=material.reading.skip_bad_rows, encoding=draft.how.encoding)
        add_version(posts_too, Material(material.uploads, how))
    elif draft.as_both and not dataset.networks.exists():
        make_network(dataset, material)
    return dataset
