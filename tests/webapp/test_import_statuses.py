"""A sheet of statuses is previewed, and then changes exactly what the preview showed."""

import pytest

from tests.webapp.member import FormValues, Member, file, text, work
from tests.webapp.rosters import BY, held, mark, moves, summary
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.campaigns.operations import archive
from webapp.rosters import import_preview, operations
from webapp.rosters.models import Entry, Event

FEES = "ana,400\nben,300\ncam,200\ndee,110"


@pytest.fixture
def campaign(owner):
    network = owner.upload(stars(ana=40, ben=30, cam=20, dee=10))
    return owner.run(network, aim="budget", budget="700", fees=FEES, name="Spring").campaign


def address(campaign):
    return f"/campaigns/{campaign.pk}/roster/import/"


def confirm(member, campaign, preview):
    form = FormValues("confirm")
    form.feed(preview.text)
    return member.post(address(campaign), form.values)


def entries(campaign):
    return {each.account: (each.status, each.fee, each.note) for each in summary(campaign).entries}


@pytest.mark.postgres
def test_the_preview_shows_what_confirming_then_does(owner, campaign):
    mark(campaign, "contacted", "ana", note="Prefers mail")
    before, analyst = entries(campaign), Member("analyst@example.com", owner.team, "analyst")
    sheet = "Handle;Status;Agreed fee;Notes\n@ANA;Booked;;\nben;said no;;<b>Busy</b>\n"
    sheet += "dee;signed;99,5;\nzed;signed;;\n"
    preview = analyst.post(address(campaign), {"file": file(sheet.encode("utf-16"))})

    page = text(preview)
    assert "would change 3 accounts" in page
    assert "It would add 1 to the roster" in page
    assert '<b>Signed</b> <span class="was">was Contacted</span>' in page
    assert "<b>400, as listed</b>" in page
    assert "Line 5, <b><bdi>zed</bdi></b>: It is neither on the roster nor in the network" in page
    assert "&lt;b&gt;Busy" in preview.text
    assert entries(campaign) == before

    assert confirm(analyst, campaign, preview).url == campaign.get_absolute_url()
    work()
    assert entries(campaign) == {
        "ana": ("signed", 400, "Prefers mail"),
        "dee": ("signed", 99.5, ""),
        "ben": ("declined", None, "<b>Busy</b>"),
    }
    assert {entry.changed_by for entry in summary(campaign).entries} == {"analyst@example.com"}
    assert moves(campaign, "mend") == ([], ["cam"])
    assert "changed 3 accounts, leaving out 1 row" in analyst.read(address(campaign))


def test_a_change_since_the_preview_is_shown_before_it_is_overwritten(owner, campaign):
    preview = owner.post(address(campaign), {"text": "ana\tdeclined"})
    mark(campaign, "signed", "ana")

    again = confirm(owner, campaign, preview)
    assert "has changed since the preview" in text(again)
    assert "was Signed" in text(again)
    assert entries(campaign)["ana"][0] == "signed"
    confirm(owner, campaign, again)
    assert held(campaign) == ["ben"]


def test_rows_that_cannot_be_used_are_left_out_with_their_reasons(owner, campaign):
    operations.block(owner.team, ["cam"], "", BY)
    sheet = f"Account,Status,Note\ncam,signed,\nben,,{'x' * 2001}\nana,suggested,"
    page = text(owner.post(address(campaign), {"text": sheet}))

    assert "would change nothing" in page
    assert "1 account is already as the sheet says" in page
    assert "<bdi>cam</bdi></b>: It is on your team's do-not-contact list" in page
    assert 'The note on "ben" is too long' in page
    assert 'name="previewed"' not in page


def test_labels_name_accounts_unless_they_are_shared(owner, campaign):
    Entry.objects.filter(account="ana").update(label="Ana Ruiz")
    twice = owner.post(address(campaign), {"text": "ana,signed\nAna Ruiz,declined"})
    assert 'Lines 1 and 2 give "ana" the statuses "signed" and "declined"' in text(twice)

    Entry.objects.update(label="Ana Ruiz")
    shared = owner.post(address(campaign), {"text": "Ana Ruiz,declined"})
    assert "Several accounts go by this name" in text(shared)


@pytest.mark.parametrize(
    ("sent", "message"),
    [
        ({}, "Choose a file or paste the rows."),
        ({"text": "ana,signed", "file": b"ben,signed"}, "but not both"),
        ({"text": "Account,Status\nana,maybe"}, 'Line 2 ("ana,maybe") has the status "maybe"'),
        ({"file": b"%PDF-1.4"}, "is a PDF"),
        ({"text": "ana,signed\nben,signed"}, "Import up to 1 at a time"),
        ({"previewed": "forged"}, "no longer valid"),
    ],
)
def test_a_bad_sheet_is_explained_and_what_was_typed_is_kept(
    owner, campaign, monkeypatch, sent, message
):
    monkeypatch.setattr(import_preview, "MOST_CHANGES", 1)
    events = Event.objects.count()
    sent = {name: file(value) if name == "file" else value for name, value in sent.items()}
    response = owner.post(address(campaign), sent, follow=True)

    assert message in text(response)
    assert sent.get("text", "") in response.text
    assert Event.objects.count() == events


def test_only_the_teams_editors_may_import_and_not_into_an_archive(
    owner, viewer, outsider, campaign
):
    preview, before = owner.post(address(campaign), {"text": "ana,signed"}), entries(campaign)
    assert confirm(viewer, campaign, preview).status_code == 403
    assert confirm(outsider, campaign, preview).status_code == 404
    archive(campaign)
    assert confirm(owner, campaign, preview).url == campaign.get_absolute_url()
    assert entries(campaign) == before
