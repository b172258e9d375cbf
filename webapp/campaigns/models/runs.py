from typing import Any

from django.db import models
from django.urls import reverse

from engine.facade.data import Window
from engine.facade.questions import CAMPAIGN_SETTINGS, Rule
from engine.facade.results import Result
from webapp.campaigns.models.campaigns import USUAL_THRESHOLD, Campaign, Conditions, Listing
from webapp.datasets.models import Version
from webapp.jobs.models import Job
from webapp.teams.models import Owned
from webapp.topics.models import Weighting


class Trigger(models.TextChoices):
    MANUAL = "manual", "On request"
    SCHEDULE = "schedule", "On schedule"
    CHANGE = "change", "Data changed"
    REPEAT = "repeat", "Repeat"


UNATTENDED = (Trigger.SCHEDULE, Trigger.CHANGE)


class Run(Owned, Conditions):
    """A frozen copy of all that decides a result, and then that result."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="runs")
    job = models.OneToOneField(Job, models.RESTRICT)
    trigger = models.CharField(max_length=20, choices=Trigger, default=Trigger.MANUAL)
    repeat_of = models.ForeignKey("self", models.CASCADE, null=True, related_name="repeats")

    request = models.JSONField()
    """The fields of the engine's `Request`, the random seed among them."""
    network = models.ForeignKey(Version, models.RESTRICT, related_name="+")
    source = models.ForeignKey(Version, models.RESTRICT, null=True, related_name="+")
    """The topic's posts or weights. None means everyone."""
    topic_name = models.CharField(max_length=200, blank=True)
    keywords = models.TextField(blank=True)
    weighting = models.CharField(max_length=20, blank=True)
    window_days = models.PositiveIntegerField(null=True)
    window_end = models.DateTimeField(null=True)
    """Set if the topic's window counts back from the run, and not from the newest post."""
    seed_drawn = models.BooleanField(default=False)
    """Whether the random seed was left to chance, and so is no setting of the campaign."""
    switch_threshold = models.FloatField(default=USUAL_THRESHOLD)
    engine_version = models.CharField(max_length=40, blank=True)
    caveats = models.JSONField(default=list)
    """Sentences on newer data that it could not use. They end up in the summary's `warnings`."""
    scored = models.ForeignKey(Listing, models.RESTRICT, null=True, related_name="+")
    """The analyst's own list, if the run judges one instead of choosing."""
    commitments = models.JSONField(default=dict)
    """`Campaign.commitments` as they were."""
    what_if = models.JSONField(null=True)
    """If the run tries settings that its campaign does not have: the id of their `topic`, their
    `name`, and the `settings` as they were typed."""

    result = models.JSONField(null=True)
    """The engine's `Result.to_dict()`."""
    summary = models.JSONField(default=dict)
    """`size`, `reach`, `reach_low`, `reach_high`, `audience`, and what pages need besides."""
    advice = models.JSONField(null=True)
    """The engine's `Advice`, and the id of the `previous_run`, whose list the analyst held."""
    mail_due = models.BooleanField(default=False, db_index=True)
    """Until the tick has seen it end, and has mailed whatever there was to tell."""

    outcome = models.JSONField(null=True)
    """The engine's `Outcome` of a forecast, with the number of the `version` that it was counted
    in, the `source_version` of the topic's posts, its `notes` and, beside a scored list, `ours`."""
    network_sought = models.PositiveIntegerField(null=True, db_index=True)
    """The number of the network's newest version in which the outcome has been looked for. None
    without a forecast, and once it has been counted in data that runs to the end of its horizon."""
    source_sought = models.PositiveIntegerField(null=True, db_index=True)
    """The same for the topic's posts, while those that it was counted with end too early."""
    outcome_job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="counted_runs")
    outcome_problem = models.TextField(blank=True)
    """Why newer data could not give the outcome."""

    skips = models.PositiveIntegerField(default=0)
    """How often the schedule has since found that nothing changed. A skip makes no run."""
    skipped_at = models.DateTimeField(null=True)
    """The latest of those times."""

    def __str__(self) -> str:
        return f"Run {self.pk} of {self.campaign}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    def settings(self) -> dict[str, Any]:
        """Its campaign's settings as they were. Those that came with a later release are usual."""
        return {
            name: self.request.get(name, setting.default)
            for name, setting in CAMPAIGN_SETTINGS.items()
        }

    @property
    def currency(self) -> str:
        """That of its fees when it ran or, if they had none, the one chosen since."""
        return self.summary.get("currency") or (self.campaign.currency if self.campaign_id else "")

    def read_result(self) -> Result:
        """Its stored result, which it must have, in its currency."""
        assert self.result is not None
        return Result.from_dict(self.result).priced_in(self.currency)

    @property
    def on_generated_data(self) -> bool:
        return any(version.dataset.generated for version in self.versions)

    @property
    def versions(self) -> list[Version]:
        return [version for version in (self.network, self.source) if version]

    @property
    def window(self) -> Window | None:
        return Window(self.window_days, self.window_end) if self.window_days else None

    @property
    def counts_accounts(self) -> bool:
        """Whether reach is a number of accounts, rather than a sum of weights."""
        return not self.source_id or bool(self.keywords and self.weighting == Weighting.ACCOUNTS)

    @property
    def forecasts(self) -> bool:
        return Rule.parse(self.request["probabilities"]).name == "forecast"

    @property
    def why_uncounted(self) -> str:
        """Why a forecast has no outcome, if newer data has come that should have given one."""
        if self.outcome or self.outcome_job is None:
            return ""
        error = self.outcome_job.error
        return f"{error} The next version will be tried." if error else self.outcome_problem

    @property
    def in_history(self) -> bool:
        return not (self.scored_id or self.repeat_of_id or self.what_if)

    @property
    def unattended(self) -> bool:
        return self.trigger in UNATTENDED

    @property
    def advises_change(self) -> bool:
        return self.advice is not None and self.advice["verdict"] != "keep"
