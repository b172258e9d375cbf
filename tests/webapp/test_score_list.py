import pytest

from tests.webapp.member import POSTS, file, text, work
from tests.webapp.rosters import mark
from webapp.campaigns.models import Run
from webapp.campaigns.operations import repeat_run


def score(member, basis, **fields):
    assert member.post(f"/runs/{basis.pk}/score/", fields).status_code == 302
    work()
    return Run.objects.latest("pk")


def test_a_list_stands_beside_ours_of_the_same_size(owner):
    run = score(owner, owner.run(owner.upload(), k=2), list="@Ben")
    page = owner.get(run.get_absolute_url())

    assert "Your account reaches no other account." in text(page)
    assert "Our list of the same size reaches about 3 other accounts." in text(page)
    assert page.context["chart"]["header"][1:3] == ["Your list", "Our list"]
    assert '"ben"' in owner.get(f"/runs/{run.pk}/accounts.csv").text
    assert '"ana"' in owner.get(f"/runs/{run.pk}/accounts.csv?list=ours").text


def test_it_takes_the_topic_and_fees_of_the_result(owner):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    basis = owner.run(owner.upload(), topic=topic.pk, fees="ana,9\neve,7\nfay,20")
    run = score(owner, basis, list_file=file("account\nana\n"))

    assert (run.result["reach"], run.result["audience"], run.result["cost"]) == (0, 3, 9)
    assert run.result["ours"]["seeds"] == ["eve"]
    assert "same cost reaches about 1 other account, and more audience weight." in owner.read(run)


def test_a_list_as_good_as_ours_is_told_so(owner):
    run = score(owner, owner.run(owner.upload()), list="ana")

    assert "does no better" in owner.read(run)


def test_the_campaign_keeps_its_own_result(owner):
    basis = owner.run(owner.upload())
    run = score(owner, basis, list="eve")

    assert basis.campaign.latest_result() == basis
    assert "<b>60%</b> of the rest" in owner.read("/")
    assert "earlier run" not in owner.read(basis) + owner.read(run)
    assert f'href="{run.get_absolute_url()}"' in owner.read_tabs(basis)


@pytest.mark.parametrize(
    ("typed", "message"), [(" ", "Paste some accounts"), ("zed", "None of the accounts")]
)
def test_a_list_without_a_known_account_is_refused(owner, typed, message):
    basis = owner.run(owner.upload())
    response = owner.post(f"/runs/{basis.pk}/score/", {"list": typed})

    assert message in response.context["form"].errors["list"][0]
    assert Run.objects.count() == 1


def test_an_outsider_can_neither_score_nor_see_a_score(owner, outsider):
    basis = owner.run(owner.upload())
    run = score(owner, basis, list="eve")

    assert outsider.post(f"/runs/{basis.pk}/score/", {"list": "ana"}).status_code == 404
    assert outsider.get(run.get_absolute_url()).status_code == 404


def test_our_list_keeps_to_the_limits_and_a_list_that_breaks_them_is_told(owner):
    run = score(owner, owner.run(owner.upload(), exclude="ana"), list="ana")
    page, report = owner.read_tabs(run), owner.read(f"/runs/{run.pk}/report/")

    assert run.result["ours"]["seeds"] == ["eve"]
    for said in (page, report):
        assert 'would not allow 1 account on your list: "ana" (excluded' in said
        assert "reaches only about 1 other account, as it keeps to the campaign's limits" in said
        assert "It is chosen within the campaign's exclusions." in said
    assert "of what the best allowed list of 1 could, though yours is not itself" in page
    assert report.index("<caption>Your list") < report.index("<caption>Our list")
    assert "<bdi>eve</bdi></th>" in report
    assert report.count('<span class="badge">Not allowed</span>') == 1
    assert "Not allowed by the campaign</span> ana</p>" in page


def test_our_list_keeps_to_the_roster_as_it_is_now(owner):
    basis = owner.run(owner.upload(), k=3)
    mark(basis.campaign, "declined", "ana")
    mark(basis.campaign, "signed", "ben", "cam")
    run = score(owner, basis, list="ben, cam, fay")

    assert set(run.result["ours"]["seeds"]) == {"ben", "cam", "eve"}
    assert [note["code"] for note in run.summary["coded_warnings"]] == ["little_spread"]
    assert "Included" not in owner.read_tabs(run).partition('id="ours"')[0]


def test_agreed_fees_price_both_lists(owner):
    basis = owner.run(owner.upload(), fees="ana,9\neve,7")
    mark(basis.campaign, "contacted", "ana", fee=6)
    run = score(owner, basis, list="eve")

    assert (run.result["ours"]["seeds"], run.result["ours"]["cost"]) == (["ana"], 6)


@pytest.fixture
def old_score(owner):
    """As release 1.0.0 left it: with an unpriced account, it had neither fees nor limits."""
    basis = owner.run(owner.upload(), fees="eve,7\nfay,1", exclude="eve")
    Run.objects.update(fees=None, exclude=None)
    run = score(owner, basis, list="ben")
    basis.save()
    del run.summary["our_reach"]
    for result in (run.result, run.result["ours"]):
        del result["chosen_by"], result["algorithm_skipped"]
    run.fees = basis.fees
    run.save()
    return run


def test_an_old_score_repeats_to_the_same_result(owner, old_score):
    repeat = repeat_run(old_score)
    work()
    repeat.refresh_from_db()

    assert repeat.result["ours"]["seeds"] == ["ana"]
    assert repeat.summary["same_as_original"]
    assert "It is chosen from the whole network." in owner.read_tabs(repeat)


def test_changing_the_list_of_an_old_score_takes_the_campaigns_limits(owner, old_score):
    assert score(owner, old_score, list="cam").result["ours"]["seeds"] == ["fay"]
