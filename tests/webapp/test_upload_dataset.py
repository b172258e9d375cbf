import gzip
import re

import pytest

from tests.webapp.member import POSTS, STARS, file, text, work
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


def test_the_requests_only_keep_the_file_and_look_at_its_start(owner):
    rows = "".join(f"account{i},account{i + 1}\n" for i in range(150_000))
    draft = owner.draft(file(f"source,target\n{rows}one,cell,too,many\n"))
    assert "needs mending" not in owner.read(draft)
    assert not Dataset.objects.exists()

    assert "Waiting for a free worker" in text(owner.press(draft, "import", follow=True))
    work()

    version = Dataset.objects.get().newest_version()
    assert "Line 150002" in version.job.error
    assert not version.stored_networks.exists()
    assert "Line 150002" in owner.read(owner.reopen(version.dataset))


@pytest.mark.parametrize(
    ("content", "fields", "cause"),
    [(b"", {}, "empty"), ("a,b,0.5\nb,c,1.7\n", {"probabilities": "file"}, "Line 2")],
)
def test_a_failed_import_says_why_and_keeps_the_upload(owner, content, fields, cause):
    dataset = owner.upload(content, **fields)
    version = dataset.newest_version()

    assert cause in version.job.error
    assert "could not be read" in owner.read(dataset)
    assert version.uploads.get().file.size == len(content)


def test_the_report_counts_rows_and_names_skipped_lines(owner):
    dataset = owner.upload(STARS + "ana,ben\n" + "gus,\n" * 7)
    page = owner.read(dataset)

    assert dataset.newest_version().report["rows"] == {"read": 12, "merged": 1, "skipped": 7}
    assert "Lines 7, 8, 9, 10, 11, 12, 13." in page


def test_the_degree_plot_has_its_figures_as_a_table(owner):
    page = owner.read(owner.upload())
    rows = re.findall(r'<th scope="row">([^<]*)</th><td[^>]*>(\d+)</td><td[^>]*>(\d+)', page)

    assert rows == [("0", "4", "2"), ("1", "1", "4"), ("2 to 3", "1", "0")]


def test_a_network_that_looks_reversed_gets_a_warning(owner):
    fans = "".join(f"fan{i},star\n" for i in range(30))

    assert "looks reversed" in owner.read(owner.upload(fans))
    assert "looks reversed" not in owner.read(owner.upload(fans, direction="reverse"))


@pytest.mark.parametrize("filename", ["<b>.csv", "网络" * 100 + ".csv", "...", "a b'c.txt"])
def test_any_file_name_will_do(owner, filename):
    assert owner.upload(filename=filename).newest_version().job.done


def test_a_form_without_a_file_asks_for_one(owner):
    assert "Choose a file first" in text(owner.post("/datasets/new/network/"))


def test_an_outsider_sees_none_of_it(owner, outsider):
    dataset = owner.upload(name="Secret")

    assert outsider.get(dataset.get_absolute_url()).status_code == 404
    assert "Secret" not in outsider.read("/datasets/")
