"""The headline in heads, the warnings that go before it, and the currency of its sums."""

import pytest

from tests.webapp.api.script import Script
from tests.webapp.member import file, work
from tests.webapp.weeks import log

# Ana's three fans count 1 each, and Eve and her fan 40 each.
WEIGHTS = "account,weight\nben,1\ncam,1\ndee,1\neve,40\nfay,40\n"


@pytest.fixture
def weighted(owner):
    topic = owner.define_topic(owner.upload(WEIGHTS, "weights"), "", name="Fans")
    return owner.run(owner.upload(), k=2, topic=topic.pk, fees="ana,€900\neve,€100")


def test_a_weighted_topic_is_told_in_heads_and_its_fees_in_their_currency(owner, weighted):
    campaign, sentence = weighted.campaign, "about 4 of the 4 other accounts interested in “Fans”"
    page = owner.read(weighted)

    assert f"These 2 accounts reach {sentence} (100%)." in page
    assert "With the 1 recruit in that audience that makes 5. They cost €1,000." in page
    assert "reaches about 1 of the 4 other" in owner.read(f"/runs/{weighted.pk}/?k=1")
    assert owner.get(weighted.get_absolute_url()).context["chart"]["figure"]["data"][1]["y"] == [
        2,
        5,
    ]
    assert "Audience weight against" in owner.read(f"/runs/{weighted.pk}/evidence/")
    assert sentence in owner.read(campaign)
    assert "<b>€0</b> of €1,000 planned" in owner.read(campaign)
    assert "<strong>4</strong> other accounts" in owner.read("/")
    assert "<strong>4</strong> of 4 other" in owner.read(f"/campaigns/{campaign.pk}/history/")
    result = Script(owner)("GET", f"runs/{weighted.pk}/result")
    assert (result["currency"], result["heads"]["curve"][-1]["others"]) == ("EUR", 4)


def test_a_result_of_release_1_0_0_claims_no_heads(owner, weighted):
    del weighted.result["heads"], weighted.summary["heads"]
    weighted.save()

    page = owner.read_tabs(weighted)
    assert "100% of the interest in “Fans”, counting the recruits themselves" in page
    assert "Run the campaign again for that figure." in page
    assert "of the interest" in owner.read(f"/campaigns/{weighted.campaign_id}/history/")


def test_a_list_that_reaches_only_itself_says_so_first_and_claims_no_proof(owner):
    run = owner.run(owner.upload("".join(f"n{n},n{n}\n" for n in range(30)) + "a,b\n"), k=10)

    for page in (owner.read(run), owner.read(run.campaign)):
        above = page.partition('class="headline"')[0]
        assert "reaches hardly anyone beyond itself" in above
        assert "such as followers, reposts, replies or mentions" in above
        assert "Proven" not in page
    assert "Reaches hardly anyone" in owner.read("/")


def test_the_currency_comes_from_the_accounts_table_unless_one_is_chosen(owner):
    api, network = Script(owner), owner.upload()
    owner.post(network.get_absolute_url(), {"accounts": file("account,Fee (GBP)\nana,8\neve,1\n")})
    work()
    run = owner.run(network)
    assert "It costs £8." in owner.read(run)
    assert "It costs £5." in owner.read(owner.run(network, fees="ana,5"))
    assert "It costs CHF 8." in owner.read(owner.run(network, currency="CHF"))

    address = f"campaigns/{run.campaign_id}"
    for chosen, shown in (("SEK", "SEK"), (None, "GBP")):
        assert api("PATCH", address, {"currency": chosen})["currency"] == chosen
        assert api("GET", f"{address}/roster")["money"]["currency"] == shown


def test_fees_in_two_currencies_are_warned_of(owner):
    run = owner.run(owner.upload(), fees="ana,€5", fees_file=file("eve,£7\n"))
    assert "are in EUR and GBP, and nothing is converted" in owner.read(run)


def test_a_forecast_gives_the_cost_per_thousand_people(owner):
    asked = {"probabilities": "forecast", "horizon": "1", "horizon_unit": "w", "k": 2}
    run = owner.run(owner.upload(log(7)), fees="ana,$60\nben,$40", **asked)
    rate = round(100_000 / run.result["forecast"]["reach"], -1)

    for page in (owner.read(run), owner.read(run.campaign)):
        assert f"They cost $100, which is about ${rate:.0f} per thousand people." in page
