"""The analyst's own lists, each measured beside ours."""

from ninja import Router

from engine.facade.basics import InputError
from webapp.api.access import Call, found
from webapp.api.errors import Refusal
from webapp.api.listings import names_listing
from webapp.api.schemas import scores as schemas
from webapp.api.schemas.campaigns import NewScore
from webapp.campaigns import operations
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations.runs import why_pruned

router = Router()


@router.post("/campaigns/{int:id}/scores", response={201: schemas.Score})
def score_list(request: Call, id: int, body: NewScore) -> Run:
    """Measure your own list on the data and settings of the campaign's latest result.

    Poll the score that you get. The campaign, its runs and its roster stay as they are.
    """
    basis = found(request, Campaign.objects.all(), id).latest_result()
    if basis is None:
        raise Refusal(409, f"Campaign {id} has no result to score a list on. Run it first.")
    if pruned := why_pruned(basis):
        raise Refusal(409, f"{pruned} Run the campaign again first.")
    listing = names_listing(request.auth.team, body.accounts, "accounts")
    try:
        return operations.score_list(basis, listing)
    except InputError as error:
        error.field = "accounts" if error.field == "list" else error.field
        raise


@router.get("/scores/{int:id}", response=schemas.Score)
def get_score(request: Call, id: int) -> Run:
    """Once its state is `done`, it has the figures of both lists."""
    scores = Run.objects.filter(team=request.auth.team).exclude(scored=None)
    if score := scores.select_related("job", "network", "source").filter(pk=id).first():
        return score
    raise Refusal(404, f"There is no score {id}.", "id")
