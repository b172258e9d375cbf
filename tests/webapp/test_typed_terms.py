"""Numbers, names and fees as analysts type them."""

import io

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, STARS, file, work
from tests.webapp.scheduling import unexplained  # noqa: F401
from tests.webapp.test_share_link import share
from webapp.campaigns.models import Campaign, Run
from webapp.datasets.models import Dataset

RATES = "account,fee\nana,€100\neve,€40\nben,€5\n"
BUDGET = {"aim": "budget", "budget": "60"}


@pytest.fixture
def api(owner):
    return Script(owner)


@pytest.fixture
def priced(api):
    return Dataset.objects.get(pk=api.upload(STARS, accounts=file(RATES)))


def test_every_number_in_the_form_is_questioned_alike(owner, priced):
    fields = ["goal", "most_accounts", "most_spend", "default_fee", "steps", "horizon"]
    fields += ["switch_threshold", "random_seed"]
    typed = dict.fromkeys(fields, "5.000") | {"aim": "goal", "probabilities": "forecast"}

    errors = owner.send_campaign(priced, **typed, fees="ana,5.000").context["form"].errors
    errors |= owner.send_campaign(priced, k="5.000").context["form"].errors
    posts = owner.upload(POSTS, kind="posts")
    topic = {"source": posts.pk, "keywords": "a", "weighting": "mentions", "window_days": "5.000"}
    errors |= owner.post("/topics/new/", topic).context["form"].errors

    why = "5.000 could mean two things. Write 5000 for thousands, or 5.0000 for decimals."
    assert errors == {name: [why] for name in (*fields, "fees", "k", "window_days")}


def test_thousands_and_decimals_come_back_as_the_form_can_read_them(owner, priced):
    typed = {"budget": "€1.5K", "steps": "1,000", "default_fee": "2.1250", "most_accounts": "2"}
    run = owner.run(priced, **BUDGET | typed, switch_threshold="2.1250%", random_seed=2**63 - 1)
    form = owner.get(f"/campaigns/{run.campaign_id}/edit/").context["form"]

    stored = {"budget": 1500, "steps": 1000, "random_seed": 2**63 - 1, "default_fee": 2.125}
    for name, value in (stored | {"switch_threshold": 2.125}).items():
        assert form.fields[name].clean(str(form[name].value())) == value


def test_a_scripts_text_is_questioned_and_its_real_numbers_are_not(api, priced):
    campaign = api.define(network=priced.pk, k=None, goal=5.125, budget=100.125)
    path = f"campaigns/{campaign}"

    assert api.run(campaign)
    assert Run.objects.get().result["goal"]["reach"] == 5.125
    assert api("PATCH", path, {"goal": api("GET", path)["goal"]})["budget"] == 100.125
    assert "could mean two things" in api.send("PATCH", path, {"goal": "5.000"}).text


def test_a_stored_goal_keeps_its_meaning_and_is_questioned(owner, priced):
    campaign = Campaign.objects.create(team=owner.team, network=priced, name="Old", goal="5.000")
    owner.post(reverse("campaign-run", args=[campaign.pk]))
    work()
    run = Run.objects.get()

    assert run.result["goal"] == {"reach": 5, "status": "met"}
    assert "5.000 could mean two things" in owner.read(run)
    assert 'value="5.000"' in owner.read(f"/campaigns/{campaign.pk}/edit/")
    method = owner.read(f"/runs/{run.pk}/method/")
    assert "also decided where the list ends" in method
    assert "after the list was final" not in method


def test_unknown_names_lead_the_result_and_all_can_be_seen(owner, api):
    strangers = [f"stranger{number}" for number in range(8)]
    lists = {"exclude": "\n".join([*strangers, "benn"]), "include": "eve\nevee"}
    run = owner.run(owner.upload(), **BUDGET, **lists, fees="anna, 5\neve, 5\nfay, 1")
    page = owner.read(run)

    on_fees = 'left out of the fees: "anna" (did you mean "ana"?).'
    for said in (on_fees, '"benn" (did you mean "ben"?)', '"evee" (did you mean "eve"?)'):
        assert page.index(said) < page.index("more warning") < page.index('class="headline"')
    assert all(name in page for name in strangers)
    assert on_fees in owner.read(run.campaign)
    book = load_workbook(io.BytesIO(owner.get(reverse("run-xlsx", args=[run.pk])).content))
    rows = list(book["Not found"].values)
    assert (len(rows), rows[1]) == (12, ("fees", "anna", "ana"))
    notes = api("GET", f"runs/{run.pk}/result")["coded_notes"]
    (values,) = (note["values"] for note in notes if note["values"].get("list") == "exclude")
    assert (values["unknown"], values["nearest"]) == (["benn", *strangers], {"benn": "ben"})
    assert "anna" not in owner.read(share(owner, run.campaign, shows_fees="on"))


def test_a_new_paste_overrides_only_the_fees_that_it_names(owner, api, priced):
    run = owner.run(priced, **BUDGET, fees="ana, 20")

    assert (run.result["seeds"][:2], run.result["curve"][1]["cost"]) == (["ana", "eve"], 60)
    assert run.currency == "EUR"
    assert api("GET", f"campaigns/{run.campaign_id}")["keeps_network_fees"]
    mixed = owner.run(priced, **BUDGET, fees="ana, £20")
    assert "are in EUR and GBP, and nothing is converted" in owner.read(mixed)


def test_a_scripts_fees_replace_the_networks_until_the_form_is_told(owner, api, priced):
    campaign = api.define(network=priced.pk, k=None, budget=60, fees={"ana": 20})
    edit = reverse("campaign-edit", args=[campaign])
    form = owner.get(edit).context["form"]
    as_shown = {"url": edit, "fees": form["fees"].value(), **BUDGET}

    assert api.run(campaign)
    assert Run.objects.get().result["seeds"] == ["ana"]
    assert (form["other_fees"].value(), form.asks_of_other_fees) == ("none", True)
    assert owner.run(priced, **as_shown).result["seeds"] == ["ana"]
    assert owner.run(priced, **as_shown, other_fees="none").result["seeds"] == ["ana"]
    assert owner.run(priced, **as_shown, other_fees="own").result["seeds"] == ["ana", "eve"]


def test_our_list_beside_a_scored_one_is_proven_for_its_cost(owner, api, priced):
    campaign = owner.run(priced).campaign_id
    score = api("POST", f"campaigns/{campaign}/scores", {"accounts": ["ana", "eve"]})["id"]
    work()

    exported = owner.get(reverse("run-xlsx", args=[score]), {"list": "ours"})
    method = dict(load_workbook(io.BytesIO(exported.content))["Method"].values)
    assert "what the best allowed list within the budget of €140 could" in method["Proof"]
    assert "up to 1" not in str(method)
