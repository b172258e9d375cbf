"""Pruning, renaming, deleting and tidying up."""

from datetime import timedelta

import pytest
from django.db.models import F

from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, STARS, file, text, work
from tests.webapp.test_add_version import push
from webapp.campaigns.models import Listing
from webapp.campaigns.operations import start_run
from webapp.datasets import operations
from webapp.datasets.files import keep
from webapp.datasets.models import Dataset, Draft, Upload
from webapp.datasets.pruning import Pruning, prune
from webapp.datasets.upkeep import clean_up
from webapp.jobs.models import Job
from webapp.topics.models import Topic

pytestmark = pytest.mark.postgres


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


def stored(settings):
    return [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]


def room(settings):
    return sum(path.stat().st_size for path in stored(settings))


def kept(dataset):
    return sorted(dataset.versions.filter(kept=True).values_list("number", flat=True))


def test_pruning_keeps_results_and_the_version_in_use(owner, committing, settings):
    dataset = owner.upload()
    run = owner.run(dataset)
    push(dataset, STARS + "ana,gus\n")
    push(dataset, "")
    with committing():
        owner.post(f"/datasets/{dataset.pk}/prune/", {"keep": 1})

    assert kept(dataset) == [2, 3]
    assert len(stored(settings)) == 3  # two uploads, and one network's arrays
    assert "ana" in owner.read(run)
    assert owner.run(dataset).result["audience"] == 7


def test_pruning_counts_good_versions_and_says_first_what_it_costs(owner, committing, settings):
    dataset, api = owner.upload(), Script(owner)
    run = owner.run(dataset)
    for content in (STARS + "ana,gus\n", STARS + "ana,hal\n", "", "a,b\n", ""):
        push(dataset, content)
    address = f"datasets/{dataset.pk}/prune"
    assert "nothing to prune" in owner.read(f"/{address}/?keep=3")
    assert api("POST", address, {"keep": 3}) == {"pruned": 0}

    page, said, before = (
        owner.read(f"/{address}/?keep=2"),
        api("GET", f"{address}?keep=2"),
        room(settings),
    )
    assert "1 run could no longer be repeated" in page
    assert run.get_absolute_url() in page
    with committing():
        api("POST", address, {"keep": 2})
    assert said == {"versions": [1], "runs": [run.pk], "freed_bytes": before - room(settings)}
    assert kept(dataset) == [2, 3, 4, 5, 6]


def test_pruning_frees_no_file_that_was_appended_to_and_takes_only_what_was_shown(
    owner, committing, settings
):
    dataset = owner.upload(POSTS, "posts")
    push(dataset, "author,text\ngus,hi\n", append=True)
    address = f"/datasets/{dataset.pk}/prune/"
    page = owner.get(f"{address}?keep=1")
    freed = page.context["pruning"].freed_bytes()
    assert f"{len(POSTS)} bytes of uploaded files stay" in text(page)

    push(dataset, "author,text\nhal,hi\n", append=True)
    before = room(settings)
    with committing():
        owner.post(address, {"keep": 1, "up_to": 1})
    assert (kept(dataset), before - room(settings)) == ([2, 3], freed)


def test_a_run_needs_the_last_version_that_has_its_data(owner):
    run = owner.run(dataset := owner.upload())
    push(dataset, STARS)
    assert not Pruning.of(dataset, 1).runs()

    prune(dataset, 1)
    push(dataset, STARS + "ana,gus\n")
    assert list(Pruning.of(dataset, 1).runs()) == [run]


def test_pruning_spares_what_a_run_waits_for_and_shared_files(owner, committing):
    dataset = owner.upload()
    waiting = start_run(owner.run(dataset, random_seed="").campaign)
    operations.add_accounts_table(dataset, file("name,label\nana,Ana\n"))
    Job.objects.filter(pk=waiting.job_id).update(state="running")
    work()
    assert prune(dataset, 1) == 0

    Job.objects.filter(pk=waiting.job_id).update(state="cancelled")
    with committing():
        assert prune(dataset, 1) == 1
    assert dataset.good_version().uploads.get().file.read() == STARS.encode()


def test_what_is_needed_is_not_deleted_and_the_page_says_by_what(owner):
    posts = owner.upload(POSTS, "posts")
    topic, network = owner.define_topic(posts, name="Runners"), owner.upload()
    campaign = owner.run(network, topic=topic.pk, name="Spring").campaign
    for thing, needs in ((posts, "Runners"), (topic, "Spring"), (network, "Spring")):
        page = owner.post(f"{thing.get_absolute_url()}delete/")
        assert page.status_code == 409
        assert needs in text(page)

    owner.send_campaign(owner.upload(), f"/campaigns/{campaign.pk}/edit/")
    assert "whose earlier results" in owner.read(f"/datasets/{network.pk}/delete/")
    assert owner.post(f"/topics/{topic.pk}/delete/").status_code == 302
    assert not Topic.objects.exists()


def test_deleting_takes_versions_files_and_jobs(owner, committing, settings):
    dataset = owner.upload()
    owner.reopen(dataset)
    operations.add_files(dataset, [file(STARS)])
    with committing():
        owner.post(f"/datasets/{dataset.pk}/delete/")

    assert (Dataset.objects.count(), Job.objects.count(), stored(settings)) == (0, 0, [])


def test_renaming(owner):
    dataset = owner.upload()
    owner.post(f"/datasets/{dataset.pk}/rename/", {"name": " Fans "})
    page = owner.post(f"/datasets/{dataset.pk}/rename/", {"name": " "}, follow=True)

    assert "Give a name" in text(page)
    assert Dataset.objects.get().name == "Fans"


def test_viewers_and_outsiders_cannot(owner, viewer, outsider):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    addresses = [f"/datasets/{topic.source_id}/{verb}/" for verb in ("prune", "rename", "delete")]
    for address in [*addresses, f"/topics/{topic.pk}/delete/"]:
        assert viewer.post(address).status_code == 403
        assert outsider.post(address).status_code == 404
    for page in ("/datasets/", topic.source, "/topics/", topic):
        assert "button" not in viewer.read(page).partition("<main")[2]


def test_only_what_is_abandoned_is_cleaned_up(owner, settings):
    owner.upload(filename="imported.csv")
    Listing.objects.create(team=owner.team, upload=keep(file("ana", "listed.csv")))
    owner.draft(file(STARS, "abandoned.csv"))
    keep(file("x", "stray.csv"))
    Draft.objects.update(touched_at=F("touched_at") - timedelta(days=8))
    Upload.objects.update(created_at=F("created_at") - timedelta(days=8))
    owner.draft(file(STARS, "open.csv"))
    keep(file("x", "fresh.csv"))
    clean_up()

    names = {path.stem for path in stored(settings) if path.suffix == ".csv"}
    assert names == {"imported", "listed", "open", "fresh"}
