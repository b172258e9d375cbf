import json
from dataclasses import asdict

import pytest

from engine.readers import NetworkOptions, preview_network
from engine.readers.networks.preview import Influencer
from engine.readers.report import Skipped
from engine.readers.tables import numbering
from engine.warm_up import warm_up_readers

FANS = "".join(f"fan{i},star\n" for i in range(30))


@pytest.fixture
def preview(file):
    return lambda content, **options: preview_network(file(content), NetworkOptions(**options))


def test_the_guesses_are_shown(preview):
    shown = preview("n;follower;followee\n3;ben;zoé\n4;cam;zoé".encode("cp1252"))
    assert (shown.format, shown.encoding, shown.separator) == ("Table", "windows-1252", ";")
    assert (shown.columns, shown.rows[0]) == (["n", "follower", "followee"], ["3", "ben", "zoé"])
    assert (shown.source_column, shown.target_column, shown.value_column) == (1, 2, 0)
    assert (shown.direction, shown.example) == ("reverse", ["ben", "zoé"])
    assert shown.top_forward == [Influencer("ben", 1), Influencer("cam", 1)]
    assert shown.top_reverse == [Influencer("zoé", 2)]
    assert json.loads(json.dumps(asdict(shown)))["complete"] is True


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("since", lambda n: 2001 + n % 20),
        ("Member since", lambda n: 90 + n % 9),
        ("vintage", lambda n: 1995 + n % 25),
        ("met", lambda n: 20240301 + n % 28),
        ("month", lambda n: 1 + n % 12),
        ("Post code", lambda n: 1010 + 7 * n),
        ("edge type", lambda n: 1 + n % 3),
        ("branch", lambda n: f"{n % 12:03}"),
        ("ticket", lambda n: 7310000 + 13 * n),
        ("serial", lambda n: n + 1),
    ],
)
def test_years_dates_ids_and_codes_are_no_strengths(preview, links, title, cell):
    rows = [f"star,fan{n},{cell(n)}" for n in range(30)]
    alone = "\n".join([f"source,target,{title}", *rows])
    beside = "\n".join([f"source,target,{title},emails", *(f"{row},4" for row in rows)])

    assert preview(alone).value_meaning == "none"
    assert set(links(alone, values="strength").values()) == {1}
    assert set(links(beside, values="strength").values()) == {4}
    assert links(alone, values="strength", value_column=2)["star>fan5"] == int(cell(5))
    assert links(beside, values="strength", edition=1)["star>fan5"] == int(cell(5))
    assert preview(alone.replace(title, "weight")).value_meaning == "count"


@pytest.mark.parametrize(
    ("third", "meaning"),
    [("0.25", "probability"), ("7", "count"), ("1341100972", "time"), ("2024-03-01", "time")],
)
def test_the_third_column_gets_a_suggestion(preview, read, third, meaning):
    text = f"1 2 {third}\n2 3 {third}"
    assert preview(text).value_meaning == meaning
    rules = [note.split()[-1] for note in read(text).notes if "were not used" in note]
    assert rules == {"probability": ['"file".'], "count": ['"strength".'], "time": []}[meaning]


def test_a_failed_guess_still_shows_rows_and_can_be_mended(preview, links):
    text = "When,Who,Whom,n,m\n2024-03-01,a,b,1,5\n2024-03-02,b,c,1,6"
    shown = preview(text)
    assert 'times in column "When"' in shown.problem
    assert shown.rows[0][:3] == ["2024-03-01", "a", "b"]
    chosen = {"header": True, "source_column": 2, "target_column": 1, "value_column": 4}
    assert preview(text, **chosen).problem is None
    assert links(text, values="strength", **chosen) == {"b>a": 5, "c>b": 6}
    assert "column" in preview(text, source_column=9).problem


def test_the_header_and_separator_can_be_chosen(links):
    assert list(links("from,to\na,b", header=False)) == ["from>to", "a>b"]
    assert list(links("x,y\na,b", header=True)) == ["a>b"]
    assert list(links("a;1,b;2\nb;2,c;3", separator=",")) == ["a;1>b;2", "b;2>c;3"]


def test_a_bad_row_leaves_the_direction_in_view(preview):
    shown = preview("a,b,0.5\nb,c,1.7", values="probability")
    assert ("Line 2" in shown.problem, shown.example) == (True, ["a", "b"])


def test_only_the_start_is_read(preview):
    shown = preview("from,to\n" + "ana,ben\n" * 300_000 + "a,b,c,d")
    assert (shown.problem, shown.complete, shown.example) == (None, False, ["ana", "ben"])
    nodes = f'<node id="{"a" * 200}"/>' * 10_000
    shown = preview(f"<graphml><graph>{nodes}<edge")
    assert (shown.problem, shown.format, shown.needs_full_read) == (None, "GraphML", True)


def test_posts_are_recognised(preview):
    shown = preview("author,text\nana,good morning\nben,RT @ana: good morning")
    assert (shown.is_posts, shown.example) == (True, ["ana", "ben"])


def test_a_network_that_looks_reversed_gets_a_warning(preview, read):
    reading = read(FANS)
    assert "looks reversed" in reading.warnings[0]
    assert reading.warnings[0] in reading.notes
    assert preview(FANS).warnings == reading.warnings
    assert read(FANS, direction="reverse").warnings == []


def test_the_report_accounts_for_every_row(read):
    reading = read("from,to,type\na,b,undirected\nb,a,undirected\nc,c,\nd,\na,c,directed")
    counts = reading.rows_read, reading.rows_merged, reading.rows_skipped
    assert counts == (5, 1, 1)
    assert "Dropped 1 link from an account to itself." in reading.notes
    assert reading.skipped == [Skipped("without both accounts", 1, [5])]


def test_warming_up_compiles_the_kernels():
    warm_up_readers()
    assert numbering._number.signatures
    assert numbering._hashes.signatures
