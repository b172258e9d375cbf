from datetime import datetime
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from django.db import models
from django.urls import reverse
from django.utils import timezone

from engine.facade.questions import CAMPAIGN_SETTINGS, Request
from webapp.clients.models import Client
from webapp.datasets.models import Dataset, Upload
from webapp.jobs.models import ACTIVE, State
from webapp.teams.models import Owned
from webapp.topics.models import Topic

if TYPE_CHECKING:
    from webapp.campaigns.models.runs import Run

USUAL_THRESHOLD = 0.03
_LAST_ZONE = "Etc/GMT+12"
IN_HISTORY = models.Q(scored=None, repeat_of=None, what_if__isnull=True)
"""The runs that answer their campaign's own question."""


class Listing(Owned):
    """Accounts, or accounts with fees. It never changes."""

    parsed = models.JSONField(null=True)
    """What runs use: the `names`, any `fees` and the notes of the file, and then of the text.
    None if it is too large to read while a page waits, or if release 1.0.0 stored it: then
    `listings.py` reads the file and the text each time."""
    text = models.TextField(blank=True)
    """What was pasted or, for a list from the REST API, what the form's box shows of it."""
    upload = models.ForeignKey(Upload, models.RESTRICT, null=True, related_name="listings")
    keeps_network_fees = models.BooleanField(default=False)
    """For fees: whether the accounts that it leaves out have the network's fee, or else none."""

    def __str__(self) -> str:
        return self.upload.name if self.upload else "Pasted accounts"

    @property
    def contents(self) -> tuple[Any, ...]:
        """Equal for two that say the same. Rosters store a digest of it, so its form must stay."""
        return (self.text, self.upload_id, *([True] if self.keeps_network_fees else []))

    @property
    def size(self) -> int:
        return len(self.text) + (self.upload.size if self.upload else 0)


class Conditions(models.Model):
    """What is said about particular accounts. A run has its own copy of its campaign's."""

    LIMITS = ("include", "exclude", "candidates")
    FEES = ("fees", "default_fee", "ignore_fees")

    include = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    exclude = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    candidates = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    fees = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    """None means the network's own fees, if it has any."""
    default_fee = models.FloatField(null=True)
    ignore_fees = models.BooleanField(default=False)
    filters = models.JSONField(default=list, blank=True)
    """Tests on the columns of the accounts table, all of which a candidate must pass."""

    class Meta:
        abstract = True


class Campaign(Owned, Conditions):
    """A question that can be asked again. It has a column for each of `CAMPAIGN_SETTINGS`."""

    DETAILS = ("client", "ends_on", "currency")
    """No run depends on these, so a change to them outdates no result."""

    name = models.CharField(max_length=200)
    client = models.ForeignKey(
        Client, models.SET_NULL, null=True, blank=True, related_name="campaigns"
    )
    ends_on = models.DateField(null=True, blank=True)
    """The last day on which its schedule runs."""
    currency = models.CharField(max_length=8, blank=True)
    """Empty means the one that the fees are written in."""
    network = models.ForeignKey(Dataset, models.RESTRICT, related_name="campaigns")
    topic = models.ForeignKey(Topic, models.RESTRICT, null=True, blank=True)
    """None means everyone."""
    k = models.PositiveIntegerField(null=True)
    """With a budget or a goal, an optional limit."""
    budget = models.FloatField(null=True)
    goal = models.CharField(max_length=40, blank=True)
    prove = models.FloatField(default=Request.prove)
    model = models.CharField(max_length=20, default=Request.model)
    probabilities = models.CharField(max_length=60, blank=True)
    """Empty means the network's own rule."""
    horizon = models.CharField(max_length=20, blank=True)
    """How far ahead a forecast looks, such as "7d". Empty means what the data suggests."""
    steps = models.PositiveIntegerField(null=True, blank=True)
    algorithm = models.CharField(max_length=20, default=Request.algorithm)
    epsilon = models.FloatField(default=Request.epsilon)
    delta = models.FloatField(null=True, blank=True)
    random_seed = models.BigIntegerField(null=True, blank=True)
    switch_threshold = models.FloatField(default=USUAL_THRESHOLD)
    """The least gain, as a share of the held list's reach, for which a switch is advised."""
    archived = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("campaign", args=[self.pk])

    def settings(self) -> dict[str, Any]:
        """Its settings as `Request` names them, with None for those that are left empty."""
        stored = {name: getattr(self, name) for name in CAMPAIGN_SETTINGS}
        return {name: None if value == "" else value for name, value in stored.items()}

    def set_setting(self, name: str, value: Any) -> None:
        """Give the setting of this `name` a `value`, where None leaves it empty."""
        is_text = CAMPAIGN_SETTINGS[name].type is str
        setattr(self, name, "" if value is None and is_text else value)

    def is_over_at(self, moment: datetime) -> bool:
        """Whether its last day has passed: in its schedule's zone or, with none, everywhere."""
        if self.ends_on is None:
            return False
        zone = self.schedule.time_zone if hasattr(self, "schedule") else _LAST_ZONE
        return moment.astimezone(ZoneInfo(zone)).date() > self.ends_on

    @property
    def has_ended(self) -> bool:
        return self.is_over_at(timezone.now())

    @property
    def has_no_runs_left(self) -> bool:
        """Whether its end date leaves no scheduled run to come, though it may still be asked."""
        if not hasattr(self, "schedule"):
            return self.ends_on is not None
        due = self.schedule.next_run_at
        return self.has_ended or (due is not None and self.is_over_at(due))

    def default_name(self) -> str:
        return f"{self.topic or 'Everyone'} in {self.network}"[:200]

    def commitments(self) -> dict[str, Any]:
        """The fields of the engine's `Commitments`, from its roster and its team's blocked names.

        It is empty if nothing has been agreed or refused.
        """
        entries = list(self.entries.all()) if self.pk else []
        blocked = self.team.do_not_contact.order_by("pk").values_list("name", flat=True)
        found = {
            "signed": [entry.account for entry in entries if entry.is_signed],
            "refused": [each.account for each in entries if not (each.is_held or each.removed)],
            "blocked": list(blocked),
            # One that was taken off would come back at its agreed fee, so it is offered at that.
            "fees": {
                entry.account: entry.fee
                for entry in entries
                if (entry.is_held or entry.removed) and entry.fee is not None
            },
        }
        return {name: value for name, value in found.items() if value}

    def history(self) -> "models.QuerySet[Run]":
        """Its runs but for scores, repeats and what-ifs, newest first. Results are deferred."""
        return self._listed().filter(IN_HISTORY)

    def results(self) -> "models.QuerySet[Run]":
        """Those of its history that have a result: the points of its trend."""
        return self.history().filter(job__state=State.DONE)

    def latest_result(self) -> "Run | None":
        return self.results().first()

    def repeats(self) -> "models.QuerySet[Run]":
        return self._listed().exclude(repeat_of=None)

    def under_way(self) -> "models.QuerySet[Run]":
        """Its unfinished runs of every kind."""
        return self._listed().filter(job__state__in=ACTIVE)

    def scores(self) -> "models.QuerySet[Run]":
        """The runs that judged a list of the analyst's own."""
        return self._listed().filter(repeat_of=None).exclude(scored=None)

    def what_ifs(self) -> "models.QuerySet[Run]":
        """The runs that tried other settings, and have not been adopted."""
        return self._listed().filter(what_if__isnull=False)

    def _listed(self) -> "models.QuerySet[Run]":
        return self.runs.select_related("job", "network__dataset").defer("result").order_by("-pk")
