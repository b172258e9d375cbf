"""What every form shares."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from engine.errors import InputError


class Renderer(TemplatesSetting):
    field_template_name = "forms/field.html"


def submitted(request: HttpRequest) -> tuple[Any, Any]:
    """A form's data and files: those that were posted, or none for a form shown afresh."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def show_error(form: forms.BaseForm, error: InputError) -> None:
    """Put an operation's refusal beside the field that it names, or else above the form."""
    form.add_error(error.field if error.field in form.fields else None, str(error))
