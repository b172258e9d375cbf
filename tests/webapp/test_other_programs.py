"""Exports as other programs read them."""

import io
import os
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from lxml import etree
from python_calamine import CalamineWorkbook

from tests.webapp.results import with_seeds
from tests.webapp.test_export_result import NAMES
from webapp.results.exports import export

SHOWN = ["=1+1", "@SUM(A1)", "007", "1234567890123456789", "Zoë 😀"]


@pytest.fixture
def run(owner):
    return owner.run(owner.upload(), k=2, default_fee="3")


def test_gexf_keeps_to_its_schema(run):
    """The schema is Gephi's, and not part of the repository."""
    if not (schema := os.environ.get("SEEDWISE_TEST_GEXF_SCHEMA")):
        pytest.skip("SEEDWISE_TEST_GEXF_SCHEMA does not name the gexf.xsd of GEXF 1.2")
    for content in (export(run, "gexf").content, export(with_seeds(run, NAMES), "gexf").content):
        root = etree.fromstring(content)
        # Gephi and the format's primer keep these in the viz namespace. The schema does not.
        for element in root.iterfind(".//{http://www.gexf.net/1.2draft/viz}*"):
            element.tag = element.tag.replace("/viz}", "}")
        etree.XMLSchema(file=schema).assertValid(root)


def test_gexf_has_its_parts_in_order_and_declares_all_that_it_uses(run):
    root = ElementTree.fromstring(export(run, "gexf").content)

    def names(element):
        return [child.tag.partition("}")[2] for child in element]

    assert (names(root), names(root[1])) == (["meta", "graph"], ["attributes", "nodes", "edges"])
    assert set(root[1].attrib) <= {"defaultedgetype", "mode"}
    ids = {node.get("id") for node in root.iterfind(".//{*}node")}
    ends = {edge.get(end) for edge in root.iterfind(".//{*}edge") for end in ("source", "target")}
    declared = {each.get("id") for each in root.iterfind(".//{*}attribute")}
    assert ends == ids
    assert {each.get("for") for each in root.iterfind(".//{*}attvalue")} == declared


@pytest.mark.slow
def test_libreoffice_opens_each_workbook_and_finds_the_same_cells(owner, run, tmp_path):
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    books = {"roster": owner.get(f"/campaigns/{run.campaign_id}/roster.xlsx").getvalue()}
    books["client"] = owner.get(f"/runs/{run.pk}/workbook.xlsx").getvalue()
    books["run"] = export(with_seeds(run, SHOWN), "xlsx").content
    for name, content in books.items():
        (tmp_path / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "ods", *tmp_path.glob("*.xlsx")]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)

    def cells(content):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {
            (name, row, column): cell
            for name in book.sheet_names
            for row, line in enumerate(book.get_sheet_by_name(name).to_python(False))
            for column, cell in enumerate(line)
            if cell != ""
        }

    for name, content in books.items():
        assert cells((tmp_path / f"{name}.ods").read_bytes()) == pytest.approx(cells(content))
    assert set(SHOWN) <= set(cells((tmp_path / "run.ods").read_bytes()).values())
