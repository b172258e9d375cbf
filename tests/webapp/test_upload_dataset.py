import gzip

import pytest

from tests.webapp.member import POSTS, STARS, file, text
from webapp.datasets.models import Dataset


def test_a_network_is_counted_and_named_after_its_file(owner):
    dataset = owner.upload(gzip.compress(STARS.encode()), filename="My friends.csv.gz")

    assert dataset.name == "My friends"
    assert "6 accounts, 4 links" in owner.read(dataset)
    assert "My friends" in owner.read("/datasets/")


def test_the_direction_is_applied(owner):
    dataset = owner.upload("ben,ana\ncam,ana\n", direction="reverse")
    assert dataset.newest_version().report["leaders"] == [{"name": "ana", "links": 2}]


def test_posts_and_weights_are_counted(owner):
    assert "3 posts, 3 authors" in owner.read(owner.upload(POSTS, "posts"))
    assert "2 accounts" in owner.read(owner.upload("account,weight\nana,1\nben,2\n", "weights"))


def test_the_request_only_keeps_the_file(owner):
    response = owner.post("/datasets/new/network/", {"file": file(STARS)}, follow=True)

    assert "Waiting for a free worker" in text(response)
    assert not Dataset.objects.get().newest_version().stored_networks.exists()


@pytest.mark.parametrize(
    ("content", "fields", "cause"),
    [
        (b"", {}, "empty"),
        ("a,b,0.5\nb,c,1.7\n", {"probabilities": "file"}, "Line 2"),
        (STARS, {"probabilities": "constant", "constant": "7"}, "from 0 to 1"),
    ],
)
def test_a_failed_import_says_why_and_keeps_the_upload(owner, content, fields, cause):
    dataset = owner.upload(content, **fields)
    version = dataset.newest_version()

    assert cause in version.job.error
    assert "could not be read" in owner.read(dataset)
    assert version.upload.storage.size(version.upload.name) == len(content)


@pytest.mark.parametrize("filename", ["<b>.csv", "网络" * 100 + ".csv", "...", "a b'c.txt"])
def test_any_file_name_will_do(owner, filename):
    assert owner.upload(filename=filename).newest_version().job.done


def test_a_form_without_a_file_keeps_what_was_typed(owner):
    page = text(owner.post("/datasets/new/network/", {"name": "Spring followers"}))

    assert "required" in page
    assert "Spring followers" in page


def test_an_outsider_sees_none_of_it(owner, outsider):
    dataset = owner.upload(name="Secret")

    assert outsider.get(dataset.get_absolute_url()).status_code == 404
    assert "Secret" not in outsider.read("/datasets/")
