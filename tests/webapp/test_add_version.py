import pytest

from tests.webapp.member import STARS, file, perform, text, work
from webapp.datasets import operations
from webapp.datasets.models import Upload
from webapp.datasets.reading import Reading
from webapp.datasets.upkeep import tell_of_failures
from webapp.jobs import fair_queue
from webapp.teams.outbox import deliver


def posts(*numbers):
    rows = (f"u{n},2021-01-{n:02},RT @star: running {n}\n" for n in numbers)
    return "author,time,text\n" + "".join(rows)


def push(dataset, content, append=False):
    version = operations.add_files(dataset, [file(content)], append)
    work()
    return dataset.versions.get(pk=version.pk)


@pytest.fixture
def dataset(owner):
    return owner.upload(posts(1, 2, 3, 4, 5), "posts")


@pytest.fixture
def mailbox(settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"
    return mailoutbox


def test_overlapping_exports_count_once_for_the_posts_and_for_their_network(owner):
    header, twice, once = "author,text\n", "ben,RT @ana: hi\n" * 2, "ben,RT @cam: yo\n"
    dataset = owner.upload(header + twice + once, "posts")
    material = operations.Material([], Reading(probabilities="strength"))
    network = operations.make_network(dataset, material)
    version = push(dataset, header + once + twice + "dee,RT @ana: hi\n", append=True)

    assert version.report["posts"] == 4
    assert "The links come from 4 reposts." in network.good_version().report["notes"]


def test_the_notes_on_many_files_stay_short(dataset):
    for day in range(6, 10):
        version = push(dataset, posts(day - 1, day), append=True)

    assert [note[:26] for note in version.report["notes"]] == [
        "In 5 files: Authors were t",
        "Skipped 4 rows repeating a",
    ]


def test_the_same_file_again_is_no_change(dataset):
    first = dataset.good_version().fingerprint

    assert push(dataset, posts(1, 2, 3, 4, 5), append=True).fingerprint == first
    assert Upload.objects.count() == 1
    assert push(dataset, posts(1, 2, 3, 4, 5)).fingerprint == first
    assert push(dataset, posts(1, 2, 3, 4, 6)).fingerprint != first


def test_appends_in_quick_succession_count_whatever_fails_between_them(dataset):
    contents = (posts(6), "", posts(7))
    versions = [operations.add_files(dataset, [file(each)], append=True) for each in contents]
    for version in reversed(versions):  # Workers may pick them up in any order.
        perform(version.job_id)
    assert [job.pk for job in fair_queue.ready()] == [versions[1].job_id]
    work()

    assert (dataset.good_version().number, dataset.good_version().report["posts"]) == (4, 7)
    assert dataset.trouble() == ""


def test_a_shrunk_version_is_held_back_until_it_is_used_anyway(owner, viewer, outsider, dataset):
    assert push(dataset, posts(1, 2)).held_back
    sentence = "Version 2 shrank suspiciously, so version 1 stays in use."
    assert sentence in owner.read("/datasets/")
    assert "fell from 5 in version 1 to 2, which is 60% fewer" in owner.read(dataset)
    assert "Use it anyway" not in viewer.read(dataset)

    address = f"/datasets/{dataset.pk}/accept/"
    assert viewer.post(address, {"version": 2}).status_code == 403
    assert outsider.post(address, {"version": 2}).status_code == 404
    assert dataset.good_version().number == 1
    assert "Version 2 is now in use" in text(owner.post(address, {"version": 2}, follow=True))
    assert (dataset.good_version().number, dataset.trouble()) == (2, "")


def test_exactly_half_is_no_shrinking(owner):
    assert push(owner.upload(posts(1, 2, 3, 4), "posts"), posts(1, 2)).job.done


def test_an_unreadable_or_overtaken_version_cannot_be_used_anyway(owner, dataset):
    push(dataset, posts(1))
    push(dataset, posts(6), append=True)
    push(dataset, "")
    for number, why in ((2, "Version 3 has come since"), (4, "not one that was read")):
        page = owner.post(f"/datasets/{dataset.pk}/accept/", {"version": number}, follow=True)
        assert why in text(page)
    assert dataset.good_version().report["posts"] == 6


def test_reading_the_same_file_another_way_is_no_shrinking(owner):
    dataset = owner.upload("source,target,boss\n" + "".join(f"a,b{n},c\n" for n in range(9)))
    owner.accept(owner.reopen(dataset), target_column=2)

    assert dataset.good_version().contents == "2 accounts, 1 link"


def test_a_network_follows_only_accepted_posts(owner, dataset, mailbox):
    owner.post(f"/datasets/{dataset.pk}/network/")
    network = dataset.networks.get()
    held = push(dataset, posts(1))
    assert network.good_version().report["links"] == 5
    assert "follows posts that were turned down" in network.trouble()

    operations.accept_version(held)
    work()
    assert network.good_version().report["links"] == 1
    push(dataset, posts(8), append=True)
    assert network.good_version().report["links"] == 2
    deliver()
    assert len(mailbox) == 1


def test_only_pushed_data_that_fails_is_mailed_and_only_once(owner, dataset, mailbox):
    owner.post(dataset.get_absolute_url(), {"file": file("")})
    push(dataset, posts(6), append=True)
    deliver()
    assert not mailbox

    push(dataset, "")
    tell_of_failures()
    deliver()
    (mail,) = mailbox
    assert "came by the API and could not be read. Version 3 is in use." in mail.body


def test_a_preview_left_open_does_not_undo_newer_data(owner, dataset):
    draft = owner.reopen(dataset)
    push(dataset, posts(6), append=True)

    assert "New data came while" in text(owner.press(draft, "import", follow=True))
    assert dataset.newest_version().report["posts"] == 6


def test_a_dataset_is_made_with_no_preview(owner):
    dataset = operations.create_dataset(owner.team, "network", "", [file(STARS)], Reading())
    work()

    assert "6 accounts, 4 links Uploaded by the API" in " ".join(
        owner.read(dataset).replace("<p>", "").split()
    )
