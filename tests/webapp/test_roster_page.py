import pytest
from django.urls import reverse

from tests.webapp.member import FormValues, file, text, work
from tests.webapp.rosters import held, mark, proposal, rerun, summary
from tests.webapp.scheduling import push, stars, unexplained  # noqa: F401
from webapp.campaigns.models import Run
from webapp.datasets.drafts import set_accounts_table
from webapp.datasets.files import keep
from webapp.datasets.models import Draft
from webapp.jobs.models import Job
from webapp.jobs.operations import cancel
from webapp.rosters import operations, views

USUAL = {"ana": 40, "ben": 30, "cam": 20, "dee": 10}


@pytest.fixture
def campaign(owner):
    fees = "ana,400\nben,300\ncam,200\ndee,110"
    return owner.run(owner.upload(stars(**USUAL)), aim="budget", budget="700", fees=fees).campaign


def table(member, campaign):
    """What the table's form would send if it were left untouched."""
    shown = FormValues("roster")
    shown.feed(member.get(campaign.get_absolute_url()).text)
    return shown.values


def field(campaign, account, name):
    return f"entry-{campaign.entries.get(account=account).pk}-{name}"


def send(member, campaign, values):
    page = text(member.post(campaign.get_absolute_url(), values, follow=True))
    work()
    return page


def states(campaign):
    return {e.account: (e.status, e.fee, e.note) for e in summary(campaign).entries}


def test_it_shows_money_and_reach_signed_beside_planned(owner, viewer, campaign):
    typed = {field(campaign, "ben", "status"): "signed", field(campaign, "ben", "fee"): "250"}
    assert "Saved the changes to 1 account." in send(
        owner, campaign, table(owner, campaign) | typed
    )
    for page in (owner.read(campaign), viewer.read(campaign)):
        assert (
            "The 2 accounts on the roster reach about 70 of the 102 other accounts (69%)." in page
        )
        assert "<b>30</b> of 70 planned" in page
        assert "<b>250</b> of 700" in page
        assert "450 left. 650 planned." in page
        assert "Changed by owner" in page
    assert "Save changes" not in viewer.read(campaign)
    assert "Signed, from suggested" in viewer.read(reverse("roster-log", args=[campaign.pk]))


def test_ticked_accounts_change_together(owner, campaign):
    ticks = {field(campaign, name, "ticked"): "on" for name in ("ana", "ben")}
    send(owner, campaign, table(owner, campaign) | ticks | {"mark": "contacted"})
    assert [status for status, *_ in states(campaign).values()] == ["contacted"] * 2
    assert "First tick" in send(owner, campaign, table(owner, campaign) | {"mark": "signed"})


def test_every_page_can_be_marked_at_once(owner, campaign, monkeypatch):
    monkeypatch.setattr(views, "ROWS_A_PAGE", 1)
    send(owner, campaign, table(owner, campaign) | {"mark": "signed", "everyone": "on"})
    assert len(summary(campaign).signed) == 2


def test_a_stale_page_undoes_no_change_of_a_colleague(owner, campaign):
    mark(campaign, None, "ben", fee=1234.5, note="Two\nlines")
    stale = table(owner, campaign)
    mark(campaign, "signed", "ana", fee=380)
    send(owner, campaign, stale | {field(campaign, "ana", "note"): "Called"})
    assert states(campaign) == {
        "ana": ("signed", 380, "Called"),
        "ben": ("suggested", 1234.5, "Two\nlines"),
    }


def test_a_wrong_fee_saves_nothing_and_keeps_what_was_typed(owner, campaign):
    before = states(campaign)
    typed = {field(campaign, "ana", "note"): "Keep me", field(campaign, "ben", "fee"): "3.000"}
    page = send(owner, campaign, table(owner, campaign) | typed)
    assert "Nothing was saved. For ben: 3.000 could mean two things." in page
    assert 'value="Keep me"' in page
    assert states(campaign) == before


def test_a_proposal_is_a_difference_that_is_adopted_once(owner, viewer, campaign):
    mark(campaign, "declined", "ben")
    page = owner.read(campaign)
    assert 'To make the roster whole, add "cam".' in page
    assert "adds 21 for a fee of 200" in page
    assert "Adopt this change" not in viewer.read(campaign)
    sent = {"proposal": proposal(campaign, "mend").id}
    answers = [
        text(owner.post(reverse("roster-adopt", args=[campaign.pk]), sent, follow=True))
        for _ in range(2)
    ]
    assert ["no longer stands" in answer for answer in answers] == [False, True]
    assert held(campaign) == ["ana", "cam"]


def test_a_run_says_whether_its_list_is_the_roster(owner, campaign):
    assert "These accounts are the campaign's roster." in owner.read(campaign.latest_result())
    page = owner.read(rerun(campaign, stars(**USUAL | {"cam": 60})))
    assert "This is the list that this run chose, and not your roster." in page
    assert "A re-plan adds" in page


def test_it_says_when_it_is_behind_the_data_or_the_settings(owner, campaign):
    assert "Keep this list." in owner.read(campaign)
    push(campaign.network, stars(**USUAL | {"cam": 60}))
    work()
    assert "was at version 1, and is now at version 2." in owner.read(campaign)
    edit = reverse("campaign-edit", args=[campaign.pk])
    owner.send_campaign(campaign.network, edit, k=1, **{"only-save": ""})
    page = owner.read(campaign)
    assert "The budget was 700, and is now not set." in page
    assert "Keep this list." not in page


def test_it_waits_for_its_review_and_says_if_none_came(owner, campaign):
    progress = reverse("roster-progress", args=[campaign.pk])
    operations.change(campaign, [operations.Edit("ben", "declined")], "")
    assert "Checking the roster" in owner.read(progress)
    assert "about 70" not in owner.read(campaign)
    cancel(Job.objects.latest("pk"))
    assert owner.get(progress)["HX-Refresh"] == "true"
    assert "The roster has no figures or advice." in owner.read(campaign)
    rerun(campaign)
    assert "about 40" in owner.read(campaign)


def test_settings_are_tried_changed_and_adopted(owner, campaign):
    edit = reverse("campaign-edit", args=[campaign.pk])
    owner.send_campaign(campaign.network, edit, k=3, **{"try": ""})
    work()
    tried = Run.objects.latest("pk")
    assert "This is a what-if." in owner.read(tried)
    assert "Would enter (1)</dt> <dd><bdi>cam</bdi>" in owner.read(tried)
    assert tried.get_absolute_url() in owner.read(campaign)
    assert owner.get(f"{edit}?tried={tried.pk}").context["form"].initial["k"] == 3
    assert (len(held(campaign)), campaign.budget) == (2, 700)

    owner.post(reverse("run-adopt", args=[tried.pk]))
    assert (len(held(campaign)), campaign.k, campaign.budget) == (3, 3, None)


def test_the_user_picks_the_columns(owner):
    accounts = "account,followers,Country,Email\nana,12000,<b>FR,ana@example.com\n"
    draft = owner.draft(file(stars(**USUAL)))
    set_accounts_table(draft, keep(file(accounts, "accounts.csv")))
    campaign = owner.run(owner.accept(Draft.objects.get(pk=draft.pk))).campaign
    assert "12,000" in owner.read(campaign)
    assert "FR" not in owner.read(campaign).split("<table")[1]

    owner.post(reverse("roster-preferences", args=[campaign.pk]), {"columns": ["Country"]})
    page = owner.get(campaign.get_absolute_url()).text
    assert "&lt;b&gt;FR" in page
    assert "12,000" not in page
