"""The public address and the mail server, as the environment gives them.

The settings import this module, so it imports nothing of Django's.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from email.utils import parseaddr
from ipaddress import IPv6Address
from urllib.parse import SplitResult, urlsplit

import idna

_WEB_PORTS = {"http": 80, "https": 443}
MAIL_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class MailServer:
    host: str = ""
    port: int = 25
    scheme: str = "smtp"
    user: str = ""
    password: str = field(default="", repr=False)
    sender: str = "Seedwise <seedwise@localhost>"


def public_url(environment: Mapping[str, str]) -> str:
    given = environment.get("SEEDWISE_URL", "").strip()
    if not given:
        return ""
    url = _server_url(given)
    host = url and _as_browsers_send(url.hostname or "")
    if url is None or not host or url.scheme not in _WEB_PORTS:
        raise SystemExit(
            "SEEDWISE_URL must be the address at which people open Seedwise, with no path, "
            "such as https://seedwise.example.com"
        )
    port = "" if url.port in (None, _WEB_PORTS[url.scheme]) else f":{url.port}"
    return f"{url.scheme}://{host}{port}"


def host_of(address: str) -> str:
    """As Django's list of allowed hosts needs it, with brackets around an IPv6 address."""
    return re.sub(r":\d+$", "", urlsplit(address).netloc)


def _as_browsers_send(host: str) -> str:
    """Empty if it is no host's name."""
    try:
        if ":" in host:
            return f"[{IPv6Address(host)}]"
        return (host if host.isascii() else idna.encode(host, uts46=True).decode()).rstrip(".")
    except ValueError:
        return ""


def mail_server(environment: Mapping[str, str]) -> MailServer:
    given = environment.get("SEEDWISE_MAIL_SERVER", "").strip()
    if not given:
        return MailServer()
    url = _server_url(given)
    if url is None or url.scheme not in MAIL_PORTS:
        raise SystemExit(
            "SEEDWISE_MAIL_SERVER must look like smtp+starttls://mail.example.com:587. "
            "It may also begin with smtps:// (TLS) or smtp:// (not encrypted). "
            "A user and password go in SEEDWISE_MAIL_USER and SEEDWISE_MAIL_PASSWORD."
        )
    user = environment.get("SEEDWISE_MAIL_USER", "").strip()
    password = environment.get("SEEDWISE_MAIL_PASSWORD", "")
    if bool(user) != bool(password):
        raise SystemExit("Set both SEEDWISE_MAIL_USER and SEEDWISE_MAIL_PASSWORD, or neither.")
    if password and url.scheme == "smtp" and url.hostname not in THIS_MACHINE:
        raise SystemExit(
            "smtp:// would send SEEDWISE_MAIL_PASSWORD unencrypted. "
            "Begin SEEDWISE_MAIL_SERVER with smtp+starttls:// or smtps:// instead."
        )
    sender = environment.get("SEEDWISE_MAIL_FROM", "").strip() or user
    if "@" not in parseaddr(sender)[1]:
        raise SystemExit(
            "Set SEEDWISE_MAIL_FROM to the address that mail comes from, "
            "such as seedwise@example.com"
        )
    port = url.port or MAIL_PORTS[url.scheme]
    return MailServer(url.hostname or "", port, url.scheme, user, password, sender)


def _server_url(text: str) -> SplitResult | None:
    """The parts of an address that has a scheme, a host, perhaps a port, and nothing else."""
    try:
        url = urlsplit(text)
        named = url.hostname and url.port != 0 and " " not in url.netloc
    except ValueError:
        return None
    more = url.path.strip("/") or url.query or url.fragment or "@" in url.netloc
    return url if named and not more else None
