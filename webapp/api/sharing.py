"""Share links."""

from django.db.models import QuerySet
from ninja import Router
from ninja.pagination import paginate

from webapp.api.access import Call, found, listed
from webapp.api.paging import Pages
from webapp.api.schemas import sharing as schemas
from webapp.campaigns.models import Campaign
from webapp.sharing import operations
from webapp.sharing.models import ShareLink
from webapp.teams.addresses import address_of

router = Router()


@router.get("/campaigns/{int:id}/share-links", response=list[schemas.ShareLink])
@paginate(Pages)
def list_share_links(request: Call, id: int) -> QuerySet[ShareLink]:
    """With those that have expired, and without their addresses."""
    campaign = found(request, Campaign.objects.all(), id)
    return listed(request, ShareLink.objects.all(), campaign=campaign)


@router.post("/campaigns/{int:id}/share-links", response={201: schemas.MadeShareLink})
def create_share_link(request: Call, id: int, body: schemas.NewShareLink) -> ShareLink:
    """Anyone who has its `url` can read the campaign's roster, with no sign-in."""
    campaign = found(request, Campaign.objects.all(), id)
    link, token = operations.make_link(campaign, request.auth, **body.model_dump())
    vars(link)["url"] = address_of(request, "shared", token)
    return link


@router.delete("/share-links/{int:id}", response={204: None})
def revoke_share_link(request: Call, id: int) -> None:
    operations.revoke(found(request, ShareLink.objects.all(), id))
