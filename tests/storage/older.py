"""The two halves of a test of a backup that an older release made. Each has its own process."""

import sqlite3
from contextlib import closing

from django.core.management import call_command
from django.db import connection

from webapp.backups import rows, schema
from webapp.jobs.models import Job
from webapp.teams.models import ApiToken, Team


def back_up_amid_writes(path):
    call_command("migrate", "jobs", "0001", verbosity=0, skip_checks=True)
    tables = schema.tables_after(schema.applied())
    team = tables["teams.team"].objects.create(name="Early\0bird")
    tables["teams.team"].objects.update(created_at="2024-01-02 03:04:05.678901+00:00")
    for state in ("running", "done"):
        tables["jobs.job"].objects.create(team=team, kind="run", state=state, attempt=1)
    dump = rows.dump

    def dump_after_a_write(*arguments):
        # With no patience, so that it fails if the backup holds up writers.
        with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=0)) as other, other:
            other.execute("UPDATE teams_team SET name = 'Too late'")
        dump(*arguments)

    rows.dump = dump_after_a_write
    call_command("backup", path)


def restore_over_empty_tables(path):
    call_command("migrate", verbosity=0, skip_checks=True)
    call_command("restore", path)
    return {
        "teams": [[team.name, str(team.created_at)] for team in Team.objects.all()],
        "jobs": list(Job.objects.order_by("pk").values_list("state", "attempt")),
        "tokens": ApiToken.objects.count(),
    }
