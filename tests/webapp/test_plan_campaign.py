"""Budgets, goals, fees and lists. In `STARS`, ana reaches 4 and eve reaches 2."""

import pytest

from tests.webapp.member import STARS, file, text, work
from webapp.campaigns import terms
from webapp.campaigns.models import Campaign, Listing, Run

FEES = "account,fee\nana,1000\neve,10\nben,20\n"


def edit_page(run):
    return f"/campaigns/{run.campaign_id}/edit/"


@pytest.mark.parametrize(
    ("fields", "seeds", "cost"),
    [
        ({"fees": FEES}, {"eve", "ben"}, 30),
        ({"fees": "ana\t1000\r\neve\t10"}, {"eve"}, 10),
        ({"fees": "ana, 25"}, {"ana"}, 25),
        ({"fees": "ana 25\neve 5"}, {"ana", "eve"}, 30),
        ({"fees_file": FEES, "budget": "1,010"}, {"ana", "eve"}, 1010),
        ({"fees_file": FEES, "fees": "@Ana,15"}, {"ana", "eve"}, 25),
        ({"default_fee": "16"}, {"ana"}, 16),
        ({"default_fee": "1", "most_accounts": 1}, {"ana"}, 1),
    ],
)
def test_a_budget(owner, fields, seeds, cost):
    fields = {name: file(v) if name.endswith("_file") else v for name, v in fields.items()}
    run = owner.run(owner.upload(), **{"aim": "budget", "budget": "30"} | fields)

    assert (set(run.result["seeds"]), run.result["cost"]) == (seeds, cost)


def test_the_networks_own_fees_apply_unless_they_are_turned_off(owner):
    network = owner.upload()
    owner.post(network.get_absolute_url(), {"accounts": file("account,fee\neve,10\n")})
    work()

    priced, free = owner.run(network), owner.run(network, ignore_fees="on")

    assert (priced.result["seeds"], priced.result["cost"]) == (["eve"], 10)
    assert 'caution">No fee is given for 5 of 6 accounts' in owner.read(priced)
    assert "no allowed list of 1" in owner.read(priced)
    assert (free.result["seeds"], free.result["cost"]) == (["ana"], None)


@pytest.mark.parametrize(
    ("fields", "seeds"),
    [
        ({"include": "fay", "k": 2}, ["fay", "ana"]),
        ({"exclude": "@ANA"}, ["eve"]),
        ({"candidates": "eve, ben"}, ["eve"]),
    ],
)
def test_lists_of_accounts(owner, fields, seeds):
    assert owner.run(owner.upload(), **fields).result["seeds"] == seeds


def test_a_file_and_pasted_names_count_together_and_a_stranger_is_pointed_out(owner):
    run = owner.run(owner.upload(), k=2, include="ben, zed", include_file=file("fay\n"))

    assert run.result["seeds"] == ["fay", "ben"]
    assert 'caution">Not in the network, and so left out of the accounts to' in owner.read(run)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"goal": "50%"}, "The goal of 3 is met"),
        ({"goal": "5", "most_accounts": 1}, "The goal of 5 is impossible"),
        ({"goal": "5", "most_spend": "35", "fees": FEES}, "within the budget of 35"),
        ({"goal": "2.5", "fees": FEES}, "They cost 30."),
    ],
)
def test_a_goal(owner, fields, said):
    assert said in owner.read(owner.run(owner.upload(), aim="goal", **fields))


def test_a_goal_for_a_topic_may_pass_the_number_of_accounts(owner):
    topic = owner.define_topic(owner.upload("account,weight\nfay,90\nben,10\n", "weights"), "")
    run = owner.run(owner.upload(), topic=topic.pk, aim="goal", goal="80")

    assert run.result["goal"] == {"reach": 80, "status": "met"}


BUDGET = {"aim": "budget", "budget": "30", "fees": FEES}


@pytest.mark.parametrize(
    ("fields", "field", "message"),
    [
        ({"include": "ana", "exclude": "Ana"}, "include", "also excluded"),
        ({"include": "ana, eve"}, "k", "Raise k to at least 2"),
        ({"candidates": "zed"}, "candidates", "None of the candidates"),
        ({"k": ""}, "k", "Fill this in"),
        (BUDGET | {"include": "ana"}, "budget", "over the budget"),
        (BUDGET | {"include": "eve, ben", "most_accounts": 1}, "most_accounts", "Raise k"),
        (BUDGET | {"budget": "5"}, "budget", "Nothing is affordable"),
        (BUDGET | {"budget": "50.000"}, "budget", "could mean two things"),
        (BUDGET | {"budget": "1,5"}, "budget", "Enter a number"),
        (BUDGET | {"fees": ""}, "fees", "A budget needs fees"),
        (BUDGET | {"fees": "ana,5\neve,-3"}, "fees", "In the pasted fees: Line 2"),
        (BUDGET | {"ignore_fees": "on"}, "ignore_fees", "A budget needs fees"),
        ({"aim": "goal", "goal": "7"}, "goal", "the whole audience is 6"),
        ({"aim": "goal", "goal": "lots"}, "goal", "such as 25%"),
        ({"aim": "goal", "goal": "2", "most_spend": "1", "fees": FEES}, "most_spend", "affordable"),
    ],
)
def test_a_contradiction_is_refused_beside_its_field(owner, fields, field, message):
    response = owner.send_campaign(owner.upload(), **fields)
    form = response.context["form"]

    assert message in form.errors[field][0]
    assert "skip bad rows" not in text(response)
    assert all(form[name].value() in (str(typed), True) for name, typed in fields.items())
    assert not Campaign.objects.exists()


def test_fields_of_another_aim_play_no_part(owner):
    run = owner.run(owner.upload(), aim="goal", goal="3", k="many", budget="none")

    assert (run.request["k"], run.request["budget"]) == (None, None)


def test_a_file_outlives_an_error_and_serves_only_its_team(owner, outsider):
    network = owner.upload()
    refused = owner.send_campaign(network, k=9, exclude_file=file("ana\n", "rivals.txt"))
    kept = Listing.objects.get().pk

    assert f'name="exclude_kept" value="{kept}" checked' in text(refused)
    assert owner.run(network, exclude_kept=kept).result["seeds"] == ["eve"]
    foreign = outsider.send_campaign(outsider.upload(), exclude_kept=kept)
    assert "Upload it again" in text(foreign)
    assert "rivals.txt" not in text(foreign)


def test_the_worker_checks_what_the_page_could_not(owner, monkeypatch):
    monkeypatch.setattr(terms, "MOST_ACCOUNTS_AT_ONCE", 5)
    run = owner.run(owner.upload(), include="ana", exclude="ana")

    assert "also excluded" in run.job.error


def test_a_run_keeps_its_terms_when_the_campaign_changes(owner):
    network = owner.upload()
    first = owner.run(network, **BUDGET, exclude_file=file("eve\n"), prove="0.99")
    form = owner.get(edit_page(first)).context["form"]
    shown = [form[name].value() for name in ("aim", "budget", "fees", "prove", "exclude_kept")]
    assert shown == ["budget", "30", FEES, 0.99, first.exclude_id]

    owner.post(network.get_absolute_url(), {"file": file(STARS)})
    owner.post(f"/campaigns/{first.campaign_id}/run/")
    work()
    assert Run.objects.latest("pk").result["seeds"] == ["ben"]

    changed = owner.run(network, url=edit_page(first))
    first.refresh_from_db()
    assert (changed.result["seeds"], changed.fees, changed.exclude) == (["ana"], None, None)
    assert (first.fees.text, first.request["budget"], first.request["prove"]) == (FEES, 30, 0.99)
