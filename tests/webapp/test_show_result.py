import csv
import io
from dataclasses import replace

import pytest

from engine.result import Point, Result
from webapp.results.chart import MOST_POINTS
from webapp.results.rounding import estimate, share

MARKUP = 'source,target\n=1+1,<b>ben</b>\n=1+1,"cam, ""the cook"""\n-dee,=1+1\n-dee,Zoë\n'


def rows_of(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_the_page_answers_first_and_gives_its_method(owner):
    page = owner.read(owner.run(owner.upload(), k=2))

    assert "These 2 accounts reach about 6 of the network's 6 accounts (100%)." in page
    assert "at least 53%" in page


def test_the_csv_lists_each_account_with_what_it_adds(owner):
    run = owner.run(owner.upload(), k=2)
    rows = rows_of(owner.get(f"/runs/{run.pk}/accounts.csv"))

    assert [(row["rank"], row["account"]) for row in rows] == [("1", "ana"), ("2", "eve")]
    assert [float(row["added_reach"]) for row in rows] == pytest.approx([4, 2], abs=0.1)


def test_names_stay_text_everywhere(owner):
    run = owner.run(owner.upload(MARKUP, name="<i>net"), k=5, name='</script><i>"\r\nx')
    page = owner.get(run.get_absolute_url())
    download = owner.get(f"/runs/{run.pk}/accounts.csv")

    assert "&lt;b&gt;ben" in page.text
    assert "<b>ben" not in page.text
    assert "<i>" not in page.text
    assert "<b>ben" not in str(page.context["figure"])
    assert "<i>" not in str(page.context["figure"])
    assert download["Content-Disposition"] == 'attachment; filename="scripti-x.csv"'
    names = {row["account"] for row in rows_of(download)}
    assert names == {"'=1+1", "'-dee", "<b>ben</b>", 'cam, "the cook"', "Zoë"}


def test_a_list_of_20000_is_paged_and_its_chart_thinned(owner):
    run = owner.run(owner.upload())
    ks = range(1, 20_001)
    curve = [Point(k, 2 * k, 1.98 * k, 2.02 * k) for k in ks]
    long = replace(Result.from_dict(run.result), seeds=[f"n{k}" for k in ks], curve=curve)
    run.result = replace(long, audience=50_000).to_dict()
    run.save()

    page = owner.get(f"{run.get_absolute_url()}?page=200")

    drawn = page.context["figure"]["data"][1]["x"]
    assert (len(drawn), drawn[0], drawn[-1]) == (MOST_POINTS, 1, 20_000)
    assert page.context["rows"][-1].account == "n20000"
    assert len(page.content) < 200_000
    assert len(rows_of(owner.get(f"/runs/{run.pk}/accounts.csv"))) == 20_000


def test_an_unfinished_run_has_no_csv(owner):
    address = owner.send_campaign(owner.upload()).url
    assert owner.get(f"{address}accounts.csv").status_code == 404


def test_an_outsider_gets_neither_page_nor_csv(owner, outsider):
    address = owner.run(owner.upload()).get_absolute_url()

    assert outsider.get(address).status_code == 404
    assert outsider.get(f"{address}accounts.csv").status_code == 404


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [
        (11_834, 118, "11,800"),
        (108.9, 1.1, "109"),
        (2.04, 0.02, "2.0"),
        (36_692, 0, "36,692"),
        (36_680, 110, "36,692"),
        (3.4, 20, "3"),
        (0.01234, 0.0001, "0.012"),
        (0, 1, "0"),
    ],
)
def test_figures_are_rounded_to_their_error_and_never_pass_the_audience(value, error, shown):
    assert estimate(value, error, most=36_692) == shown


@pytest.mark.parametrize(
    ("part", "shown"),
    [(3225, "32%"), (240, "2.4%"), (4, "0.040%"), (9990, "over 99%"), (10_000, "100%")],
)
def test_shares(part, shown):
    assert share(part, 10_000) == shown
