"""What a killed process leaves in the storage."""

from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from webapp.datasets import upkeep
from webapp.files.store import store

LEFT = {"uploads/0a/links.csv", "uploads/0b/.0c.partial", "networks/0d"}


def stored():
    return {name for top in ("uploads", "networks", "other") for name, _ in store.listing(top)}


def clean_up_in(monkeypatch, days, database_age=9):
    now = timezone.now()
    migrations = MigrationRecorder(connection).migration_qs
    migrations.update(applied=now - timedelta(days=database_age))
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: now + timedelta(days=days))
        upkeep.clean_up()


def test_old_files_that_no_row_names_go_and_all_others_stay(either_place, owner, monkeypatch):
    owner.upload()
    store.save("other/notes.txt", ContentFile(b"not ours"))
    needed = stored()
    for name in LEFT:
        store.save(name, ContentFile(b"left"))

    clean_up_in(monkeypatch, days=0.9)  # They may be about to get their rows.
    assert stored() == needed | LEFT
    clean_up_in(monkeypatch, days=2, database_age=-1)  # They are some other database's.
    assert stored() == needed | LEFT
    clean_up_in(monkeypatch, days=2)
    assert stored() == needed


def test_a_file_has_its_name_only_once_it_is_whole(settings):
    class Broken(ContentFile):
        def chunks(self):
            yield b"half"
            assert not store.exists("uploads/0a/links.csv")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        store.save("uploads/0a/links.csv", Broken(b""))
    assert not stored()
