"""The team's side of sharing. `public_views.py` has what a link shows."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from webapp.campaigns.models import Campaign
from webapp.forms import submitted
from webapp.navigation import post_only
from webapp.sharing import operations
from webapp.sharing.forms import ShareForm
from webapp.sharing.models import ShareLink
from webapp.teams.access import membership_of, owned_or_404
from webapp.teams.addresses import shown_once


@never_cache
def share(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    form = ShareForm(submitted(request)[0])
    if form.is_valid():
        link, token = operations.make_link(campaign, membership_of(request), **form.cleaned_data)
        made = {"campaign": campaign, "link": link, **shown_once(request, "shared", token)}
        return render(request, "sharing/made.html", made)
    links = campaign.share_links.select_related("made_by__user")
    context = {"campaign": campaign, "form": form, "links": links}
    return render(request, "sharing/share.html", context)


@post_only
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    link = owned_or_404(request, ShareLink, pk)
    operations.revoke(link)
    messages.success(request, "The link is gone, and no longer opens.")
    return redirect("campaign-share", link.campaign_id)
