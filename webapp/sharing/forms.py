from django import forms

from webapp.number_fields import WholeNumberField
from webapp.sharing.models import LONGEST_LABEL, MOST_DAYS, USUAL_DAYS


class ShareForm(forms.Form):
    label = forms.CharField(
        label="Who it is for (optional)",
        help_text="Only your team sees this. It tells your links apart.",
        max_length=LONGEST_LABEL,
        required=False,
    )
    days = WholeNumberField(
        label="Days until it expires", min_value=1, max_value=MOST_DAYS, initial=USUAL_DAYS
    )
    shows_fees = forms.BooleanField(
        label="Show fees and the budget",
        help_text="This also shows the roster's other columns, since any of them may hold a price.",
        required=False,
    )
    shows_notes = forms.BooleanField(
        label="Show your team's notes on the accounts",
        help_text="That includes notes that are written later.",
        required=False,
    )
