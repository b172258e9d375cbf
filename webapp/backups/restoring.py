"""Restoring a backup where there is no data yet."""

from contextlib import ExitStack
from zipfile import ZipFile

from django.core.files import File
from django.core.management import call_command
from django.db import connection

from engine.facade.basics import InputError
from webapp.backups import rows, schema
from webapp.backups.archive import FILES, ROWS, Manifest
from webapp.files.store import FOLDERS, store
from webapp.jobs import health, sweeper


def restore(archive: ZipFile, manifest: Manifest) -> None:
    """Load the rows into tables of the shape that they had, and then migrate those forward."""
    _require_nobody()
    _require_no_data()
    schema.start_over(manifest.migrations)
    with ExitStack() as undo:
        for name in manifest.files:
            with archive.open(FILES + name) as content:
                undo.callback(store.delete, store.save(name, File(content)))
        with archive.open(ROWS) as lines:
            rows.load(schema.tables_after(manifest.migrations), lines)
        undo.pop_all()
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    sweeper.release_running()


def _require_nobody() -> None:
    if health.check()["worker"] or _database_is_in_use():
        raise InputError(
            "Seedwise is running, or another program has its database open. "
            "Stop the web server, the workers and the scheduler, and try again."
        )


def _database_is_in_use() -> bool:
    if connection.vendor != "postgresql":
        return False
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() "
            "AND pid <> pg_backend_pid() AND backend_type = 'client backend'"
        )
        return cursor.fetchone() is not None


def _require_no_data() -> None:
    """All data is some team's. A Seedwise that was started but never set up has none."""
    present = schema.applied()
    teams = schema.are_known(present) and schema.tables_after(present).get("teams.team")
    if not schema.are_known(present) or (teams and teams._base_manager.exists()):
        raise InputError(
            "There is data here already, and a restore never overwrites any. "
            "Set SEEDWISE_HOME to a new folder, or DATABASE_URL to an empty database."
        )
    if any(next(store.listing(folder), None) for folder in FOLDERS):
        raise InputError(
            "There are stored files here already, and a restore never overwrites any. "
            "Set SEEDWISE_HOME to a new folder, or SEEDWISE_BUCKET to an unused prefix."
        )
