import gzip
import io
import zipfile

import pytest

from engine.readers import read_account_list, read_fees, read_network
from engine.readers.tables import sheet_sizes
from engine.utils.errors import InputError

LINKS = [["From", "To", "Weight"], ["ana", 12, 1.234], [12, "Lee,\nBen", 2]]


def test_the_links_are_found_on_any_sheet(links, workbook):
    content = workbook(Empty=[], People=[["Name", "Handle"], ["Ana", "ana"]], Data=LINKS)
    expected = {"ana>12": 1.234, "12>Lee, Ben": 2}
    assert links(content, values="strength") == expected
    assert links(gzip.compress(content), values="strength") == expected


def test_a_sheet_can_be_chosen(links, workbook):
    content = workbook(Old=LINKS, New=[["x", "y"], ["y", "z"]])
    assert list(links(content, sheet="new")) == ["x>y", "y>z"]
    with pytest.raises(InputError, match='Its sheets are "Old" and "New"'):
        links(content, sheet="Third")


def test_line_numbers_are_row_numbers(read, workbook):
    rows = [[], [], *([None, *row] for row in LINKS), [None, "a", "b", -1]]
    with pytest.raises(InputError, match="Line 6 "):
        read(workbook(Data=rows), values="strength")


def test_a_table_without_a_header_may_start_anywhere(links, workbook):
    assert list(links(workbook(Data=[[], [None, "a", "b"], [None, "b", "c"]]))) == ["a>b", "b>c"]


def test_long_ids_are_whole_as_text_and_refused_as_numbers(links, workbook):
    long = 1234567890123456789
    assert list(links(workbook(Data=[["From", "To"], [str(long), 7]]))) == [f"{long}>7"]
    with pytest.raises(InputError, match="rounded"):
        links(workbook(Data=[["From", "To"], [long, 7]]))


def test_nodexl(read, workbook):
    edges = [[None, None, "Visual"], ["Vertex 1", "Vertex 2", "Width"], ["ben", "ana", 3]]
    vertices = [[None, "Other"], ["Vertex", "Followers"], ["ana", 120], ["cam", 5]]
    misc = [["Setting", "Value"], ["Graph Directedness", "Undirected"]]
    reading = read(workbook(Edges=edges, Vertices=vertices, Misc=misc))
    assert reading.direction == "both"
    assert reading.network.accounts.table.to_pydict() == {
        "name": ["ben", "ana"],
        "followers": [None, "120"],
    }


def test_a_matrix_fees_and_a_list(links, file, workbook):
    matrix = [[None, "a", "b"], ["a", None, 2], ["b"]]
    assert links(workbook(Data=matrix), values="strength") == {"a>b": 2}
    path = file(workbook(Notes=[["Draft"]], Quotes=[["Account", "Fee"], ["ana", 1200.125]]))
    assert read_fees(path).as_dict() == {"ana": 1200.125}
    assert read_account_list(path).names == ["ana"]


def test_a_sheet_that_spans_too_many_cells_is_refused(read, workbook, monkeypatch):
    monkeypatch.setattr(sheet_sizes, "MOST_CELLS", 5000)
    with pytest.raises(InputError, match="104 rows and 61 columns"):
        read(workbook(Data=[*LINKS, *[[]] * 100, [None] * 60 + ["stray"]]))


def ods(*rows):
    """Each row is its count of repeats and its cells. A number stands for so many empty cells."""

    def cell(value):
        if isinstance(value, int):
            return f'<table:table-cell table:number-columns-repeated="{value}"/>'
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        f"{''.join(map(cell, cells))}</table:table-row>"
        for repeats, cells in rows
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        sheet = f'<table:table table:name="Data">{body}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{sheet}</office:spreadsheet>")
    return content.getvalue()


def test_an_ods_sheet_is_measured_by_its_filled_cells(links):
    table = [(1, ["From", "To", 16_382]), (1, ["ana", "ben", 16_382])]
    assert list(links(ods(*table, (1_048_574, [16_384])))) == ["ana>ben"]
    with pytest.raises(InputError, match="900,003 rows and 1,001 columns"):
        links(ods(*table, (900_000, [16_384]), (1, [1000, "stray"])))


def test_an_xls_sheet_is_measured(real_data, monkeypatch):
    monkeypatch.setattr(sheet_sizes, "MOST_CELLS", 20)
    with pytest.raises(InputError, match="A sheet spans 9 rows"):
        read_network(real_data / "exports" / "posts.xls")
