"""A whole campaign on generated data, which takes the same path as a user's own files."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files import File
from django.db import transaction

from engine.facade.data import write_sample
from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.operations import save_and_run
from webapp.datasets.files import keep
from webapp.datasets.models import Dataset, Kind, Upload
from webapp.datasets.operations import Material, add_version
from webapp.datasets.reading import Reading
from webapp.teams.models import Team
from webapp.topics.models import Topic, Weighting
from webapp.topics.operations import save_topic


@transaction.atomic
def run_sample(team: Team) -> Run | Campaign:
    """Start the sample campaign, or give its latest good run if the team has it already."""
    earlier = Campaign.objects.filter(team=team, network__generated=True).order_by("pk").first()
    if earlier:
        return earlier.latest_result() or earlier.history().first() or earlier

    with TemporaryDirectory() as folder:
        sample = write_sample(Path(folder))
        network = _add(team, Kind.NETWORK, "Sample network", sample.network, sample.accounts)
        posts = _add(team, Kind.POSTS, "Sample posts", sample.posts)
        keywords = sample.keywords.read_text(encoding="utf-8")
    # Each interested account counts once, so that every figure on the page is in people.
    topic = Topic(team=team, name="Running", source=posts, keywords=keywords)
    topic.weighting = Weighting.ACCOUNTS
    name = "Sample: launching a running shoe"
    campaign = Campaign(team=team, name=name, network=network, topic=save_topic(topic), k=25)
    campaign.probabilities, campaign.horizon = "forecast", "7d"
    campaign.currency = "USD"
    return save_and_run(campaign)


def _add(team: Team, kind: str, name: str, path: Path, accounts: Path | None = None) -> Dataset:
    dataset = Dataset(team=team, kind=kind, name=name, generated=True)
    add_version(dataset, Material([_keep(path)], Reading(), _keep(accounts) if accounts else None))
    return dataset


def _keep(path: Path) -> Upload:
    with path.open("rb") as file:
        return keep(File(file))
