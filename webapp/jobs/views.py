from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django_htmx.http import HttpResponseClientRefresh

from webapp.jobs import operations
from webapp.jobs.health import check
from webapp.jobs.models import Job
from webapp.navigation import post_only
from webapp.teams.access import owned_or_404


@login_not_required
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    parts = check()
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


@never_cache
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """The part of a page that is polled. When the job ends, the whole page loads again."""
    job = owned_or_404(request, Job, pk)
    if not job.active:
        return HttpResponseClientRefresh()
    return render(request, "jobs/progress.html", {"job": job})


@post_only
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    operations.cancel(owned_or_404(request, Job, pk))
    page = request.POST.get("next", "")
    is_ours = page.startswith("/") and url_has_allowed_host_and_scheme(page, allowed_hosts=None)
    return redirect(page if is_ours else "home")
