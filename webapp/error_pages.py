"""The pages for errors that no view has answered. Each says what happened, and has a way on."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from engine.facade.basics import InputError
from webapp.files.errors import StorageError
from webapp.navigation import nearest_page, page_above, page_behind
from webapp.teams.signed_out import needs_sign_in, to_sign_in

_NOUNS = {
    "campaigns": "campaign",
    "clients": "client",
    "datasets": "dataset",
    "do-not-contact": "name",
    "drafts": "preview",
    "invitations": "invitation",
    "jobs": "work",
    "members": "member",
    "runs": "run",
    "share-links": "share link",
    "tokens": "token",
    "topics": "topic",
}


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Another team's things look like deleted ones. A bare `Http404` is about a part of a thing."""
    word, route = request.path.split("/")[1], request.resolver_match
    noun = _NOUNS.get(word) if route and "pk" in route.kwargs and exception.args else None
    way_on = nearest_page(f"/{word}/") if noun else page_above(request.path)
    return render(request, "404.html", {"noun": noun, "way_on": way_on}, status=404)


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """A browser that has lost its cookies has lost its sign-in too, which is the thing to mend."""
    if needs_sign_in(request):
        return to_sign_in(request)
    return render(request, "403_csrf.html", {"way_on": page_behind(request)}, status=403)


class ExplainRefusals(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """An operation may refuse where its view expects no refusal, if another tab came first."""
        if not isinstance(error, InputError) or isinstance(error, StorageError):
            return None
        context = {"message": error, "way_on": page_behind(request)}
        return render(request, "refused.html", context, status=409)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.status_code == 405 and not response.content:
            context = {"way_on": nearest_page(request.path)}
            response.content = render(request, "405.html", context).content
        return response
