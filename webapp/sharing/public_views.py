"""What a share link shows. It is the same for everyone, so no page here is given the request."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from webapp.packs.contents import roster_pack
from webapp.packs.files import download
from webapp.packs.pack import Pack
from webapp.packs.report import report_of
from webapp.sharing.models import ShareLink
from webapp.sharing.operations import open_link

View = Callable[..., HttpResponse]

_UNLISTED = {"Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex, nofollow, noarchive"}


def _by_link(view: View) -> View:
    """Give `view` the link that the address names, and the pack that the link allows."""

    @csrf_exempt  # It only reads.
    @login_not_required
    @never_cache
    @require_safe
    @wraps(view)
    def opened(request: HttpRequest, token: str, **options: Any) -> HttpResponse:
        if link := open_link(token):
            pack = roster_pack(link.campaign, fees=link.shows_fees, notes=link.shows_notes)
            response = view(link, pack, **options)
        else:  # One that never existed looks like one that has expired or been revoked.
            response = HttpResponse(render_to_string("sharing/gone.html"), status=404)
        for name, value in _UNLISTED.items():
            response[name] = value
        return response

    return opened


@_by_link
def page(link: ShareLink, pack: Pack) -> HttpResponse:
    context = report_of(pack) | {"expires_at": link.expires_at}
    return HttpResponse(render_to_string("sharing/shared.html", context))


@_by_link
def file(link: ShareLink, pack: Pack, format: str) -> HttpResponse:
    return download(pack, format)
