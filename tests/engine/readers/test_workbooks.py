import gzip

import pytest

from engine.readers import read_account_list, read_fees
from engine.readers.tables import workbooks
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
    monkeypatch.setattr(workbooks, "MOST_CELLS", 5000)
    with pytest.raises(InputError, match="104 rows and 61 columns"):
        read(workbook(Data=[*LINKS, *[[]] * 100, [None] * 60 + ["stray"]]))
