import re
from dataclasses import replace
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from engine.planning.result import Point, Result
from tests.webapp.member import work
from tests.webapp.results import numbered, with_seeds
from webapp.campaigns.models import Run
from webapp.results.knee import flattens_at, in_words

FEES = "ana,10\neve,30\nben,25"


def chosen(member, run, **query):
    answer = member.get(f"/runs/{run.pk}/selection/", query).json()
    words = unescape(re.sub("<[^>]+>", " ", " ".join(answer["parts"].values())))
    return answer | {"text": " ".join(words.split())}


def test_a_shorter_list_has_its_own_sentence_ceiling_marker_and_rows(owner):
    run = with_seeds(owner.run(owner.upload()), numbered(400))
    answer = chosen(owner, run, k=9)

    pages = [owner.read(f"/runs/{run.pk}/{part}?k=9") for part in ("", "report/")]
    for text in (answer["text"], *pages):
        assert "The first 9 accounts reach about 291 of the 49,991 other accounts (0.58%)." in text
        assert "that makes 300, and no list of 9 could reach more than 315." in text
    assert "The full list of 400 reaches at least" in answer["text"]
    assert re.findall(r"account: (n\d+)", answer["text"]) == numbered(9)
    stem = answer["marker"]["layout"]["shapes"][0]
    assert (stem["x1"], stem["y1"]) == (9, 300)
    assert answer["marker"]["saved"]["suffix"] == "-9-recruits-291-others-reached"


@pytest.mark.parametrize(("asked", "shown"), [("0", 1), ("99", 2), ("x", 2), ("", 2), ("-4", 1)])
def test_a_k_that_the_list_lacks_becomes_the_nearest(owner, asked, shown):
    assert chosen(owner, owner.run(owner.upload(), k=2), k=asked)["k"] == shown


def test_a_part_of_a_budget_list_has_its_own_cost_and_keeps_the_budget_in_its_claim(owner):
    run = owner.run(owner.upload(), aim="budget", budget="40", fees=FEES)
    answer = chosen(owner, run, k=1)

    assert "The first account reaches about 3 of the 5 other" in answer["text"]
    assert "It costs 10." in answer["text"]
    assert "no allowed list of 1 within the budget of 40 could" in answer["text"]
    assert "Together they cost 10." in answer["text"]
    assert answer["marker"]["layout"]["shapes"][0]["x1"] == 10


def test_a_part_does_not_inherit_the_goal_or_the_included_accounts(owner):
    network = owner.upload()
    goal = owner.run(network, aim="goal", goal="5.5")
    forced = owner.run(network, k=2, include="ben\nfay")

    assert "Goal met" in chosen(owner, goal)["text"]
    assert "Goal met" not in chosen(owner, goal, k=1)["text"]
    assert "is not shown to meet the goal of 5.5" in chosen(owner, goal, k=1)["text"]
    assert "leaves out 1 of the accounts that must be" in chosen(owner, forced, k=1)["text"]
    assert "could reach more" not in chosen(owner, forced, k=1)["text"]


@pytest.mark.parametrize("fees", ["", f"{FEES}\nfay,1"])
def test_a_part_of_a_scored_list_is_compared_only_with_its_like(owner, fees):
    basis = owner.run(owner.upload(), fees=fees)
    owner.post(f"/runs/{basis.pk}/score/", {"list": "ben\nfay"})
    work()
    text = chosen(owner, Run.objects.latest("pk"), k=1)["text"]

    assert "Your first account" in text
    assert ("Our list of the same size reaches about 3 other" in text) == (not fees)
    assert "Our list of the same cost" not in text


def test_search_finds_ids_and_labels_in_any_case_even_past_k(owner):
    run = with_seeds(owner.run(owner.upload()), numbered(20_000), labels={"n19999": "Zoë <b>"})

    assert "1 of the 20,000 on the list matches" in chosen(owner, run, q="@N20000")["text"]
    assert "19,999 Zoë <b> Card Past your k" in chosen(owner, run, q="ZOË", k=5)["text"]
    assert "<b>" not in chosen(owner, run, q="<b>")["parts"]["chosen"]
    assert "0 of the 20,000 on the list match" in chosen(owner, run, q="nobody")["text"]
    assert "?q=n1&amp;page=3" in chosen(owner, run, q="n1", page=2)["parts"]["chosen"]


def test_a_list_of_20000_takes_no_more_queries_than_one_of_10(owner):
    network, counts = owner.upload(), []
    for k in (10, 20_000):
        run = with_seeds(owner.run(network), numbered(k))
        for part in ("", "selection/?k=7&q=n", "report/"):
            with CaptureQueriesContext(connection) as queries:
                assert owner.get(f"/runs/{run.pk}/{part}").status_code == 200
            counts.append(len(queries))
            assert ('run"."result",' in str(queries.captured_queries)) != ("selection" in part)

    assert counts[:3] == counts[3:]


@pytest.mark.parametrize(
    ("gains", "fees", "knee", "words"),
    [
        ([50, 30, 5, 5, 5, 5], None, 2, "adds about 40.0 on average, and after that about 5.0."),
        ([10, 10, 9, 9, 8, 8], None, None, "don't clearly flatten"),
        ([40, 40, 20], [1, 1, 98], 2, "spend of 2, which buys 80% of the full list's reach"),
        ([50, 30, 5], [50, 30, 5], None, "later money buys"),
    ],
)
def test_where_returns_flatten(owner, gains, fees, knee, words):
    curve = [
        Point(k, *[sum(gains[:k])] * 3, cost=fees and sum(fees[:k]))
        for k in range(1, len(gains) + 1)
    ]
    stored = Result.from_dict(owner.run(owner.upload()).result)
    result = replace(stored, curve=curve, seeds=numbered(len(gains)), audience=500)

    assert flattens_at(result, bool(fees)) == knee
    assert words in in_words(result, knee, bool(fees))


def test_the_chart_marks_where_returns_flatten(owner):
    page = owner.get(with_seeds(owner.run(owner.upload()), numbered(400)).get_absolute_url())
    mark = page.context["chart"]["figure"]["data"][-1]

    assert (mark["name"], mark["x"], mark["y"]) == ("Returns flatten", [100], [1000])
    assert "Returns flatten after 100 accounts, with 50%" in page.text
