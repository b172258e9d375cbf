"""Form fields that read numbers by the engine's one rule.

They are text boxes, since a browser's own number field drops 50,000 or reads it as 50.
"""

from typing import Any

from django import forms

from engine.facade.basics import InputError
from engine.facade.questions import as_typed, typed_number, typed_whole


class NumberField(forms.FloatField):
    widget = forms.TextInput({"inputmode": "decimal"})

    def read(self, text: str) -> float:
        return typed_number(text)

    def to_python(self, value: Any) -> Any:
        if value is None or not (text := str(self.prepare_value(value)).strip()):
            return None
        try:
            return self.read(text)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, float) else value


class WholeNumberField(NumberField):
    widget = forms.TextInput({"inputmode": "numeric"})

    def read(self, text: str) -> int:
        return typed_whole(text)


class PercentField(NumberField):
    """3 and 3% are both 3."""

    def read(self, text: str) -> float:
        return typed_number(text.removesuffix("%"))


class AmountField(NumberField):
    """A sum of money, which may be left out."""

    def __init__(self, **options: Any) -> None:
        usual: dict[str, Any] = {"required": False, "min_value": 0, "max_value": 1e15}
        super().__init__(**usual | options)
        self.error_messages["min_value"] = "Enter a number greater than or equal to 0."
        self.error_messages["max_value"] = "That sum is too large. Check its digits."

    def read(self, text: str) -> float:
        return typed_number(text, money=True) + 0.0  # which has no minus zero

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, float) and round(value, 2) == value:
            return f"{value:,.2f}".removesuffix(".00")
        return super().prepare_value(value)
