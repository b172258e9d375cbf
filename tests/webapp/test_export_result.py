import csv
import io
import json
import zipfile
from xml.etree import ElementTree

import networkx as nx
import pytest
from python_calamine import CalamineWorkbook

from engine.utils.errors import InputError
from tests.webapp.member import file, work
from tests.webapp.results import numbered, with_seeds
from webapp.campaigns.snapshot import settings_of
from webapp.datasets.pruning import prune
from webapp.results.exports import WRITERS, export

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\x00=1", "\u200b=1", "＝1"]
PLAIN = ["1234567890123456789", "007", "1e5", "{=1+1}", "http://example.com", " a ", "Zoë 😀"]
ODD = ["a\x01b", "a\\u0001b", "a\r\nb", "_x0041_", "<r><t>&</r>", '"&<]]>', "\uffff"]
NAMES = FORMULAS + PLAIN + ODD


@pytest.fixture
def run(owner):
    return owner.run(owner.upload(), k=2, name="=Spring\x02")


def sheets(response):
    book = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_no_cell_of_the_csv_starts_a_formula(run):
    text = export(with_seeds(run, NAMES), "csv").content.decode("utf-8-sig")
    names = [row["account"] for row in csv.DictReader(io.StringIO(text, newline=""))]

    assert names == [f"'{name}" for name in FORMULAS] + PLAIN + ODD


def test_the_workbook_keeps_names_as_text_and_figures_as_numbers(run):
    response = export(with_seeds(run, NAMES, labels={"007": "=Bond"}), "xlsx")
    book = sheets(response)

    assert list(book) == ["List", "Curve", "Method"]
    assert [row[1] for row in book["List"][1:]] == NAMES
    assert book["List"][1] == [1, "=1+1", "", 100, 100, 99, 101]
    assert ["007", "=Bond"] in [row[1:3] for row in book["List"]]
    assert book["Curve"][0][3:] == ["reach_high", "proven_ceiling", "most_links", "random_pick"]
    assert book["Curve"][4][:5] == [4, 200, 198, 202, 210]
    assert dict(book["Method"])["Campaign"] == "=Spring\x02"
    with zipfile.ZipFile(io.BytesIO(response.content)) as parts:
        tags = {
            element.tag.partition("}")[2]
            for name in parts.namelist()
            for element in ElementTree.fromstring(parts.read(name)).iter()
        }
    assert "v" in tags
    assert not tags & {"f", "hyperlink"}


@pytest.mark.parametrize("name", ["x" * 40_000, "😀" * 17_000], ids=["letters", "emoji"])
def test_a_name_too_long_for_a_cell_goes_on_in_further_columns(run, name):
    header, row = sheets(export(with_seeds(run, [name]), "xlsx"))["List"]
    parts = [cell for title, cell in zip(header, row, strict=True) if title.startswith("account")]

    assert "".join(parts) == name
    assert all(len(part.encode("utf-16-le")) <= 2 * 32_767 for part in parts)


def test_every_export_outlives_the_data(owner, run):
    dataset = run.network.dataset
    before = export(run, "gexf").content
    owner.post(dataset.get_absolute_url(), {"accounts": file("account,label\nana,Ana\n")})
    work()
    prune(dataset, keep=1)

    run.network.refresh_from_db()
    assert not run.network.kept
    assert owner.get(f"/runs/{run.pk}/network.gexf").content == before
    for part in ("", "report/", "accounts.csv", "accounts.xlsx", "result.json"):
        assert owner.get(f"/runs/{run.pk}/{part}").status_code == 200


def test_gexf_holds_the_seeds_and_their_surroundings(run):
    whole, first = (export(run, "gexf", k).content for k in (None, 1))
    graph = nx.read_gexf(io.BytesIO(whole))

    assert set(graph.edges) == {("ana", "ben"), ("ana", "cam"), ("ana", "dee"), ("eve", "fay")}
    assert (graph.nodes["eve"]["rank"], graph.nodes["fay"]["seed"]) == (2, False)
    assert graph.nodes["eve"]["gain"] == pytest.approx(2, abs=0.1)
    assert set(nx.read_gexf(io.BytesIO(first))) == {"ana", "ben", "cam", "dee"}
    assert b"Not the whole network. It holds 1 of the list's 2 seeds" in first


def test_gexf_is_valid_and_keeps_accounts_apart_whatever_their_names(run):
    graph = nx.read_gexf(io.BytesIO(export(with_seeds(run, NAMES), "gexf").content))
    by_rank = {rank: name for name, rank in graph.nodes(data="rank") if rank}

    assert len(by_rank) == len(NAMES)
    respelled = {name: by_rank[k] for k, name in enumerate(NAMES, 1) if by_rank[k] != name}
    assert respelled == {"\x00=1": "\\u0000=1", "a\x01b": "a\\u0001b'", "\uffff": "\\uffff"}


def test_json_has_the_settings_and_the_whole_result(run):
    content = json.loads(export(run, "json", 1).content)

    assert (content["settings"], content["result"]) == (settings_of(run), run.result)
    assert (content["chosen"]["k"], content["chosen"]["seeds"]) == (1, ["ana"])


def test_k_carries_over_to_the_files(owner, run):
    address = with_seeds(run, numbered(30)).get_absolute_url()
    table, book = (owner.get(f"{address}accounts.{kind}?k=4") for kind in ("csv", "xlsx"))

    assert len(table.text.splitlines()) == len(sheets(book)["List"]) == 5
    assert dict(sheets(book)["Method"])["Answer"].startswith("The first 4 accounts reach about 196")
    assert table["Content-Disposition"] == 'attachment; filename="spring-first-4.csv"'
    assert f"{address}network.gexf?k=4" in owner.read(f"{address}?k=4")


@pytest.mark.parametrize("k", ["0", "3", "many"])
def test_a_file_is_never_for_another_k_than_was_asked(owner, run, k):
    response = owner.get(f"/runs/{run.pk}/accounts.csv?k={k}")

    assert response.status_code == 400
    assert "k must be" in response.text


def test_an_unknown_kind_names_the_known_ones(run):
    with pytest.raises(InputError, match=", ".join(WRITERS)):
        export(run, "pdf")
