"""Campaigns and their schedules."""

import datetime
from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from ninja import Router
from ninja.pagination import paginate

from engine.facade.basics import InputError
from engine.facade.questions import CAMPAIGN_SETTINGS, Filter
from webapp.api.access import Call, found, listed, named
from webapp.api.errors import Refusal, as_conflict
from webapp.api.listings import fees_listing, names_listing
from webapp.api.paging import Pages
from webapp.api.schemas import campaigns as schemas
from webapp.api.schemas import runs as run_schemas
from webapp.api.schemas.shared import Id, Name
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Run, Schedule
from webapp.campaigns.operations.runs import refuse_archived
from webapp.clients.models import Client
from webapp.datasets.models import Dataset
from webapp.teams.models import Team
from webapp.topics.models import Topic

router = Router(exclude_unset=True)


@router.get("/campaigns", response=list[schemas.ListedCampaign])
@paginate(Pages)
def list_campaigns(
    request: Call, name: Name | None = None, archived: bool | None = None, client: Id | None = None
) -> QuerySet[Campaign]:
    """Without their fees and lists of accounts, which can be long."""
    campaigns = Campaign.objects.select_related("schedule")
    whose = _stored(request.auth.team, "client", client)
    return listed(request, campaigns, name=name, archived=archived, client=whose)


@router.post("/campaigns", response={201: schemas.Campaign})
def create_campaign(request: Call, body: schemas.NewCampaign) -> Campaign:
    """It does not run until you start a run or give it a schedule."""
    return _save(Campaign(team=request.auth.team), body.given())


@router.get("/campaigns/{int:id}", response=schemas.Campaign)
def get_campaign(request: Call, id: int) -> Campaign:
    return found(request, Campaign.objects.all(), id)


@router.patch("/campaigns/{int:id}", response=schemas.Campaign)
def update_campaign(request: Call, id: int, body: schemas.CampaignChanges) -> Campaign:
    """Change only the fields that are given; null clears one. It starts no run."""
    campaign, given = get_campaign(request, id), body.given()
    archived = given.pop("archived", None)
    if given.keys() - set(Campaign.DETAILS):
        campaign = _save(campaign, given)
    elif given:  # Like archiving, this is open to a campaign that could no longer run.
        campaign = operations.save_details(_changed(campaign, given))
    if archived is None:
        return campaign
    return operations.archive(campaign) if archived else operations.restore(campaign)


@router.delete("/campaigns/{int:id}", response={204: None})
def delete_campaign(request: Call, id: int) -> None:
    """Its schedule, runs and results go with it."""
    with as_conflict():
        operations.delete_campaign(get_campaign(request, id))


@router.post("/campaigns/{int:id}/what-ifs", response={201: run_schemas.Run}, exclude_unset=False)
def start_what_if(request: Call, id: int, body: schemas.CampaignChanges) -> Run:
    """Run the campaign with these changes, leaving its settings and its roster as they are.

    Poll the run that you get. It is not in the list of runs, and is never a `latest_result`.
    """
    campaign, given = get_campaign(request, id), body.given()
    with as_conflict():
        refuse_archived(campaign)
    if given.pop("archived", False):
        raise InputError("A what-if can't archive a campaign. Leave this out.", field="archived")
    for name in Campaign.DETAILS:
        if name in given:
            raise InputError("No run depends on this. PATCH the campaign instead.", field=name)
    return operations.try_settings(_changed(campaign, given))


@router.get("/campaigns/{int:id}/schedule", response=schemas.Schedule)
def get_schedule(request: Call, id: int) -> Schedule:
    if schedule := Schedule.objects.filter(campaign=get_campaign(request, id)).first():
        return schedule
    raise Refusal(404, f"Campaign {id} has no schedule. PUT one here.")


@router.put("/campaigns/{int:id}/schedule", response=schemas.Schedule)
def set_schedule(request: Call, id: int, body: schemas.NewSchedule) -> Schedule:
    """Set the whole schedule. Setting the same one again changes nothing."""
    timing = body.model_dump() | {
        "time": datetime.time.fromisoformat(body.time),
        "weekday": schemas.WEEKDAYS.index(body.weekday),
    }
    return operations.set_schedule(get_campaign(request, id), Schedule(**timing))


@router.delete("/campaigns/{int:id}/schedule", response={204: None})
def delete_schedule(request: Call, id: int) -> None:
    with as_conflict():
        operations.remove_schedule(get_campaign(request, id))


def _save(campaign: Campaign, given: dict[str, Any]) -> Campaign:
    return operations.save_campaign(_changed(campaign, given))


def _changed(campaign: Campaign, given: dict[str, Any]) -> Campaign:
    if given.get("probabilities", "forecast") != "forecast":
        campaign.horizon = ""  # It went with the forecast.
    for field, value in given.items():
        if field in CAMPAIGN_SETTINGS:
            campaign.set_setting(field, CAMPAIGN_SETTINGS[field].given(value))
        else:
            setattr(campaign, field, _stored(campaign.team, field, value))
    return campaign


def _stored(team: Team, field: str, value: Any) -> Any:
    """A field's value as the model holds it."""
    if field == "filters":
        return [asdict(Filter(**each)) for each in value]
    if value in (None, []):
        return None
    if field in Campaign.LIMITS:
        return names_listing(team, value, field)
    if field == "fees":
        return fees_listing(team, value)
    if field == "topic":
        return named(team, Topic.objects.all(), value, field)
    if field == "client":
        return named(team, Client.objects.all(), value, field)
    if field == "network":
        return named(team, Dataset.objects.all(), value, field)
    return value
