import pytest

from tests.webapp.member import POSTS, file, text, work
from webapp.campaigns.models import Run


def score(member, basis, **fields):
    assert member.post(f"/runs/{basis.pk}/score/", fields).status_code == 302
    work()
    return Run.objects.latest("pk")


def test_a_list_stands_beside_ours_of_the_same_size(owner):
    run = score(owner, owner.run(owner.upload(), k=2), list="@Ben")
    page = owner.get(run.get_absolute_url())

    assert "Your account reaches about 1.0 of 6 (17%). Our list of the same size" in text(page)
    assert "4.0 times as much" in text(page)
    assert page.context["charts"][0]["header"][1:3] == ["Your list", "Our list"]
    assert '"ben"' in owner.get(f"/runs/{run.pk}/accounts.csv").text
    assert '"ana"' in owner.get(f"/runs/{run.pk}/accounts.csv?list=ours").text


def test_it_takes_the_topic_and_fees_of_the_result(owner):
    topic = owner.define_topic(owner.upload(POSTS, "posts"))
    basis = owner.run(owner.upload(), topic=topic.pk, fees="ana,9\neve,7\nfay,20")
    run = score(owner, basis, list_file=file("account\nana\n"))

    assert (run.result["reach"], run.result["audience"], run.result["cost"]) == (0, 3, 9)
    assert run.result["ours"]["seeds"] == ["eve"]
    assert "Our list of the same cost reaches about 3." in owner.read(run)


def test_a_list_as_good_as_ours_is_told_so(owner):
    run = score(owner, owner.run(owner.upload()), list="ana")

    assert "does no better" in owner.read(run)


def test_the_campaign_keeps_its_own_result(owner):
    basis = owner.run(owner.upload())
    run = score(owner, basis, list="eve")

    assert owner.get(basis.campaign.get_absolute_url()).url == basis.get_absolute_url()
    assert "<b>67%</b> reached" in owner.read("/")
    assert "earlier run" not in owner.read(basis) + owner.read(run)
    assert f'href="{run.get_absolute_url()}"' in owner.read(basis)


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
