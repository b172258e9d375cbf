from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, StringConstraints

from engine.facade.basics import CURRENCIES, InputError
from engine.facade.questions import FILTER_TESTS, LONGEST_FILTER_TEXT, MOST_FILTERS, Role, as_typed
from webapp.api.schemas.settings import with_settings
from webapp.api.schemas.shared import CHANGES, Amount, Answer, Body, Id, Name
from webapp.campaigns import models
from webapp.campaigns.listings import fees_in, names_in

Every = Literal["hourly", "daily", "weekly", "monthly", "change"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

_Account = Annotated[str, StringConstraints(min_length=1, max_length=1000)]
_Accounts = Annotated[list[_Account], Field(fail_fast=True)]


def _read_day(value: Any) -> Any:
    """A strict model takes no text for a date, and a lax one would take a number."""
    if isinstance(value, str):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise ValueError("Give the year, month and day, such as 2031-05-31")


_Day = Annotated[date, BeforeValidator(_read_day)]


def _usual(name: str) -> Any:
    """The default that the form opens with."""
    return models.Campaign._meta.get_field(name).get_default()  # type: ignore[union-attr]


_FilterText = Annotated[
    str, StringConstraints(max_length=LONGEST_FILTER_TEXT, strip_whitespace=True)
]
_MOST_BYTES_SHOWN = 8 << 20


class Filter(Body):
    """A test on a column of the network's accounts table."""

    column: _FilterText = Field(examples=["followers"])
    test: Literal[tuple(FILTER_TESTS)]  # type: ignore[valid-type]
    value: _FilterText | int | float = Field("", examples=["12.5K"])
    """Text or a number, which comes back as text. `one_of` and `none_of` take values with commas
    between them, and `empty` and `not_empty` take none."""

    def stored(self) -> dict[str, str]:
        text = as_typed(self.value) if isinstance(self.value, float) else str(self.value)
        return {"column": self.column, "test": self.test, "value": text}


@with_settings(Role.AIM)
class _Aim(Body):
    name: Name = ""
    """Left empty, it is made of the topic's and the network's."""
    topic: Id | None = None
    """Whom to reach. With null, everyone in the network."""


@with_settings(Role.SPREAD, Role.METHOD)
class _Plan(_Aim):
    fees: Annotated[dict[_Account, Amount], Field(min_length=1)] | None = None
    """Each account's fee. With null, those in the network's accounts table."""
    default_fee: Amount | None = None
    """For accounts that have none, which otherwise are not recruited."""
    ignore_fees: bool = _usual("ignore_fees")
    include: _Accounts | None = None
    """Accounts that must be on the list."""
    exclude: _Accounts | None = None
    """Accounts that must not. They still pass the message on."""
    candidates: Annotated[_Accounts, Field(min_length=1)] | None = None
    """The only other accounts to choose from. With null, anyone."""
    filters: Annotated[list[Filter], Field(max_length=MOST_FILTERS)] | None = None
    """A candidate must pass them all. Signed accounts and those in `include` need not."""

    def given(self) -> dict[str, Any]:
        given = super().given()
        if "filters" in given:
            given["filters"] = [each.stored() for each in self.filters or []]
        return given


class _Settings(_Plan):
    switch_threshold: float = Field(_usual("switch_threshold"), ge=0, le=1)
    """The least gain for which a switch of lists is advised, as a share: 0.03 is 3%."""
    client: Id | None = None
    """Whom the campaign is for."""
    ends_on: _Day | None = None
    """The last day on which its schedule runs, in the schedule's time zone."""
    currency: Literal[tuple(CURRENCIES)] | None = None  # type: ignore[valid-type]
    """Of the fees and the budget. With null, whatever the fees themselves say."""

    def given(self) -> dict[str, Any]:
        given = super().given()
        return given | {"currency": self.currency or ""} if "currency" in given else given


class NewCampaign(_Settings):
    """Give at least one of `k`, `budget` and `goal`."""

    network: Id
    """A dataset of the kind `network`."""


class CampaignChanges(_Settings):
    model_config = CHANGES

    network: Id = 0  # Never read: only what is given changes.
    archived: bool = False
    """An archived campaign keeps its results, and does not run."""


class NewScore(Body):
    accounts: Annotated[_Accounts, Field(min_length=1)]
    """Your own list, in your own order."""


class NewSchedule(Body):
    every: Every
    """With `change`, it runs whenever its data changes."""
    time: str = Field("08:00", pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9](:00)?$")
    """On the time zone's clocks. An hourly schedule takes only the minute."""
    time_zone: str = Field("UTC", max_length=64, examples=["Europe/Paris"])
    weekday: Weekday = "monday"
    """For a weekly schedule."""
    day: int = Field(1, ge=1, le=31)
    """For a monthly schedule. A month that is too short takes its last."""
    paused: bool = False


class Schedule(Answer):
    every: Every
    time: str
    time_zone: str
    weekday: Weekday
    day: int
    paused: bool
    next_run_at: datetime | None
    """Null while it is paused or archived, if it waits for data and not for a time, or if the
    campaign ends before it is due."""
    checked_at: datetime | None
    """When it last fell due. That starts no run if nothing has changed."""

    @staticmethod
    def resolve_next_run_at(schedule: models.Schedule) -> datetime | None:
        return None if schedule.campaign.has_no_runs_left else schedule.next_run_at

    @staticmethod
    def resolve_time(schedule: models.Schedule) -> str:
        return f"{schedule.time:%H:%M}"

    @staticmethod
    def resolve_weekday(schedule: models.Schedule) -> str:
        return WEEKDAYS[schedule.weekday]


@with_settings(Role.AIM)
class _ListedAim(Answer):
    id: int
    name: str
    network: int = Field(validation_alias="network_id")
    topic: int | None = Field(validation_alias="topic_id")


@with_settings(Role.SPREAD, Role.METHOD)
class _ListedPlan(_ListedAim):
    default_fee: float | None
    ignore_fees: bool
    filters: list[Filter]


class ListedCampaign(_ListedPlan):
    switch_threshold: float
    client: int | None = Field(validation_alias="client_id")
    ends_on: date | None
    currency: str | None
    ended: bool = Field(validation_alias="has_ended")
    """Whether that day is over. Its schedule has then stopped, but you can still start a run."""
    archived: bool
    created_at: datetime
    schedule: Schedule | None
    latest_result: int | None
    """The id of the newest run that is done, repeats aside."""

    @staticmethod
    def resolve_currency(campaign: models.Campaign) -> str | None:
        return campaign.currency or None

    @staticmethod
    def resolve_schedule(campaign: models.Campaign) -> models.Schedule | None:
        return getattr(campaign, "schedule", None)

    @staticmethod
    def resolve_latest_result(campaign: models.Campaign) -> int | None:
        return campaign.results().values_list("pk", flat=True).first()


class Campaign(ListedCampaign):
    """A list that was given in the browser is left out if it is over 8 MiB or can't be read."""

    fees: dict[str, float] | None = None
    keeps_network_fees: bool
    """Whether accounts that `fees` leaves out have the network's fee. It is false once `fees` is
    given here, since those replace the network's."""
    include: list[str] | None = None
    exclude: list[str] | None = None
    candidates: list[str] | None = None

    @staticmethod
    def resolve_fees(campaign: models.Campaign) -> Any:
        return _shown(campaign, "fees", lambda listing, _: fees_in(listing))

    @staticmethod
    def resolve_keeps_network_fees(campaign: models.Campaign) -> bool:
        return campaign.fees is None or campaign.fees.keeps_network_fees

    @staticmethod
    def resolve_include(campaign: models.Campaign) -> Any:
        return _shown(campaign, "include", names_in)

    @staticmethod
    def resolve_exclude(campaign: models.Campaign) -> Any:
        return _shown(campaign, "exclude", names_in)

    @staticmethod
    def resolve_candidates(campaign: models.Campaign) -> Any:
        return _shown(campaign, "candidates", names_in)


def _shown(
    campaign: models.Campaign, field: str, read: Callable[[models.Listing, str], Any]
) -> Any:
    if (listing := getattr(campaign, field)) is None:
        return None
    if listing.parsed or listing.size <= _MOST_BYTES_SHOWN:
        with suppress(InputError):
            return read(listing, field)
    raise AttributeError(field)  # It leaves the field unset. Null would say that there is no list.
