"""What every form shares."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, resolve_url
from django_htmx.http import HttpResponseClientRedirect

from engine.facade.basics import InputError


class Renderer(TemplatesSetting):
    field_template_name = "forms/field.html"


def submitted(request: HttpRequest) -> tuple[Any, Any]:
    """A form's data and files: those that were posted, or none for a form shown afresh."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def show_error(form: forms.BaseForm, error: InputError) -> None:
    """Put an operation's refusal beside the field that it names, or else above the form."""
    form.add_error(error.field if error.field in form.fields else None, str(error))


def go_to(request: HttpRequest, page: Any) -> HttpResponse:
    """Send the whole window to a page, whether the browser or htmx sent the form."""
    if "HX-Request" in request.headers:
        return HttpResponseClientRedirect(resolve_url(page))
    return redirect(page)
