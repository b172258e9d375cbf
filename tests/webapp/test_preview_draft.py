import io

import pytest
from xlsxwriter import Workbook

from tests.webapp.member import POSTS, STARS, file, text, work
from webapp.datasets.models import Dataset, Draft, Upload


def leader(dataset):
    return dataset.newest_version().report["leaders"][0]["name"]


def test_a_clean_file_needs_one_click_and_a_second_changes_nothing(owner):
    draft = owner.draft(file(STARS))
    page = owner.read(draft)
    assert "ana influences ben" in page
    assert "ben influences ana" in page
    assert "Commas (guessed)" in page

    dataset = owner.accept(draft)
    again = owner.post(draft.get_absolute_url(), {"kind": "network", "action": "import"})

    assert "6 accounts, 4 links" in owner.read(dataset)
    assert again.url == dataset.get_absolute_url()
    assert dataset.versions.count() == 1


def test_a_declared_direction_is_followed_unless_it_is_changed(owner):
    follows = "follower,followee\nben,ana\ncam,ana\ncam,ben\n"

    assert leader(owner.accept(owner.draft(file(follows)))) == "ana"
    assert leader(owner.accept(owner.draft(file(follows)), direction="forward")) == "cam"


@pytest.mark.parametrize(
    ("title", "values", "rule"),
    [
        ("weight", (0.5, 0.25), "file"),
        ("weight", (3, 12), "strength"),
        ("time", (1609459200, 1609459300), "in-degree"),
    ],
)
def test_the_third_columns_meaning_is_guessed(owner, title, values, rule):
    draft = owner.draft(file("source,target,{}\na,b,{}\nb,c,{}\n".format(title, *values)))
    assert owner.accept(draft).newest_version().how.probabilities == rule


def test_chosen_columns_are_kept_and_used(owner):
    draft = owner.draft(file("source,target,agency\nana,ben,acme\ncam,dee,acme\n"))
    refreshed = owner.press(draft, "preview", source_column=2, target_column=0)

    assert "acme influences ana" in text(refreshed)
    assert leader(owner.accept(draft)) == "acme"


def test_a_chosen_encoding_is_used(owner):
    draft = owner.draft(file("source,target\nанна,бен\n".encode("cp1251")))

    assert "анна influences бен" in text(owner.press(draft, "preview", encoding="windows-1251"))
    assert leader(owner.accept(draft)) == "анна"


def test_the_first_row_can_be_declared_data(owner):
    draft = owner.draft(file("from,to\nana,ben\n"))
    owner.press(draft, "preview", header="False")

    assert "4 accounts, 2 links" in owner.read(owner.accept(draft))


def test_another_sheet_forgets_the_columns_of_the_last(owner):
    content = io.BytesIO()
    with Workbook(content) as book:
        for name, influencer in (("Spring", "ana"), ("Summer", "eve")):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["source", "target"])
            sheet.write_row(1, 0, [influencer, "ben"])
    draft = owner.draft(file(content.getvalue(), "links.xlsx"))
    owner.press(draft, "preview", source_column=1, target_column=0)
    owner.press(draft, "preview", sheet="Summer")

    assert leader(owner.accept(draft)) == "eve"


def test_a_problem_holds_the_import_back_until_it_is_mended(owner):
    draft = owner.draft(file("source,target,probability\na,b,0.5\nb,c,1.7\nc,d,0.1\n"))

    assert "Line 3" in text(owner.press(draft, "import"))
    assert not Dataset.objects.exists()
    assert "2 links" in owner.read(owner.accept(draft, skip_bad_rows="on"))


@pytest.mark.parametrize(
    "changes",
    [
        {"probabilities": "constant", "constant": "7"},
        {"source_column": "-1"},
        {"separator": "x"},
        {"kind": "spells"},
    ],
)
def test_impossible_settings_import_nothing(owner, changes):
    assert owner.press(owner.draft(file(STARS)), "import-anyway", **changes).status_code == 200
    assert not Dataset.objects.exists()


def test_cells_stay_text(owner):
    page = owner.get(owner.draft(file("<i>from,to\n<b>ana,ben\n", "<u>.csv")).get_absolute_url())

    assert "&lt;b&gt;ana" in page.text
    assert not any(tag in page.text for tag in ("<b>ana", "<i>from", "<u>"))


def test_of_two_files_one_can_be_the_accounts_table(owner):
    draft = owner.draft(file("id,label\nana,Ana A.\n", "nodes.csv"), file(STARS, "edges.csv"))
    assert "several files" in text(owner.press(draft, "import-anyway"))

    owner.post(f"/drafts/{draft.pk}/files/", {"accounts": draft.uploads.first().pk})

    dataset = owner.accept(draft)
    assert (dataset.name, leader(dataset)) == ("edges", "Ana A.")


def test_several_files_of_posts_make_one_dataset(owner):
    later = '{"author": "gus", "text": "hello there"}\n'
    draft = owner.draft(file(POSTS), file("author,text\nivy,by mistake\n"), kind="posts")
    owner.post(f"/drafts/{draft.pk}/files/", {"remove": draft.uploads.last().pk})
    owner.post(draft.get_absolute_url(), {"more": file(later, "later.jsonl")})

    assert "4 posts, 4 authors" in owner.read(owner.accept(draft))
    assert Upload.objects.count() == 2


def test_discarding_deletes_the_file(owner, settings):
    draft = owner.draft(file(STARS, "Spring.csv"))
    assert "Spring" in owner.read("/datasets/")

    owner.post(f"/drafts/{draft.pk}/discard/")

    assert "Spring" not in owner.read("/datasets/")
    assert not list(settings.MEDIA_ROOT.rglob("*.csv"))


@pytest.mark.parametrize("button", ["remove", "accounts"])
def test_another_teams_file_cannot_be_named(owner, outsider, button):
    secret = owner.draft(file(STARS)).uploads.get()
    draft = outsider.draft(file(STARS), file(STARS))

    assert outsider.post(f"/drafts/{draft.pk}/files/", {button: secret.pk}).status_code == 404


@pytest.mark.parametrize("kind", ["network", "posts"])
def test_a_table_of_accounts_is_offered_as_that(owner, outsider, kind):
    network, theirs = owner.upload(), outsider.upload()
    draft = owner.draft(file("Handle,Followers\nana,1.2M\neve,980\n"), kind=kind)
    assert "This is a table of accounts" in owner.read(draft)
    address = draft.get_absolute_url()

    assert owner.post(address, {"action": "accounts", "describes": theirs.pk}).status_code == 404
    response = owner.post(address, {"action": "accounts", "describes": network.pk})
    work()
    assert response.url == network.get_absolute_url()
    assert network.current_version().report["account_columns"] == ["name", "followers"]
    assert not Draft.objects.filter(pk=draft.pk).exists()
