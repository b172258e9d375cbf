"""The campaign form's filters, as rows of a column, a test and a value."""

from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from django import forms
from django.core.validators import ProhibitNullCharactersValidator

from engine.facade.basics import InputError
from engine.facade.questions import FILTER_TESTS, MOST_FILTERS, Filter
from webapp.datasets.models import Dataset
from webapp.datasets.networks import network_at_hand

_PARTS = ("column", "test", "value")
_SPARE_ROWS = 2
"""Enough for a range. Without a script, more come each time that the form is opened."""


class FilterRows(forms.Widget):
    template_name = "campaigns/filter_rows.html"
    use_fieldset = True

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, str]]:
        columns = ([text.strip() for text in data.getlist(f"{name}_{part}")] for part in _PARTS)
        rows = [dict(zip(_PARTS, row, strict=True)) for row in zip_longest(*columns, fillvalue="")]
        return [row for row in rows if row["column"] or row["value"]]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows = list(value or [])
        spare = min(_SPARE_ROWS if rows else _SPARE_ROWS + 1, MOST_FILTERS - len(rows))
        return {"name": name, "rows": rows + [{}] * spare, "tests": FILTER_TESTS}


class FiltersField(forms.Field):
    """Its cleaned value is that of `Conditions.filters`."""

    widget = FilterRows

    def clean(self, value: list[dict[str, str]]) -> list[dict[str, str]]:
        if len(value) > MOST_FILTERS:
            raise forms.ValidationError(f"Keep to {MOST_FILTERS} filters or fewer.")
        ProhibitNullCharactersValidator()("".join(text for row in value for text in row.values()))
        try:
            return [asdict(Filter(**row)) for row in value]
        except InputError as error:
            raise forms.ValidationError(str(error)) from error


def columns_of(network: Dataset, may_open: bool) -> list[str]:
    """Those of its accounts, or none if a page can't tell.

    The report of an older import does not name them. With `may_open`, its stored network does.
    """
    if (version := network.good_version()) is None:
        return []
    if "account_columns" in version.report or not may_open:
        return list(version.report.get("account_columns", []))
    stored = version.stored_networks.first()
    opened = stored and network_at_hand(stored)
    return list(opened.accounts.table.column_names) if opened else []
