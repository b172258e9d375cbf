"""Finding a campaign's accounts, their cards, and the words that raise warnings on them."""

from typing import Annotated, Any

from ninja import Query, Router
from pydantic import Field

from engine.facade.basics import InputError, quoted
from engine.facade.data import Keyword, keywords_as_text, parse_keywords
from webapp.api.access import Call, found
from webapp.api.errors import Refusal, as_conflict
from webapp.api.schemas import cards as schemas
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import refuse_archived
from webapp.cards import lookup, screening, wording
from webapp.cards.dossier import Dossier
from webapp.cards.labels import codes_in
from webapp.cards.material import words_of
from webapp.cards.safety_words import set_words
from webapp.jobs.models import Job

router = Router()

_Text = Annotated[str, Field(max_length=2000)]
_Limit = Annotated[int, Field(ge=1, le=200)]


@router.get("/campaigns/{int:id}/accounts", response=schemas.FoundAccounts)
def search_accounts(
    request: Call, id: int, q: _Text = "", limit: _Limit = lookup.MOST_HITS
) -> dict[str, Any]:
    """The accounts of its network whose id or label holds `q`, in any case."""
    hits = lookup.find(_campaign(request, id), q, limit)
    items = [_described(who) for who in hits.first]
    return {"items": items, "count": hits.count, "whole_network": hits.whole_network}


@router.get("/campaigns/{int:id}/card", response=schemas.Card)
def get_card(
    request: Call, id: int, account: Query[_Text], again: Query[bool] = False
) -> dict[str, Any]:
    """The first call starts the slow parts, so poll it. `again` retries a card that failed."""
    campaign = _campaign(request, id)
    if not (who := lookup.who_is(campaign, account)):
        problem = f"There is no account {quoted(account)}. Name it by its id or its label."
        raise Refusal(404, problem, "account")
    dossier = Dossier.of(campaign, who, again)
    warnings = wording.warnings(dossier.evidence) if dossier.evidence else []
    return {
        **_described(dossier.who),
        **_work(dossier.job),
        "run": dossier.run and dossier.run.pk,
        "fee": dossier.fee,
        "profile": dossier.profile,
        "warnings": [vars(each) for each in warnings],
        "reasons": [vars(each) for each in wording.reasons(dossier)],
        "evidence": dossier.evidence,
        "worth": dossier.worth,
    }


@router.get("/campaigns/{int:id}/warnings", response=schemas.RosterWarnings)
def get_warnings(request: Call, id: int) -> dict[str, Any]:
    """For the whole roster. They follow a run or a change to the roster within seconds."""
    campaign = _campaign(request, id)
    return {**_work(screening.job_of(campaign)), "accounts": codes_in(campaign)}


@router.get("/campaigns/{int:id}/safety-words", response=schemas.SafetyWords)
def get_safety_words(request: Call, id: int) -> dict[str, Any]:
    text = words_of(_campaign(request, id))
    return {"words": [word.text for word in parse_keywords(text)] if text else []}


@router.put("/campaigns/{int:id}/safety-words", response=schemas.SafetyWords)
def set_safety_words(request: Call, id: int, body: schemas.NewSafetyWords) -> dict[str, Any]:
    campaign = _campaign(request, id)
    with as_conflict():
        refuse_archived(campaign)
    try:
        text = keywords_as_text(map(Keyword, body.words))
    except InputError as error:
        raise InputError(str(error), field="words") from error
    set_words(campaign, text)
    return get_safety_words(request, id)


def _campaign(request: Call, id: int) -> Campaign:
    return found(request, Campaign.objects.all(), id)


def _described(who: lookup.Who) -> dict[str, Any]:
    columns = dict(who.details)
    return {"account": who.account, "label": who.label, "columns": columns, "status": who.status}


def _work(job: Job | None) -> dict[str, Any]:
    return {"state": job and job.state, "error": (job and job.error) or None}
