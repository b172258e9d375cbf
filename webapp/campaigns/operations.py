"""Defining campaigns and starting their runs."""

import secrets
from dataclasses import asdict

from django.db import transaction

from engine.request import Request
from webapp.campaigns.models import Campaign, Listing, Run
from webapp.campaigns.terms import check_at_once
from webapp.datasets.models import Version
from webapp.datasets.operations import version_to_use
from webapp.jobs.models import ACTIVE
from webapp.jobs.operations import cancel, enqueue


def save_and_run(campaign: Campaign) -> Run:
    """Save a new or changed campaign and run it, in place of a run on its old settings."""
    run = _freeze(campaign)
    with transaction.atomic():
        for listing in (campaign.fees, campaign.include, campaign.exclude, campaign.candidates):
            if listing and not listing.pk:
                listing.save()
        campaign.name = campaign.name or campaign.default_name()
        campaign.save()
        for outdated in campaign.history().filter(job__state__in=ACTIVE):
            cancel(outdated.job)
        return _launch(campaign, run)


def start_run(campaign: Campaign) -> Run:
    """Run a campaign on its newest data, or give the run that is already under way."""
    run = _freeze(campaign)
    with transaction.atomic():
        campaign = Campaign.objects.select_for_update().get(pk=campaign.pk)
        under_way = campaign.history().filter(job__state__in=ACTIVE).first()
        return under_way or _launch(campaign, run)


def score_list(basis: Run, listing: Listing) -> Run:
    """Judge the analyst's own list on the data, model and fees of an earlier run."""
    shared = ("team", "network", "source", "topic_name", "keywords", "weighting", *Run.FEES)
    run = Run(scored=listing, **{name: getattr(basis, name) for name in shared})
    # The engine takes the size or the budget from the list.
    run.request = basis.request | {"k": 1, "budget": None, "goal": None}
    check_at_once(run)
    with transaction.atomic():
        listing.save()
        return _launch(basis.campaign, run)


def _freeze(campaign: Campaign) -> Run:
    """Copy every setting into an unsaved run, refusing what is sure to fail.

    It reads files, so it is kept out of transactions, which hold up every other writer.
    """
    network = version_to_use(campaign.network, field="network")
    conditions = {name: getattr(campaign, name) for name in (*Run.LIMITS, *Run.FEES)}
    request = asdict(_request(campaign, network))
    run = Run(team=campaign.team, network=network, request=request, **conditions)
    if topic := campaign.topic:
        run.source = version_to_use(topic.source, field="topic")
        run.topic_name, run.keywords, run.weighting = topic.name, topic.keywords, topic.weighting
    check_at_once(run)
    return run


def _request(campaign: Campaign, network: Version) -> Request:
    # Drawn here, so that an attempt after a crash repeats the first.
    drawn = secrets.randbelow(2**31)
    return Request(
        k=campaign.k,
        budget=campaign.budget,
        goal=campaign.goal or None,
        prove=campaign.prove,
        explain=True,
        model=campaign.model,
        probabilities=campaign.probabilities or network.how.probabilities,
        algorithm=campaign.algorithm,
        epsilon=campaign.epsilon,
        delta=campaign.delta,
        random_seed=drawn if campaign.random_seed is None else campaign.random_seed,
    )


def _launch(campaign: Campaign, run: Run) -> Run:
    imports = [version.job for version in (run.network, run.source) if version]
    title = f'Scoring a list for "{campaign}"' if run.scored else f'Running "{campaign}"'
    run.campaign = campaign
    run.job = enqueue(campaign.team, "run", title, after=imports)
    run.save()
    return run
