"""Files that no row refers to, as a killed process leaves them."""

import logging
from datetime import datetime

from django.apps import apps
from django.db import connection, models
from django.db.migrations.recorder import MigrationRecorder

from webapp.files.store import FOLDERS, store

log = logging.getLogger(__name__)


def drop_orphans(before: datetime) -> None:
    """A file is stored before its row, so only those written `before` some time can be judged.

    Files older than the database stay, or an empty database, named by mistake, would cost them all.
    """
    made = MigrationRecorder(connection).migration_qs.earliest("applied").applied
    old = {name for top in FOLDERS for name, time in store.listing(top) if made <= time < before}
    for model in apps.get_models():
        for column in file_columns(model):
            old -= set(model._default_manager.values_list(column, flat=True))
    for name in sorted(old):
        log.info("deleting %s, which nothing refers to", name)
        store.delete(name)


def file_columns(model: type[models.Model]) -> list[str]:
    return [field.name for field in model._meta.fields if isinstance(field, models.FileField)]
