"""The data folder, database, broker, proxy and limits, as the environment gives them.

The settings import this module. A bad value ends the program with a message that says how to
mend it, and never repeats an address, which may hold a password.
"""

import ipaddress
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from platformdirs import user_data_path

from engine.facade.basics import InputError, describe_size, parse_size

# A server that is away, or a lock that is never let go, must give an error rather than a hang.
_POSTGRES_OPTIONS = {
    "connect_timeout": 10,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
    "options": "-c lock_timeout=30s",
}


def data_folder(environment: Mapping[str, str], checkout: Path | None) -> Path:
    usual = checkout / "data" if checkout else user_data_path("seedwise")
    return Path(environment.get("SEEDWISE_HOME") or usual).expanduser().resolve()


def database(environment: Mapping[str, str], folder: Path) -> dict[str, Any]:
    if given := environment.get("DATABASE_URL", "").strip():
        return _postgres(given)
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "seedwise.sqlite3",
        # Pages and workers write at once: readers must not wait, and writers must queue.
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
        },
    }


def _postgres(url: str) -> dict[str, Any]:
    try:
        # Each request and task connects afresh. So a restart of the server costs neither, and a
        # frozen server meets connect_timeout, where a query on a kept connection would hang.
        parsed = dict[str, Any](dj_database_url.parse(url, conn_max_age=0))
    except ValueError:
        parsed = {}
    options = parsed.get("OPTIONS", {})
    # Without a host, the driver would try whatever server is on this machine.
    named = parsed.get("NAME") and (parsed.get("HOST") or options.get("host"))
    if not named or parsed["ENGINE"] != "django.db.backends.postgresql":
        raise SystemExit(
            "DATABASE_URL must name a PostgreSQL server and a database, such as "
            "postgres://seedwise:PASSWORD@db.example.com:5432/seedwise. Percent-encode signs such "
            "as / and # in the password. Unset it to use SQLite in the data folder."
        )
    return parsed | {"OPTIONS": _POSTGRES_OPTIONS | options}


def broker_url(environment: Mapping[str, str]) -> str:
    given = environment.get("REDIS_URL", "").strip()
    if given and not _names_a_broker(given):
        raise SystemExit(
            "REDIS_URL must name a Redis server, such as redis://:PASSWORD@redis.example.com:6379/0"
            ". It may also begin with rediss:// (TLS), or be redis+socket:///path/to/socket."
        )
    if given.startswith("rediss:") and "ssl_cert_reqs=" not in given:
        # Celery would otherwise accept any certificate.
        return f"{given}{'&' if '?' in given else '?'}ssl_cert_reqs=required"
    return given


def _names_a_broker(text: str) -> bool:
    try:
        url = urlsplit(text)
        if url.scheme == "redis+socket":
            return not url.netloc and len(url.path) > 1
        numbered = (url.path.strip("/") or "0").isdecimal()
        return (
            url.scheme in ("redis", "rediss") and bool(url.hostname) and url.port != 0 and numbered
        )
    except ValueError:
        return False


def trusted_proxy(environment: Mapping[str, str]) -> str:
    given = environment.get("SEEDWISE_TRUSTED_PROXY", "").strip()
    if given in ("", "*"):
        return given
    try:
        return str(ipaddress.ip_address(given))
    except ValueError:
        raise SystemExit(
            "SEEDWISE_TRUSTED_PROXY must be the one IP address from which the proxy connects, "
            "such as 127.0.0.1, or * if nothing but the proxy can reach Seedwise's port."
        ) from None


def size(environment: Mapping[str, str], name: str, usual: str = "", least: int = 1) -> int:
    """In bytes; 0 if there is neither a given nor a usual size."""
    if not (given := environment.get(name, "").strip() or usual):
        return 0
    with suppress(InputError):
        if (found := parse_size(given)) >= least:
            return found
    rule = f" of {describe_size(least)} or more," if least > 1 else ""
    raise SystemExit(f'{name} is "{given}", but it must be a size{rule} such as 500MB or 4GB.')


def whole_number(environment: Mapping[str, str], name: str, usual: int) -> int:
    given = environment.get(name, "").strip() or str(usual)
    if not given.isdecimal() or int(given) < 1:
        raise SystemExit(f'{name} is "{given}", but it must be a whole number, such as {usual}.')
    return int(given)
