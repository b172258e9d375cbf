"""The card, the search for an account, and the brand-safety words."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache

from engine.facade.basics import InputError
from webapp.campaigns.models import Campaign
from webapp.cards import lookup, screening
from webapp.cards.dossier import Dossier
from webapp.cards.forms import EntryForm, WordsForm
from webapp.cards.labels import labels_in
from webapp.cards.material import Basis, words_of
from webapp.cards.safety_words import set_words
from webapp.cards.sections import count_in, sections
from webapp.cards.templatetags.cards import card_url
from webapp.forms import show_error, submitted
from webapp.rosters import advice, ledger, operations
from webapp.teams.access import membership_of, owned_or_404

MOST_EVENTS = 50


@never_cache
def card(request: HttpRequest, pk: int) -> HttpResponse:
    campaign, name = owned_or_404(request, Campaign, pk), request.GET.get("name", "")
    is_poll = "HX-Request" in request.headers
    if is_poll and (waiting := _progress(request, campaign)):
        return waiting
    if not (who := lookup.who_is(campaign, name)):
        return redirect(f"{reverse('card-search', args=[pk])}?{urlencode({'q': name})}")
    form = EntryForm(submitted(request)[0], who)
    if form.is_valid():
        try:
            changed = operations.change(campaign, [form.edit()], membership_of(request).user.email)
        except InputError as error:
            show_error(form, error)
        else:
            messages.success(request, "Saved." if changed else "Nothing was changed.")
            return redirect(card_url(pk, who.account))
    dossier = Dossier.of(campaign, who, again="again" in request.GET)
    if "again" in request.GET:  # Or else every reload would try once more.
        return redirect(card_url(pk, who.account))
    events = who.entry.events.all()[:MOST_EVENTS] if who.entry else []
    context = sections(dossier) | {"form": form, "events": events, "arriving": is_poll}
    return render(request, "cards/arrival.html" if is_poll else "cards/card.html", context)


def _progress(request: HttpRequest, campaign: Campaign) -> HttpResponse | None:
    """A poll's answer while the job lasts. Reloading the page would lose a half-typed note."""
    cards = campaign.cards.filter(account=request.GET.get("name", "")).only("job")
    if (found := cards.first()) and found.job and found.job.active:
        return render(request, "jobs/progress.html", {"job": found.job})
    return None


def search(request: HttpRequest, pk: int) -> HttpResponse:
    campaign, text = owned_or_404(request, Campaign, pk), request.GET.get("q", "").strip()
    hits = lookup.find(campaign, text) if text else None
    if hits and hits.exact:
        return redirect(card_url(pk, hits.exact.account))
    rows = (
        [{"who": who, "followers": count_in(who.followers)} for who in hits.first] if hits else []
    )
    context = {
        "campaign": campaign,
        "text": text,
        "hits": hits,
        "rows": rows,
        "has_followers": any(row["followers"] for row in rows),
    }
    return render(request, "cards/search.html", context)


@never_cache
def safety_words(request: HttpRequest, pk: int) -> HttpResponse:
    campaign = owned_or_404(request, Campaign, pk)
    form = WordsForm(submitted(request)[0], initial={"words": words_of(campaign)})
    if form.is_valid():
        try:
            notes = set_words(campaign, form.cleaned_data["words"])
        except InputError as error:
            show_error(form, error)
        else:
            messages.success(request, " ".join(["The words were saved.", *notes]))
            return redirect("safety-words", pk)
    context = {
        "campaign": campaign,
        "form": form,
        "basis": Basis.of(campaign),
        "job": screening.job_of(campaign),
        "flagged": _flagged(campaign),
    }
    return render(request, "cards/safety_words.html", context)


def _flagged(campaign: Campaign) -> list[dict[str, object]]:
    """The accounts with warnings: those on the roster, and then those that advice would add."""
    known = {e.account: (e.label, e.get_status_display()) for e in ledger.held_in(campaign)}
    for proposal in advice.stored(ledger.roster_of(campaign)):
        for member in proposal.change["add"]:
            known.setdefault(member["account"], (member["label"], "Proposed"))
    labels = labels_in(campaign)
    return [
        {"account": account, "label": label, "status": status, "warnings": labels[account]}
        for account, (label, status) in known.items()
        if account in labels
    ]
