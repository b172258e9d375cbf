"""Telling the team of a proposal that a run has newly raised, or adopted automatically."""

from contextlib import suppress
from typing import Any

from django.db import transaction
from django.template.loader import render_to_string

from engine.facade.basics import InputError, listed
from engine.facade.results import BURST, MEANING
from webapp.campaigns import forecasts
from webapp.campaigns.models import Run
from webapp.rosters import advice, difference, ledger, wording
from webapp.rosters.advice import Proposal
from webapp.rosters.difference import Move
from webapp.rosters.models import Roster
from webapp.teams.mail import absolute, mail_team, writing

_NAMES_LISTED = 10
_SUBJECTS = {"switch": 'Time to switch the list of "{}"', "mend": 'Time to mend the list of "{}"'}


def mail_news() -> None:
    due = Roster.objects.filter(news__isnull=False).order_by("pk")
    for campaign_id in list(due.values_list("campaign", flat=True)):
        with suppress(InputError), transaction.atomic():  # The campaign may have been deleted.
            roster = ledger.locked(campaign_id)
            if news := roster.news:
                roster.news = None
                roster.save(update_fields=["news"])
                with writing(f"campaign {campaign_id}"):
                    _tell(roster, news)


def _tell(roster: Roster, news: dict[str, Any]) -> None:
    campaign, stored, adopted = roster.campaign, advice.stored(roster), news["adopted"]
    raised = Proposal(**news["proposal"])
    # A later review may have changed the proposal, or withdrawn it.
    proposal = raised if adopted else advice.of_kind(stored, raised.kind)
    if proposal is None or roster.run is None or (campaign.archived and not adopted):
        return
    context = {
        "campaign": campaign,
        "adopted": adopted,
        "sentence": wording.sentence(proposal),
        "grounds": "" if adopted else wording.grounds(proposal, roster, stored),
        "reach": wording.amount_of(
            roster.run, proposal.change["reach"], proposal.change.get("heads")
        ),
        "leaving": _names(difference.leaving(proposal, campaign.entries.all())),
        "entering": _names(difference.entering(proposal)),
        "forecast": _forecast(roster.run, proposal),
        "link": absolute(campaign.get_absolute_url()),
    }
    subject = 'The roster of "{}" has changed' if adopted else _SUBJECTS[proposal.kind]
    mail_team(roster.team, subject.format(campaign), render_to_string("mail/switch.txt", context))


def _names(moves: list[Move]) -> str:
    names = [f"{move} ({move.why})" if move.why else str(move) for move in moves[:_NAMES_LISTED]]
    return listed(names, len(moves))


def _forecast(run: Run, proposal: Proposal) -> list[str]:
    """What a forecast's page says first, a paragraph each."""
    if not (forecast := run.summary.get("forecast")):
        return []
    whom = f"the new list of {len(proposal.accounts):,}"
    expected = forecasts.expectation(forecast, proposal.change["reach"], whom, run.topic_name)
    paragraphs = [
        f"{expected} {MEANING}",
        BURST if forecast["burst"] else "",
        run.summary["backtest"],
    ]
    return [each for each in paragraphs if each]
