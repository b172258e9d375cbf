"""A card's slow parts are worked out by a job, and kept until what they rest on changes."""

from collections.abc import Iterable

from django.db import transaction
from django.utils import timezone

from engine.facade.cards import evidence_of, standing_of
from engine.facade.rosters import Commitments, Held
from webapp.campaigns.loading import load
from webapp.campaigns.models import Campaign
from webapp.campaigns.operations.runs import lock
from webapp.cards.material import Basis, digest
from webapp.cards.models import Card
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import GIVEN_UP, Job
from webapp.jobs.operations import cancel, enqueue
from webapp.rosters import ledger

MOST_CARDS = 200
"""Of one campaign. Those that were worked out longest ago make way."""


def card_of(campaign: Campaign, basis: Basis, account: str, again: bool = False) -> Card:
    """The current card, whose job is started if need be. `again` retries one that gave up."""
    marks, key = (basis.mark, _standing_mark(basis, _held(campaign))), digest(account)
    cards = Card.objects.filter(campaign=campaign, key=key).select_related("job")

    def serves(card: Card) -> bool:
        if card.job is None or (again and card.job.state in GIVEN_UP):
            return False
        return (card.evidence_mark, card.standing_mark) == marks

    if (card := cards.first()) and serves(card):
        return card
    with transaction.atomic():
        lock(campaign)
        card = cards.first() or Card(campaign=campaign, key=key, account=account)
        if serves(card):
            return card
        discard([card.job])
        title = f'Looking into an account of "{campaign}"'
        card.job = enqueue(campaign.team, "card", title, basis.imports)
        card.evidence = card.evidence if card.evidence_mark == marks[0] else None
        card.evidence_mark, card.standing_mark = marks
        card.standing, card.asked_at = None, timezone.now()
        card.save()
        spare = list(campaign.cards.order_by("-asked_at").only("job")[MOST_CARDS:])
        discard([each.job for each in spare])
        Card.objects.filter(pk__in=[each.pk for each in spare]).delete()
    return card


def discard(jobs: Iterable[Job | None]) -> None:
    """Cancelling takes the job's row before its subject's, as a worker that is finishing does."""
    for job in filter(None, jobs):
        cancel(job)
        Job.objects.filter(pk=job.pk).delete()


def work_out(attempt: Attempt) -> None:
    """It marks the card with what it really saw, so that a change meanwhile asks for another."""
    row = Card.objects.filter(job=attempt.job)
    if not (card := row.first()) or not (basis := Basis.of(card.campaign)):
        with attempt.finishing():
            return
    held = _held(card.campaign)
    if card.evidence is None or card.evidence_mark != basis.mark:
        material = basis.material(attempt)
        (account,) = material.network.accounts.find_each([card.account]).tolist()
        evidence = evidence_of(material, account, attempt.progress) if account >= 0 else None
        with attempt.holding():  # It is of use even if the rest fails.
            row.update(evidence=evidence, evidence_mark=basis.mark)
    loaded = load(basis.kept_run(), attempt)
    standing = standing_of(
        loaded.network, loaded.request, loaded.terms, held, card.account, attempt.progress
    )
    with attempt.finishing():
        row.update(standing=standing, standing_mark=_standing_mark(basis, held))


def _held(campaign: Campaign) -> Held:
    accounts = [entry.account for entry in ledger.held_in(campaign)]
    return Held(accounts, Commitments(**campaign.commitments()))


def _standing_mark(basis: Basis, held: Held) -> str:
    return digest(basis.run.pk, held.accounts, vars(held.commitments))
