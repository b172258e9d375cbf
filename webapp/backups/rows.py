"""Rows as lines of JSON that suit any database: a table's heading, and then a list for each row.

Django's own fixtures round times to the millisecond, and know only the latest models.
"""

import json
import re
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import IO, Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Model

from webapp.backups.schema import Tables
from webapp.files.orphans import file_columns

LEFT_OUT = ("teams.invitation", "teams.resetlink", "teams.letter")
"""These are used once. A link that was spent since would work again, and a letter go again."""

_ROWS_AT_ONCE = 20  # A result can take megabytes.
_NUL = re.compile(rb"(?<!\\)((?:\\\\)*)\\u0000")


@contextmanager
def snapshot() -> Iterator[None]:
    """All reads see the database as it was at the first, and hold up no writer."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield


def dump(tables: Tables, file: IO[bytes]) -> None:
    for label, model in tables.items():
        if label not in LEFT_OUT:
            columns = [field.attname for field in model._meta.fields]
            file.write(_line({"table": label, "columns": columns}))
            found = model._base_manager.order_by("pk").values_list(*columns)
            file.writelines(map(_line, found.iterator(_ROWS_AT_ONCE)))


def files_named(tables: Tables) -> dict[str, str]:
    """The stored files that rows refer to, each with its SHA-256 if the row knows it."""
    return {
        row[column]: row.get("digest", "")
        for model in tables.values()
        for column in file_columns(model)
        for row in model._base_manager.values().iterator()
    }


@transaction.atomic
def load(tables: Tables, file: IO[bytes]) -> None:
    """Foreign keys are checked at the commit, so the order of the tables does not matter."""
    for model in tables.values():
        model._base_manager.all().delete()  # A migration may have made rows.
        for field in model._meta.fields:  # These models are copies, made for the occasion.
            vars(field).update(auto_now=False, auto_now_add=False)
    for (model, _), batch in groupby(enumerate(_objects(tables, file)), key=_batch_of):
        model._base_manager.bulk_create(each for _, each in batch)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _line(value: Any) -> bytes:
    return json.dumps(value, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _as_text(value: Any) -> str:
    """In the form that the column's `to_python` reads."""
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _objects(tables: Tables, file: IO[bytes]) -> Iterator[Model]:
    for line in file:
        if connection.vendor == "postgresql":  # It cannot store a NUL character, as SQLite can.
            line = _NUL.sub(rb"\1\\ufffd", line)
        if isinstance(values := json.loads(line), dict):
            model = tables[values["table"]]
            known = {field.attname: field for field in model._meta.fields}
            fields = [known[column] for column in values["columns"]]
        else:
            pairs = zip(fields, values, strict=True)
            yield model(**{field.attname: field.to_python(value) for field, value in pairs})


def _batch_of(numbered: tuple[int, Model]) -> tuple[type[Model], int]:
    return type(numbered[1]), numbered[0] // _ROWS_AT_ONCE
