"""PostgreSQL cannot hold a NUL character, which a user's file may put in any name or message."""

import json
import re
from collections.abc import Callable
from typing import Any

from psycopg.types.json import Jsonb

_IN_JSON = re.compile(r"(?<!\\)((?:\\\\)*)\\u0000")


def replace_nul(connection: Any, **_: Any) -> None:
    """Have a new connection send the replacement character instead, in text and in JSON."""
    if connection.vendor == "postgresql" and _execute not in connection.execute_wrappers:
        # First, since a wrapper that is in force for a while takes the last one away.
        connection.execute_wrappers.insert(0, _execute)


def text_without_nul(text: str) -> str:
    return text.replace("\0", "\ufffd")


def json_without_nul(text: str) -> str:
    return _IN_JSON.sub(r"\1\\ufffd", text) if "\\u0000" in text else text


def _execute(execute: Callable[..., Any], sql: str, values: Any, many: bool, context: Any) -> Any:
    return execute(sql, _storable(values), many, context)


def _storable(value: Any) -> Any:
    if isinstance(value, str) and "\0" in value:
        return text_without_nul(value)
    if isinstance(value, Jsonb):
        dumps = value.dumps or json.dumps
        return Jsonb(value.obj, lambda obj: json_without_nul(str(dumps(obj))))
    if type(value) in (list, tuple):
        return type(value)(map(_storable, value))
    return value
