import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.readers import (
    Keyword,
    keywords_as_text,
    parse_keywords,
    read_keywords,
    settled_keywords,
    topics_of,
)
from engine.utils.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "#run\ntrail shoes\nvaccin*\n-spam",
        "#run, trail   shoes;vaccin*\r\n\r\n-spam,#RUN",
        'Keywords\n#run\n"trail shoes"\nvaccin*\n-“spam”',
        "```\n#run,,\ntrail shoes,,\nvaccin*,,\n-spam,,\n```",
    ],
)
def test_lists(text):
    assert parse_keywords(text) == list(map(Keyword, ["#run", "trail shoes", "vaccin*", "-spam"]))


@pytest.mark.parametrize(
    "text",
    [
        "run\t2.5\ntrail shoes\t1200",
        'keyword,weight\nrun,2.5\n"trail\nshoes","1,200"',
        "Spring\n\nWeight;Term\n2,5;run\n1.200;trail shoes\n1.202,5;Total",
    ],
)
def test_tables(text):
    assert parse_keywords(text) == [Keyword("run", 2.5), Keyword("trail shoes", 1200)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "no keywords"),
        ("-spam", "only words to exclude"),
        ("run\n*", "Line 2"),
        ("r*n", "not at its end"),
        ("keyword,weight\nrun,-1", "Line 2"),
        ("keyword;weight\nrun;1,200", "two ways"),
        ('keyword,weight\n"run,1\nwalk,2', "not closed"),
        ("keyword,weight\nrun,1\nRUN,2", "Lines 2 and 3"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(InputError, match=message):
        parse_keywords(text)


def test_files_in_other_encodings(file):
    assert read_keywords(file("café\r".encode("utf-16"))) == [Keyword("café")]
    assert read_keywords(file("café".encode("cp1252"))) == [Keyword("café")]
    assert read_keywords(file("кроссовки".encode("cp1251"))) == [Keyword("кроссовки")]


@given(
    st.lists(
        st.builds(
            Keyword,
            st.sampled_from(
                ["keyword", "a, b", "2024", "#x", "y*", '5" nail', "a;1", "a;2", "total"]
            ),
            st.sampled_from([1, 1, 0, 2, 1.125, 1200, 1e-7]),
            st.sampled_from(["", "", "sport, food"]),
        ),
        min_size=1,
        unique_by=lambda keyword: keyword.text,
    )
)
def test_text_parses_back_the_same(keywords):
    for origin in ("typed", "saved"):
        assert parse_keywords(keywords_as_text(keywords), origin) == keywords


@pytest.mark.parametrize(
    "text",
    ["vaccine, 2021", "election, 2020, vote", "covid, 19\nwindows, 11", "cop,2021\neuro,2024"],
)
def test_commas_part_keywords_even_before_a_number(file, text):
    expected = [Keyword(word.strip()) for word in text.replace("\n", ",").split(",")]
    assert parse_keywords(text) == read_keywords(file(text)) == expected
    assert parse_keywords(settled_keywords(text, "typed"), "saved") == expected


def test_a_saved_topic_and_a_file_that_is_plainly_a_table_keep_their_weights(file):
    assert parse_keywords("vaccine, 2021", "saved") == [Keyword("vaccine", 2021)]
    assert settled_keywords("vaccine, 2021", "saved") == "keyword,weight\nvaccine,2021"
    table = read_keywords(file("run,3\nsoup,1"))
    assert (table, table.notes[0].level) == ([Keyword("run", 3), Keyword("soup")], "warning")
    assert len(parse_keywords("run,3\nsoup,1")) == 4


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Keywords\nrun", "read as a header"),
        ("iphone\t15\npixel\t9", '15 for "iphone"'),
        ("iphone,15", '"15" is looked for as a keyword'),
        ("Spring\nkeyword,weight\nrun,1", "1 title line"),
        ("keyword,weight\nrun,1\nwalk,2\nTotal,3", "sums the others"),
        ("run\nRUN", "1 repeated keyword"),
        ("run OR walk", "one phrase"),
    ],
)
def test_guesses_are_reported(text, note):
    (only,) = parse_keywords(text).notes
    assert note in only


def test_topics_share_the_exclusions_that_have_none():
    keywords = parse_keywords("keyword,topic\nrun,Sport\n-spam,\nsoup,Food\n-late,sport")
    assert keywords.notes == []
    assert {name: list(map(str, own)) for name, own in topics_of(keywords).items()} == {
        "Sport": ["run", "-late", "-spam"],
        "Food": ["soup", "-spam"],
    }
