from typing import Any

from django import forms
from django.db.models import Q

from engine.facade.basics import CURRENCIES, InputError
from engine.facade.questions import (
    CAMPAIGN_SETTINGS,
    EFFORTS,
    MODELS,
    NO_TIMES,
    UNITS,
    Horizon,
    Request,
    as_typed,
)
from webapp.campaigns.fields import ListingFields, setting_field
from webapp.campaigns.filter_rows import FiltersField, columns_of
from webapp.campaigns.forecasts import dates
from webapp.campaigns.listings import doubtful_fee
from webapp.campaigns.models import USUAL_THRESHOLD, Campaign, Listing, Run
from webapp.clients.forms import ClientFields
from webapp.datasets.forms import DatasetChoice, RuleFields
from webapp.datasets.models import Dataset, Kind
from webapp.datasets.reading import RULES
from webapp.forms import show_error
from webapp.number_fields import AmountField, NumberField, PercentField, WholeNumberField
from webapp.topics.models import Topic

_MODEL_HINTS = {
    "ic": "each contact gets one chance to persuade",
    "lt": "people act once enough of their contacts have",
}
_EFFORT_HINTS = {
    0.0: "a first look, with no share to prove",
    0.95: "tries to prove 95% of the best possible reach",
    0.99: "tries to prove 99%, and takes longer",
}
_AIMS = {"k": "Number of accounts", "budget": "Budget", "goal": "Goal"}
# Under each aim, the field that gives each of the engine's settings.
_FIELDS_OF_AIM = {
    "k": {"k": "k"},
    "budget": {"budget": "budget", "k": "most_accounts"},
    "goal": {"goal": "goal", "k": "most_accounts", "budget": "most_spend"},
}
_MOST_K = 2**31 - 1
_USUAL_K = 50


class CampaignForm(ClientFields, RuleFields, ListingFields):
    """Turns text into values. The engine judges their ranges, so its messages are the only ones.

    The settings named here have a place of their own on the page. All others go under "Advanced".
    """

    name = forms.CharField(label="Name (optional)", max_length=200, required=False)
    ends_on = forms.DateField(
        label="End date (optional)",
        help_text="The last day on which its schedule runs.",
        required=False,
        input_formats=["%Y-%m-%d"],  # Any other could be read with the day and month swapped.
        error_messages={"invalid": "Give the year, month and day, such as 2031-05-31."},
        widget=forms.DateInput({"type": "date", "max": "9999-12-31"}, "%Y-%m-%d"),
    )
    network = DatasetChoice(None, empty_label=None)
    topic: "forms.ModelChoiceField[Topic]" = forms.ModelChoiceField(
        None, label="Who you want to reach", empty_label="Everyone in the network", required=False
    )
    aim = forms.ChoiceField(
        label="Plan by", choices=_AIMS.items(), widget=forms.RadioSelect, required=False
    )
    k = setting_field("k", max_value=_MOST_K)
    budget = setting_field("budget", AmountField)
    goal = setting_field("goal")
    most_accounts = WholeNumberField(
        label="Most accounts (optional)", max_value=_MOST_K, required=False
    )
    most_spend = AmountField(label="Most to spend (optional)")
    default_fee = AmountField(
        label="Default fee",
        help_text="For accounts that have none. Left empty, they are not recruited.",
    )
    currency = forms.ChoiceField(
        choices=[
            ("", "As the fees say"),
            *((code, f"{code}: {name}") for code, (name, _) in CURRENCIES.items()),
        ],
        help_text="Of the fees and the budget. It names the sums, and converts nothing.",
        required=False,
    )
    other_fees = forms.ChoiceField(
        label="Accounts that are not named above",
        choices=[("own", "Keep their fee in the network, if any"), ("none", "Have no fee")],
        widget=forms.RadioSelect,
        required=False,
    )
    ignore_fees = forms.BooleanField(label="Plan without any fees", required=False)
    filters = FiltersField(
        label="Choose only accounts whose",
        help_text="Numbers may be written as 5,000, 12.5K or 1.2M, and a range takes two rows. "
        "Letter case does not matter. Signed accounts and those that must be included are exempt.",
        required=False,
    )
    prove = setting_field(
        "prove",
        forms.TypedChoiceField,
        choices=[(share, f"{name}: {_EFFORT_HINTS[share]}") for share, name in EFFORTS.items()],
        coerce=float,
        empty_value=Request.prove,
        widget=forms.RadioSelect,
        required=False,
    )
    model = setting_field(
        "model",
        choices=[(key, f"{name}: {_MODEL_HINTS[key]}") for key, name in MODELS.items()],
        widget=forms.RadioSelect,
    )
    # Text, which the engine reads together with its unit.
    horizon = setting_field("horizon", max_length=13, widget=NumberField.widget)
    horizon_unit = forms.ChoiceField(
        choices=[(unit, f"{name}s") for unit, (name, _) in UNITS.items()],
        required=False,
        widget=forms.Select({"aria-label": "Unit of the horizon"}),
    )
    switch_threshold = PercentField(
        label="Least gain worth a switch (%)",
        help_text="A later run advises changing your list only if that adds more reach than "
        "this, and the gain is clear of sampling error.",
        min_value=0,
        max_value=100,
        required=False,
    )

    LISTINGS = {
        "fees": (
            "Fee per account",
            "An account and its fee a row, such as: ana, 250. Paste them, upload a file, or "
            "both. Each takes the place of that account's fee in the network's accounts table.",
        ),
        "include": (
            "Must include",
            "Such as a partner that the client insists on. They use up places and budget. "
            "Accounts that have signed need not be here: mark them on the roster.",
        ),
        "exclude": ("Exclude", "They are never recruited, but still pass the message on."),
        "candidates": ("Choose only among", "Left empty, anyone in the network can be chosen."),
    }

    def __init__(
        self, data: Any, files: Any, campaign: Campaign, suggested: dict[str, Any]
    ) -> None:
        super().__init__(data, files, initial=forms.model_to_dict(campaign) | suggested)
        self._campaign = campaign
        self.is_blank = campaign.network_id is None  # A copy is new too, but has its settings.
        self.offer_clients(campaign.team)
        self._advanced = [name for name in CAMPAIGN_SETTINGS if name not in self.fields]
        self.fields |= {name: setting_field(name) for name in self._advanced}
        self.add_listings(campaign.team, {name: getattr(campaign, name) for name in self.LISTINGS})
        # Fees from a script or from release 1.0.0 replace all the network's, until that is changed.
        self.asks_of_other_fees = bool(campaign.fees and not campaign.fees.keeps_network_fees)
        self.initial["other_fees"] = "none" if self.asks_of_other_fees else "own"
        aim = "goal" if campaign.goal else "k" if campaign.budget is None else "budget"
        limits = {field: getattr(campaign, name) for name, field in _FIELDS_OF_AIM[aim].items()}
        self.initial = {**self.initial, "aim": aim, **limits}
        self.initial["switch_threshold"] = as_typed(round(100 * campaign.switch_threshold, 10))
        if campaign.pk and campaign.name == campaign.default_name():
            self.initial["name"] = ""  # so that it follows the network and the topic
        networks = Dataset.objects.filter(team=campaign.team, kind=Kind.NETWORK)
        self.networks = networks.order_by("generated", "-pk")  # The first is preselected.
        self.prospects = {str(network.pk): _prospect(network) for network in self.networks}
        opening = self._opening_network()
        for network in self.networks:
            self.prospects[str(network.pk)]["columns"] = columns_of(network, network == opening)
        prospect = self.prospects[str(opening.pk)] if opening else {}
        self.columns: list[str] = prospect.get("columns", [])
        rule = suggested.get("probabilities") or campaign.probabilities
        if self.is_blank:
            self.initial["k"] = prospect.get("k", _USUAL_K)
            rule = "forecast" if prospect.get("horizon") else ""
        self.show_rule(rule)
        self.initial |= _horizon_fields(campaign.horizon) or prospect.get("horizon") or {}
        self.initial.setdefault("horizon_unit", "d")
        fields: dict[str, Any] = self.fields
        fields["network"].queryset = self.networks
        fields["topic"].queryset = Topic.objects.filter(team=campaign.team)
        self._offer_rules(fields["probabilities"])

    def _offer_rules(self, field: forms.ChoiceField) -> None:
        """Only posts can be learned from. The page's script follows the choice of network."""
        made = self.networks.filter(
            Q(made_from__isnull=False) | Q(versions__report__from_posts=True)
        )
        from_posts = set(made.values_list("pk", flat=True))
        rules = {name: label for name, label in RULES.items() if from_posts or name != "learned"}
        field.choices = [("", "As set for the network"), *rules.items()]
        field.widget.attrs["data-from-posts"] = " ".join(map(str, sorted(from_posts)))

    def _opening_network(self) -> Dataset | None:
        networks = {str(network.pk): network for network in self.networks}
        return networks.get(str(self["network"].value())) or next(iter(networks.values()), None)

    def history_hint(self) -> str:
        """What the chosen network's history allows. The page's script follows the choice."""
        network = self._opening_network()
        return str(self.prospects[str(network.pk)]["hint"]) if network else ""

    def clean(self) -> dict[str, Any]:
        super().clean()
        used = self._fields_of_aim()
        for fields in _FIELDS_OF_AIM.values():
            for hidden in set(fields.values()) - set(used.values()):
                self.errors.pop(hidden, None)
        if not self._forecasts():
            self.errors.pop("horizon", None)
        if fees := self.cleaned_data.get("fees"):
            self._settle_fees(fees)
        needed = next(iter(used))
        if needed not in self.errors and self.cleaned_data[needed] in (None, ""):
            self.add_error(needed, "Fill this in, or plan by something else.")
        return self.cleaned_data

    def _settle_fees(self, fees: Listing) -> None:
        """New ones override only the accounts that they name, unless the form says otherwise."""
        if not fees.pk and (doubt := doubtful_fee(fees.text)):
            self.add_error("fees", doubt)
            return
        answer = self.cleaned_data.get("other_fees")
        keeps = answer == "own" if answer else fees.keeps_network_fees or not fees.pk
        if keeps != fees.keeps_network_fees:
            same = {name: getattr(fees, name) for name in ("team", "text", "upload", "parsed")}
            self.cleaned_data["fees"] = Listing(**same, keeps_network_fees=keeps)

    def _forecasts(self) -> bool:
        network = self.cleaned_data.get("network")
        own = self.prospects[str(network.pk)]["rule"] if network else ""
        return (self.cleaned_data.get("probabilities") or own) == "forecast"

    def refuse(self, error: InputError) -> None:
        error.field = self._fields_of_aim().get(error.field or "", error.field)
        show_error(self, error)

    def _fields_of_aim(self) -> dict[str, str]:
        return _FIELDS_OF_AIM[self.cleaned_data.get("aim") or "k"]

    def campaign(self) -> Campaign:
        """The campaign with this form's values, not yet saved."""
        for name in ("name", "network", "topic", "filters", *Campaign.LIMITS, *Campaign.FEES):
            setattr(self._campaign, name, self.cleaned_data[name])
        for name in Campaign.DETAILS:
            setattr(self._campaign, name, self.cleaned_data[name])
        for name, value in self._settings().items():
            self._campaign.set_setting(name, value)
        percent = self.cleaned_data["switch_threshold"]
        self._campaign.switch_threshold = USUAL_THRESHOLD if percent is None else percent / 100
        return self._campaign

    def _settings(self) -> dict[str, Any]:
        typed = self.cleaned_data
        count = typed["horizon"] if self._forecasts() else ""
        return {
            **{name: typed.get(name) for name in CAMPAIGN_SETTINGS},
            **dict.fromkeys(_AIMS),  # The fields of another aim play no part.
            **{name: typed[field] for name, field in self._fields_of_aim().items()},
            "probabilities": self.rule(),
            "horizon": count and count + typed["horizon_unit"],
        }

    def advanced_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._advanced]

    def shows_advanced(self) -> bool:
        return self.in_use("steps") or any(name in self.errors for name in self._advanced)

    def shows_client(self) -> bool:
        return bool(self.clients) or self.in_use("client", "new_client", "ends_on")

    def shows_fees(self) -> bool:
        return self["aim"].value() == "budget" or self.in_use(
            "fees_kept", "currency", *Campaign.FEES
        )

    def shows_limits(self) -> bool:
        return self.in_use(*Campaign.LIMITS, *(f"{name}_kept" for name in Campaign.LIMITS))

    def shows_filters(self) -> bool:
        return self.in_use("filters")

    def shows_threshold(self) -> bool:
        return self["switch_threshold"].value() not in (None, f"{100 * USUAL_THRESHOLD:g}")

    def shows_effort(self) -> bool:
        return str(self["prove"].value()) not in ("None", str(Request.prove))


def _usual_k(network: Dataset) -> int:
    """No more than a fifth of the network."""
    version = network.usable_version()
    accounts = version.report.get("accounts") if version else None
    return min(max(accounts // 5, 1), _USUAL_K) if accounts else _USUAL_K


def _prospect(network: Dataset) -> dict[str, Any]:
    """What the form suggests for a network. It has a `horizon` only with enough history."""
    version = network.good_version()
    history = version.history if version else None
    lack = history.shortfall() if history else NO_TIMES
    if version is None or version.upgrade_due:
        hint = "Once this network has been read, this says whether it allows a forecast."
    elif history is None or lack:
        hint = str(lack)
    else:
        hint = (
            f"A forecast can learn from this network's {history.events:,} timed reactions, "
            f"{dates({'start': history.first, 'end': history.last})}, and is tested on them."
        )
    return {
        "rule": network.current_version().how.probabilities,
        "k": _usual_k(network),
        "hint": hint,
        "horizon": _horizon_fields(history.suggested_horizon if history else None),
    }


def _horizon_fields(horizon: str | None) -> dict[str, str] | None:
    if not horizon:
        return None
    parsed = Horizon.parse(horizon)
    return {"horizon": as_typed(parsed.count), "horizon_unit": parsed.unit}


class ScoreForm(ListingFields):
    LISTINGS = {"list": ("Your accounts", "One a row, or with commas between them.")}

    def __init__(self, data: Any, files: Any, basis: Run) -> None:
        super().__init__(data, files)
        self.add_listings(basis.team, {"list": basis.scored})

    def clean(self) -> dict[str, Any]:
        super().clean()
        if not self.errors and not self.cleaned_data["list"]:
            self.add_error("list", "Paste some accounts, or upload a file of them.")
        return self.cleaned_data
