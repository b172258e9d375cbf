"""The web server. As a program, it serves on a socket that `start` has already bound."""

import errno
import math
import signal
import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from ipaddress import ip_address
from time import monotonic
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import waitress
from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError, connection
from django.urls import reverse
from waitress import wasyncore

from webapp.wsgi import application  # isort: split

from webapp.cli.processes import FINISHING_SECONDS
from webapp.teams.operations import invite_first_user

HOST = "127.0.0.1"
_POLL_SECONDS = 0.25
_UNKNOWN_ADDRESS = "0.0.0.0"


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"The port is {port}, but it must be from 0 to 65535.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno not in (errno.EADDRINUSE, errno.EACCES):
            raise CommandError(f"Seedwise cannot listen on {host}: {error.strerror}") from error
        trouble = "is already in use" if error.errno == errno.EADDRINUSE else "cannot be used"
        other = port + 1 if 1024 <= port < 65535 else 8000
        raise CommandError(
            f"Port {port} {trouble}. Choose another, such as: --port {other}"
        ) from error


def local_address(listener: socket.socket) -> str:
    return f"http://{HOST}:{listener.getsockname()[1]}"


def welcome(address: str) -> str:
    """Where to go. While nobody has an account, that is a new set-up link."""
    if token := invite_first_user():
        link = address + reverse("join", args=[token])
        return f"\nOpen this link to make your account. It works once:\n\n    {link}\n\n"
    return f"\nSeedwise is ready:\n\n    {address}/\n\n"


def serve(listener: socket.socket, app: WSGIApplication = application) -> None:
    """On SIGTERM it takes no new connection, and lets the requests under way finish."""
    sockets: dict[int, Any] = {}
    server: Any = waitress.create_server(
        _with_client_address(app),
        sockets,
        sockets=[listener],
        threads=8,
        ident="Seedwise",
        **_proxy_options(),
    )
    deadline = math.inf

    def stop(*_: object) -> None:
        nonlocal deadline
        deadline, server.accepting = min(deadline, monotonic() + FINISHING_SECONDS), False

    for each in (signal.SIGTERM, signal.SIGINT):
        signal.signal(each, stop)
    _keep_sqlite_open()
    # Waitress's own loop would stop receiving and sending at once, and wait only five seconds.
    while server.accepting or (_is_busy(server) and monotonic() < deadline):
        wasyncore.loop(_POLL_SECONDS, use_poll=True, map=sockets, count=1)


def _is_busy(server: Any) -> bool:
    channels = list(server.active_channels.values())
    return any(each.request or each.requests or each.total_outbufs_len for each in channels)


def _keep_sqlite_open() -> None:
    """SQLite's first connection makes a small file, so on a full disk no read could open it."""
    if connection.vendor == "sqlite":
        with suppress(DatabaseError):
            connection.introspection.table_names()


def _with_client_address(app: WSGIApplication) -> WSGIApplication:
    """Waitress takes the end of ::ffff:192.0.2.7 for a port, so all such clients would be one."""

    def mended(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Waitress has left only the last address, and only if the trusted proxy sent it.
        if forwarded := environ.get("HTTP_X_FORWARDED_FOR"):
            environ["REMOTE_ADDR"] = _address_in(forwarded.strip('" '), environ["REMOTE_ADDR"])
        return app(environ, start_response)

    return mended


def _address_in(*spellings: str) -> str:
    for spelling in spellings:
        with suppress(ValueError):
            address = ip_address(spelling.partition("%")[0])
            return str(getattr(address, "ipv4_mapped", None) or address)
    return _UNKNOWN_ADDRESS


def _proxy_options() -> dict[str, Any]:
    """Forwarded headers from anyone else are dropped, as are all but the last forwarded address."""
    if not settings.TRUSTED_PROXY:
        return {}
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    return {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": headers}


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
