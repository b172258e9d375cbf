from typing import Any

from django import forms

from engine.request import ALGORITHMS, MODELS, MOST_DELTA
from webapp.campaigns.models import Campaign
from webapp.datasets.forms import DatasetChoice, RuleFields
from webapp.datasets.models import Dataset, Kind
from webapp.datasets.reading import RULES
from webapp.topics.models import Topic

_MODEL_HINTS = {
    "ic": "each contact gets one chance to persuade",
    "lt": "people act once enough of their contacts have",
}


class CampaignForm(RuleFields):
    """Turns text into values. The engine judges their ranges, so its messages are the only ones."""

    name = forms.CharField(label="Name (optional)", max_length=200, required=False)
    network = DatasetChoice(None, empty_label=None)
    topic: "forms.ModelChoiceField[Topic]" = forms.ModelChoiceField(
        None, label="Who you want to reach", empty_label="Everyone in the network", required=False
    )
    k = forms.IntegerField(label="Accounts to recruit (k)", max_value=2**31 - 1)
    model = forms.ChoiceField(
        label="How the message spreads",
        choices=[(key, f"{name}: {_MODEL_HINTS[key]}") for key, name in MODELS.items()],
        widget=forms.RadioSelect,
    )
    algorithm = forms.ChoiceField(
        help_text="Both give the same guarantee. D-SSA usually needs fewer samples.",
        choices=ALGORITHMS.items(),
    )
    epsilon = forms.FloatField(
        label="Epsilon (ε)",
        help_text="The slack in the guarantee. Halving it takes about four times the samples.",
    )
    delta = forms.FloatField(
        label="Delta (δ)",
        help_text=f"The risk that the guarantee fails, at most {MOST_DELTA}. "
        "Left empty, it is 1 / the number of accounts.",
        required=False,
    )
    random_seed = forms.IntegerField(
        help_text="The same number gives the same result. Left empty, each run draws its own.",
        required=False,
    )

    ADVANCED = ("algorithm", "epsilon", "delta", "random_seed")

    def __init__(
        self, data: Any, files: Any, campaign: Campaign, suggested: dict[str, Any]
    ) -> None:
        super().__init__(data, files, initial=forms.model_to_dict(campaign) | suggested)
        self._campaign = campaign
        if campaign.pk and campaign.name == campaign.default_name():
            self.initial["name"] = ""  # so that it follows the network and the topic
        self.networks = Dataset.objects.filter(team=campaign.team, kind=Kind.NETWORK)
        self.show_rule(campaign.probabilities)
        fields: dict[str, Any] = self.fields
        fields["network"].queryset = self.networks
        fields["topic"].queryset = Topic.objects.filter(team=campaign.team)
        fields["probabilities"].choices = [("", "As set for the network"), *RULES.items()]

    def campaign(self) -> Campaign:
        """The campaign with this form's values, not yet saved."""
        for name in ("name", "network", "topic", "k", "model", *self.ADVANCED):
            setattr(self._campaign, name, self.cleaned_data[name])
        self._campaign.probabilities = self.rule()
        return self._campaign

    def advanced_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.ADVANCED]

    def has_advanced_errors(self) -> bool:
        return any(name in self.errors for name in self.ADVANCED)
