"""The page of a team's do-not-contact list."""

import re

import pytest

from tests.webapp.member import file, text, work
from tests.webapp.rosters import BY, held, mark, moves
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.rosters import operations, sheet_forms
from webapp.rosters.models import Blocked

PAGE = "/do-not-contact/"


def names_on(page):
    return re.findall("<b><bdi>(.*?)</bdi></b>", page)


@pytest.mark.postgres
def test_adding_and_removing_say_which_rosters_are_affected(owner):
    network = owner.upload(stars(ana=40, ben=30, cam=20))
    spring, summer = (owner.run(network, k=2, name=name).campaign for name in ("Spring", "Summer"))
    mark(summer, "signed", "ana")

    page = text(owner.post(PAGE, {"text": "@Ana\nzed", "reason": "Rivals"}, follow=True))
    work()
    assert 'Added 2 names. Now ruled out: "ana" in "Spring".' in page
    assert 'Signed already, and so left as they are: "ana" in "Summer".' in page
    assert f"<bdi>Rivals</bdi></p> <p>Added by {owner.user.email} on <time" in page
    assert f'Signed</span> <a href="{summer.get_absolute_url()}">Summer' in page
    assert (held(spring), moves(spring, "mend")) == (["ben"], ([], ["cam"]))
    assert held(summer) == ["ana", "ben"]
    assert "The list has 2 names" in owner.read("/team/")

    page = text(owner.post(f"{PAGE}{Blocked.objects.get(name='@Ana').pk}/remove/", follow=True))
    assert 'Still ruled out, until you change that on the roster: "ana" in "Spring".' in page
    assert names_on(page) == ["zed"]


def test_a_file_adds_only_the_names_that_are_new(owner):
    operations.block(owner.team, ["ana"], "First", BY)
    sheet = file("Followers;Handle\n10;ANA\n20;<i>zoë</i>\n".encode("cp1252"))
    response = owner.post(PAGE, {"file": sheet, "reason": "Second"}, follow=True)

    said = "Added 1 name. The list already had 1 name of those given. No roster was affected."
    assert said in text(response)
    assert "<i>" not in response.text
    assert dict(Blocked.objects.values_list("name", "reason")) == {
        "ana": "First",
        "<i>zoë</i>": "Second",
    }


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (" ", "Choose a file or paste the accounts."),
        ("1.23457E+18", "a spreadsheet has rounded it"),
        ("a\nb\nc", "Add up to 2 at a time"),
    ],
)
def test_a_bad_list_is_explained_and_the_reason_is_kept(owner, monkeypatch, names, message):
    monkeypatch.setattr(sheet_forms, "MOST_NAMES", 2)
    page = text(owner.post(PAGE, {"text": names, "reason": "Rivals"}))
    assert message in page
    assert 'value="Rivals"' in page
    assert not Blocked.objects.exists()


def test_a_long_list_is_searched_and_paged_and_a_removal_keeps_the_place(owner):
    operations.block(owner.team, [f"fan{number}" for number in range(52)], "Opted out", BY)
    operations.block(owner.team, ["ana"], "Rival", BY)

    assert (
        names_on(owner.read(f"{PAGE}?q=@ANA")) == names_on(owner.read(f"{PAGE}?q=riv")) == ["ana"]
    )
    assert "0 names found" in owner.read(f"{PAGE}?q=%25")
    assert 'href="?q=fan&page=2"' in owner.read(f"{PAGE}?q=fan")
    last = owner.read(f"{PAGE}?q=fan&page=2")
    assert names_on(last) == ["fan1", "fan0"]
    removal = re.search(r'action="([^"]*remove[^"]*)"', last)[1]
    assert names_on(text(owner.post(removal, follow=True))) == ["fan0"]


def test_a_viewer_only_reads_and_another_team_sees_nothing(owner, viewer, outsider):
    (blocked,) = operations.block(owner.team, ["ana"], "", BY)
    removal, page = f"{PAGE}{blocked.pk}/remove/", viewer.read(PAGE)

    assert names_on(page) == ["ana"]
    assert "Remove" not in page
    assert "Add to the list" not in page
    assert viewer.post(PAGE, {"text": "ben"}).status_code == viewer.post(removal).status_code == 403
    assert not names_on(outsider.read(PAGE))
    assert outsider.post(removal).status_code == 404
    assert list(Blocked.objects.all()) == [blocked]
