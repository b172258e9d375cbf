"""Files that can be read as links but hold something else, and the networks that resemble them."""

import pytest

from engine.readers import preview_network, read_fees, read_network, read_weights
from engine.utils.errors import InputError

COUNTS = "101,5400\n102,80\n103,12000\n104,80\n"


@pytest.mark.parametrize(
    ("text", "fact"),
    [
        (f"user_id,followers\n{COUNTS}", '"followers"'),
        (f"id,followers_count\n{COUNTS}", '"followers_count"'),
        (f"user_id,fee\n{COUNTS}", '"fee"'),
        ("user_id,followers\n1,3\n2,1\n3,1", '"followers"'),
        ("followers,user_id\n80,1\n80,2\n7,3", '"followers"'),
        ("handle,followers\nana,1.2M\nben,n/a\ncam,10K+", '"followers"'),
        ("First Name,Last Name,Email\nAna,Lee,\nBen,Roy,", '"Last Name"'),
        ("Creator,Rate\nana,$1.5K\nben,TBD", '"Rate"'),
        ("user_id,name,followers\n1,Ana,30\n2,Ben,30", '"followers"'),
        ("user_id,followers,following\n1,54,3\n2,80,3\n3,80,5", '"followers"'),
        ("account,segment\nana,run\nben,cook\ncam,run", '"segment"'),
        ("handle,name,followers\nana,Ana Lee,5\nben,Ben Roy,7\ncam,Cam Wu,7", '"name"'),
    ],
)
def test_a_table_of_accounts_is_refused_unless_both_columns_are_chosen(read, file, text, fact):
    with pytest.raises(InputError, match=f"table of accounts.* column {fact} may only describe"):
        read(text)
    assert preview_network(file(text)).looks_like == "accounts"
    assert read(text, source_column=0, target_column=1).network.link_count


@pytest.mark.parametrize("text", [COUNTS, "user_id,posts\n1,3\n2,1\n3,1"])
def test_one_that_may_be_links_after_all_gets_a_warning(read, file, text):
    [warning] = read(text).warnings
    assert warning.code == "looks_like_accounts"
    assert preview_network(file(text)).warnings == [warning]


@pytest.mark.parametrize("header", ["source,target,weight", "reactor,author,weight"])
def test_a_network_is_no_table_of_accounts_weights_or_fees(file, header):
    path = file(f"{header}\nana,ben,2\nben,cam,1\nana,cam,1\n")
    for reader in (read_weights, read_fees, lambda path: read_network(path, accounts=path)):
        with pytest.raises(InputError, match="looks like a network"):
            reader(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b,c\nb,c,d\nc,d,a\n", "accounts in more than two columns"),
        ("Ana Lee Ben Roy\nCam Diaz Dee Wu\n", "names seem to hold spaces"),
        ("Ana Lee Ben van Roy\nCam Diaz Dee Wu\nEli Fox Ana Lee\n", "names seem to hold spaces"),
    ],
)
def test_rows_that_are_not_two_names_are_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_first_row_that_stands_apart_is_a_header_unless_the_user_says_not(read, links):
    text = "mentor,pupil\nana,ben\nben,cam\ncam,dee\n"
    assert list(links(text)) == ["ana>ben", "ben>cam", "cam>dee"]
    assert [note.code for note in read(text).warnings] == ["header_guessed"]
    assert len(links(text, header=False)) == 4
    assert len(links(text + "dee,ana\n" * 400 + "dee,Mentor\n")) == 6
    assert len(links("eli,fay\nana,ben\nben,cam\ngus,dee\n")) == 4


@pytest.mark.parametrize("word", ["Non orienté", "Ungerichtet", "No dirigida", "無向"])
def test_undirected_links_in_other_languages(links, word):
    assert set(links(f"Source;Target;Type\nana;ben;{word}\n")) == {"ana>ben", "ben>ana"}


@pytest.mark.parametrize(
    ("end", "is_cut"), [("dee,an", True), ("dee", True), ("dee,an\n", False), ("dee,ana,", False)]
)
def test_a_last_row_that_stops_short_is_a_warning(read, end, is_cut):
    reading = read(f"source,target,weight\nana,ben,1\nben,cam,2\ncam,dee,1\n{end}")
    assert [note.code for note in reading.warnings] == (["cut_short_file"] if is_cut else [])


@pytest.mark.parametrize(
    "report", ['Report:,Links\nBrand:,ana\n"From:","1 March"\n\n', "Exported by,Tool\nRows,2\n"]
)
def test_the_lines_of_a_report_above_the_header_are_skipped(links, report):
    table = "Source,Target,Kind,Place\nana,ben,x,here\nben,cam,y,there\n"
    assert list(links(report + table)) == ["ana>ben", "ben>cam"]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (f"source,target\n{COUNTS}", 4),
        (f"follower,followee\n{COUNTS}", 4),
        ("user_id,followers\n1,2\n1,3\n2,3", 3),
        ("user_id,referrer_id\n2,1\n3,1\n4,2", 3),
        ("1,2\n2,3\n3,4", 3),
        ("ana,ben\nana,cam\nana,dee", 3),
        ("ben,ana\ncam,ana\ndee,ana", 3),
        pytest.param(
            "user,following\n" + "".join(f"{i % 400},{i + 1}\n" for i in range(800)),
            800,
            id="repeats only far down",
        ),
        ("# edges\n1 2\n2 3\n", 2),
        ("# train\n1 2\n2 3\n# test\n3 1\n", 3),
        ("# 1\n1 2\n1 3\n# 2\n2 3\n", 3),
        ("# 2023\n1 2\n1 3\n# 2024\n2 3\n2 4\n", 4),
        ("# 2023\nana,ben\n# 2024\nben,cam\n", 2),
    ],
)
def test_networks_that_resemble_them_are_read(read, text, count):
    reading = read(text)
    assert (reading.network.link_count, reading.warnings) == (count, [])


@pytest.mark.parametrize(
    "text",
    [
        "# 0\n1 2\n2 5\n# 1\n2 3\n3 1\n",
        "# 0\r\n1\t0.2\r\n2\t0.5\r\n\r\n# 1\r\n2\t1e-3",
        "# 0\n1 7\n2 7\n",
        "# 0\n1 2\n2\n# 1\n2 3\n# 4\n",
        "# 0\n1\n2\n# 1\n2\n",
        "# ana\nben 2\ncam 0.5\n# ben\ncam 3",
    ],
)
def test_lgl_is_refused_by_name(read, text):
    with pytest.raises(InputError, match="looks like LGL"):
        read(text, skip_bad_rows=True)


def test_chosen_columns_settle_that_it_is_not_lgl(links):
    text = "# 2023\n1 2\n# 2024\n2 3\n"
    assert links(text, source_column=0, target_column=1) == {"1>2": 1, "2>3": 1}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("host,guest\nana,ben\nben,cam\ncam,dee", ["host>guest", "ana>ben", "ben>cam", "cam>dee"]),
        ("a;b;c\nb;c;a\nc;a;b", ["a>b", "b>c", "c>a"]),
        ("handle,followers\nana,1.2M\nben,3K", ["ana>1.2M", "ben>3K"]),
        ("from,to\nаня,боря".encode("cp1251"), ["àíÿ>áîðÿ"]),
    ],
)
def test_what_release_1_0_0_stored_is_read_again_as_it_was(links, content, expected):
    assert sorted(links(content, edition=1)) == sorted(expected)
