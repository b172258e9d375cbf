"""The web server. As a program, it serves on a socket that `start` has already bound."""

import errno
import signal
import socket
import sys
from typing import Any

import waitress
from django.conf import settings
from django.core.management import CommandError
from django.urls import reverse

from webapp.wsgi import application  # isort: split

from webapp.teams.operations import invite_first_user

HOST = "127.0.0.1"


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


def serve(listener: socket.socket) -> None:
    # On SystemExit, waitress lets the requests under way finish.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    waitress.serve(
        application,
        sockets=[listener],
        threads=8,
        ident="Seedwise",
        **_proxy_options(),
    )


def _proxy_options() -> dict[str, Any]:
    """Forwarded headers from anyone else are dropped, as are all but the last forwarded address."""
    if not settings.TRUSTED_PROXY:
        return {}
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    return {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": headers}


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
