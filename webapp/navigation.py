"""Which addresses are pages, and which page is nearest to one that is not."""

from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlsplit

from django.http import HttpRequest
from django.urls import Resolver404, resolve, reverse
from django.views.decorators.http import require_POST

View = TypeVar("View", bound=Callable[..., Any])

_LISTED_ON = {
    "drafts": "datasets",
    "invitations": "team",
    "members": "team",
    "tokens": "account",
}
"""By the first word of a path, the route that lists such things, where it is not that word."""


def post_only(view: View) -> View:
    """For the address of a button. Unlike Django's decorator, it lets others see that."""
    guarded = require_POST(view)
    vars(guarded)["post_only"] = True
    return guarded


def nearest_page(address: str) -> str:
    """The address if it is a page. For a button's or a file's, the page of what it is about."""
    path = urlsplit(address).path
    return address if _is_page(path) else page_above(path)


def page_above(path: str) -> str:
    words = path.strip("/").split("/")
    for count in reversed(range(1, len(words))):
        if _is_page(above := f"/{'/'.join(words[:count])}/"):
            return above
    return reverse(_LISTED_ON.get(words[0], "home"))


def page_behind(request: HttpRequest) -> str:
    """The page on which a form was filled in or a link was clicked."""
    site, referrer = request.build_absolute_uri("/"), request.headers.get("Referer", "")
    if referrer.startswith(site):
        return nearest_page("/" + referrer.removeprefix(site).lstrip("/"))
    return nearest_page(request.get_full_path())


def _is_page(path: str) -> bool:
    try:
        return path.endswith("/") and not getattr(resolve(path).func, "post_only", False)
    except Resolver404:
        return False
