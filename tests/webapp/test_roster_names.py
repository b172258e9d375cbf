"""Which account a name stands for, and what an account brings with it when it comes back."""

import pytest

from engine.facade.basics import InputError
from tests.webapp.member import file, work
from tests.webapp.rosters import BY, decide, held, mark, moves, rerun, summary
from tests.webapp.scheduling import stars, unexplained  # noqa: F401
from webapp.campaigns import operations as campaigns
from webapp.datasets.operations import add_accounts_table
from webapp.rosters import operations
from webapp.rosters.operations import Edit

USUAL = {"ana": 40, "ben": 30, "cam": 20, "dee": 10}


def adopt_what_if(campaign, **settings):
    vars(campaign).update(settings)
    tried = campaigns.try_settings(campaign)
    work()
    tried.refresh_from_db()
    operations.adopt_what_if(tried, BY)
    work()


def test_an_id_comes_before_a_label_and_a_shared_label_is_refused(owner):
    network = owner.upload(stars(**USUAL))
    add_accounts_table(network, file("Account,Label\nana,cam\nben,Sam\ncam,Cat\ndee,Dee\ndee0,Sam"))
    work()
    campaign = owner.run(network).campaign

    with pytest.raises(InputError, match='Several accounts go by the same name: "sam"'):
        mark(campaign, "signed", "sam")
    mark(campaign, "contacted", "cam", "CAT")
    assert {entry.account: entry.status for entry in summary(campaign).entries} == {
        "ana": "suggested",
        "cam": "contacted",
    }


def test_an_account_that_newer_data_spells_otherwise_stays_one_entry(owner):
    campaign = owner.run(owner.upload(stars(**USUAL)), k=2).campaign
    mark(campaign, "signed", "ana")
    mark(campaign, "contacted", "ben")
    rerun(campaign, stars(**{name.title(): count for name, count in USUAL.items()}))
    adopt_what_if(campaign, k=3)
    assert [(entry.account, entry.status) for entry in summary(campaign).entries] == [
        ("ana", "signed"),
        ("ben", "contacted"),
        ("Cam", "suggested"),
    ]


def test_a_what_if_adds_nobody_where_a_signed_account_that_is_gone_has_the_only_place(owner):
    campaign = owner.run(owner.upload(stars(**USUAL))).campaign
    mark(campaign, "signed", "ana")
    rerun(campaign, stars(ben=40, cam=30))
    adopt_what_if(campaign, model="lt")
    assert held(campaign) == ["ana"]


def test_an_account_that_was_dropped_for_its_fee_is_not_offered_at_the_listed_one(owner):
    fees = "ana,50\nben,50\ncam,50"
    campaign = owner.run(
        owner.upload(stars(**USUAL)), aim="budget", budget="100", fees=fees
    ).campaign
    mark(campaign, "contacted", "ben", fee=90)
    assert moves(campaign, "mend") == (["ben"], ["cam"])
    decide(campaign, "mend")
    assert (held(campaign), summary(campaign).proposals) == (["ana", "cam"], [])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_rosters_own_export_imports_with_no_change(owner, suffix):
    network = owner.upload(stars(**{"@ana": 9, "-ben": 8, "1234567890123456789": 7, "007": 6}))
    campaign = owner.run(network, k=4, default_fee="12.5").campaign
    edits = [
        Edit("@ana", "signed", 1234.567, '=SUM(A1), "twice"\r\nand a second line'),
        Edit("-ben", "ruled_out", note="'+1 from Zoë"),
        Edit("007", "contacted", 100 / 3, "- a bullet"),
    ]
    operations.change(campaign, edits, BY)
    work()
    export = owner.get(f"/campaigns/{campaign.pk}/roster.{suffix}").getvalue()
    response = owner.post(f"/campaigns/{campaign.pk}/roster/import/", {"file": file(export)})

    preview = response.context["preview"]
    assert (preview.effects, preview.left_out, preview.unchanged) == ([], [], 4)
