"""Defining campaigns and starting their runs."""

import secrets
from dataclasses import asdict

from django.db import transaction

from engine.request import Request
from webapp.campaigns.models import Campaign, Run
from webapp.datasets.models import Version
from webapp.datasets.operations import version_to_use
from webapp.datasets.reading import Reading
from webapp.jobs.models import ACTIVE
from webapp.jobs.operations import cancel, enqueue


@transaction.atomic
def save_and_run(campaign: Campaign) -> Run:
    """Save a new or changed campaign and run it, in place of a run on its old settings."""
    run = _freeze(campaign)
    campaign.name = campaign.name or campaign.default_name()
    campaign.save()
    for outdated in campaign.history().filter(job__state__in=ACTIVE):
        cancel(outdated.job)
    return _launch(campaign, run)


@transaction.atomic
def start_run(campaign: Campaign) -> Run:
    """Run a campaign on its newest data, or give the run that is already under way."""
    campaign = Campaign.objects.select_for_update().get(pk=campaign.pk)
    under_way = campaign.history().filter(job__state__in=ACTIVE).first()
    return under_way or _launch(campaign, _freeze(campaign))


def _freeze(campaign: Campaign) -> Run:
    """Copy every setting into an unsaved run, refusing what is sure to fail."""
    network = version_to_use(campaign.network, field="network")
    run = Run(team=campaign.team, network=network, request=asdict(_request(campaign, network)))
    if topic := campaign.topic:
        run.source = version_to_use(topic.source, field="topic")
        run.topic_name, run.keywords, run.weighting = topic.name, topic.keywords, topic.weighting
    return run


def _request(campaign: Campaign, network: Version) -> Request:
    # Drawn here, so that an attempt after a crash repeats the first.
    drawn = secrets.randbelow(2**31)
    request = Request(
        k=campaign.k,
        model=campaign.model,
        probabilities=campaign.probabilities or Reading(**network.reading).probabilities,
        algorithm=campaign.algorithm,
        epsilon=campaign.epsilon,
        delta=campaign.delta,
        random_seed=drawn if campaign.random_seed is None else campaign.random_seed,
    )
    if network.job.done:
        request.check_size(network.report["accounts"])
    return request


def _launch(campaign: Campaign, run: Run) -> Run:
    imports = [version.job for version in (run.network, run.source) if version]
    run.campaign = campaign
    run.job = enqueue(campaign.team, "run", f'Running "{campaign}"', after=imports)
    run.save()
    return run
