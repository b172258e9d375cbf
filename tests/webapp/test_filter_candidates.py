import pytest

from tests.webapp.api.script import Script
from tests.webapp.member import STARS, file, text
from tests.webapp.rosters import mark, rerun
from webapp.campaigns.models import Campaign, Run
from webapp.datasets.models import Dataset
from webapp.results.overview.differences import differences

PEOPLE = "account,followers,<b>Country\nana,1.2M,Spain\neve,12.5K,Peru\nben,lots,Peru\n"
SMALL = {"column": "followers", "test": "at_most", "value": "100,000"}


def rows(*filters):
    """As the form sends them, with a row that was left empty."""
    filters = [*filters, {"column": "", "test": "at_least", "value": ""}]
    return {f"filters_{part}": [each[part] for each in filters] for part in SMALL}


@pytest.fixture
def api(owner):
    return Script(owner)


@pytest.fixture
def network(api):
    return Dataset.objects.get(pk=api.upload(STARS, accounts=file(PEOPLE)))


def test_the_form_narrows_the_choice_and_the_result_says_so(owner, network):
    plain, run = owner.run(network), owner.run(network, **rows(SMALL))
    page = owner.read_tabs(run)

    assert (run.result["seeds"], run.campaign.filters) == (["eve"], [SMALL])
    assert "<dt>Filters</dt><dd>followers is at most 100,000</dd>" in page
    assert "no allowed list of 1" in page
    assert 'not clearly one number, such as "lots"' in run.summary["warnings"][0]
    assert ("Filters", "", "followers is at most 100,000") in differences(plain, run)
    assert 'value="100,000"' in owner.read(f"/campaigns/{run.campaign_id}/edit/")


@pytest.mark.parametrize("is_old", [False, True])
def test_the_form_offers_the_networks_columns(owner, network, is_old):
    if is_old:
        version = network.good_version()
        del version.report["account_columns"]
        version.save()

    assert '<option value="&lt;b&gt;Country">' in owner.get("/campaigns/new/").text


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"column": "city"}, 'have only "name", "followers" and "<b>Country"'),
        ({"column": ""}, "has no column"),
        ({"value": "7"}, "No account passes"),
        ({"value": "a few"}, "not a number"),
        ({"test": "near"}, "has no test"),
    ],
)
def test_a_bad_filter_is_refused_and_stays_in_the_form(owner, network, change, words):
    response = owner.send_campaign(network, **rows(SMALL | change))

    assert words in response.context["form"].errors["filters"][0]
    assert f'value="{(SMALL | change)["value"]}"' in text(response)
    assert not Campaign.objects.exists()


def test_a_signed_account_is_exempt_and_counts_towards_k(owner, network):
    campaign = owner.run(network, k=2).campaign
    mark(campaign, "signed", "ana")
    Campaign.objects.update(filters=[SMALL])

    assert rerun(campaign).result["seeds"] == ["ana", "eve"]


def test_a_later_version_without_the_column_fails_clearly(api):
    graph = "graph [ directed 1 node [ id 1 {} 50 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
    network = api.upload(graph.format("followers"))
    campaign = api.define(network=network, filters=[SMALL])
    api.push(network, graph.format("fans"))

    error = api.send("POST", "runs", {"campaign": campaign}).json()["errors"][0]["message"]
    assert "In version 2 of" in error
    assert 'needs the column "followers"' in error


def test_the_rest_api_sets_shows_and_clears_them(api, network):
    least = SMALL | {"test": "at_least", "value": 125.125}
    campaign = api.define(network=network.pk, filters=[SMALL | {"value": 12500.125}, least])
    path = f"campaigns/{campaign}"

    assert api("GET", path)["filters"] == [
        SMALL | {"value": "12500.125"},
        least | {"value": "125.1250"},
    ]
    assert api.result(campaign)["seeds"] == ["eve"]
    assert api("PATCH", path, {"name": "New"})["filters"]
    assert api.refused("PATCH", path, {"filters": [SMALL | {"value": "x"}]}) == (422, "filters")
    assert api.refused("PATCH", path, {"filters": [{"column": "a"}]}) == (422, "filters.0.test")
    assert api("PATCH", path, {"filters": None})["filters"] == []
    assert Run.objects.get().filters
