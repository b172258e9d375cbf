"""The preview page, and the changes that are made on it."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from engine.facade.basics import InputError
from webapp.datasets import drafts
from webapp.datasets.files import keep
from webapp.datasets.forms import FilesForm
from webapp.datasets.models import Dataset, Draft, Kind
from webapp.datasets.previews import preview_of
from webapp.datasets.reading_form import ReadingForm
from webapp.forms import go_to, submitted
from webapp.navigation import post_only
from webapp.teams.access import for_editors, owned_or_404


@for_editors
@never_cache
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    """Takes either the settings, with the `action` of the button pressed, or further files."""
    draft = owned_or_404(request, Draft, pk)
    if draft.imported:
        return go_to(request, draft.dataset)
    networks = Dataset.objects.filter(team=draft.team, kind=Kind.NETWORK).order_by(
        "generated", "-pk"
    )
    if request.POST.get("action") == "accounts":
        return _describe(request, draft, {str(each.pk): each for each in networks})
    action, has_settings = request.POST.get("action"), "kind" in request.POST
    if has_settings:
        if not ReadingForm(request.POST, draft).apply():
            action = None  # The user has not yet seen the files read as they now are.
        drafts.save_settings(draft)

    data, uploaded = (None, None) if has_settings else submitted(request)
    shown = preview_of(draft)
    is_log = bool(shown.network and shown.network.time_column is not None)
    files = FilesForm(data, uploaded, kind=draft.kind, adding_to=draft, is_log=is_log)
    if files.is_valid():
        drafts.add_files(draft, files.cleaned_data.get("more", []))
        if table := files.cleaned_data.get("accounts"):
            drafts.set_accounts_table(draft, keep(table))
        return go_to(request, draft)

    insists = action == "import-anyway" and not shown.is_certain_to_fail
    if insists or (action == "import" and not shown.problem):
        return _import(request, draft)
    form = ReadingForm(None, draft)
    form.offer(shown)
    context = {"draft": draft, "preview": shown, "form": form, "files": files, "networks": networks}
    return render(request, "datasets/preview.html", context)


@post_only
def change_file(request: HttpRequest, pk: int) -> HttpResponse:
    """Remove one of the draft's files, or take it as the accounts table."""
    draft = owned_or_404(request, Draft.objects.filter(imported=False), pk)
    uploads = {str(upload.pk): upload for upload in draft.uploads.all()}
    remove, as_table = request.POST.get("remove"), request.POST.get("accounts")
    if remove == str(draft.accounts_table_id):
        drafts.set_accounts_table(draft, None)
    elif len(uploads) > 1 and remove in uploads:
        drafts.remove_file(draft, uploads[remove])
    elif len(uploads) > 1 and as_table in uploads:
        drafts.set_accounts_table(draft, uploads[as_table])
    elif remove or as_table:
        raise Http404
    return redirect(draft)


@post_only
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    draft = owned_or_404(request, Draft, pk)
    drafts.discard(draft)
    return redirect(draft.dataset or "datasets")


def _describe(request: HttpRequest, draft: Draft, networks: dict[str, Dataset]) -> HttpResponse:
    if not (network := networks.get(request.POST.get("describes", ""))):
        raise Http404
    try:
        drafts.use_as_accounts_table(draft, network)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(draft)
    return redirect(network)


def _import(request: HttpRequest, draft: Draft) -> HttpResponse:
    try:
        return redirect(drafts.import_draft(draft))
    except InputError as error:
        messages.error(request, str(error))
        drafts.discard(draft)
        return redirect(draft.dataset or "datasets")
