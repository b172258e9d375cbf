"""Tables in the shapes that data frames and analysts' tools save."""

import io
import zipfile

import pytest

from engine.audience.weights import audience_of, fees_of, match_posts
from engine.readers import parse_account_list, parse_keywords, read_fees, read_posts, read_weights
from engine.utils.errors import InputError

CHAIN = {"ana>ben": 1, "ben>cam": 1}
NUMBERED = "source,target\n11,12\n12,13"


@pytest.mark.parametrize(
    "text",
    [
        ",0,1\n0,ana,ben\n1,ben,cam",
        "0,1\nana,ben\nben,cam",
        "0,ana,ben\n1,ben,cam",
        ",Unnamed: 0,a,b\n0,0,ana,ben\n1,1,ben,cam",
        '"V1","V2"\n"ana","ben"\n"ben","cam"',
        '"V1" "V2"\n"1" "ana" "ben"\n"2" "ben" "cam"',
        '"from" "to"\n"2" "ana" "ben"\n"5" "ben" "cam"',
        "_c0,_c1\nana,ben\nben,cam",
        "Blogger,Reader\nana,ben\nben,cam",
        "Host,Guest\nana,ben\nben,cam",
        "Источник;Цель\nana;ben\nben;cam",
        "screen_name,retweet_screen_name\nben,ana\ncam,ben",
        "follower,celebrity\nben,ana\ncam,ben",
        "actor,author,time,kind\nben,ana,1341100972,RT\ncam,ben,1341100973,MT",
        "name,friend,followers\nana,ben,10\nben,cam,20",
        "ana\tpp\tben\nben\tpp\tcam",
        "1341100972,ana,ben\n1341100973,ben,cam",
        "ben follows ana\ncam follows ben",
    ],
)
def test_headers_and_columns(links, text):
    assert links(text) == CHAIN


@pytest.mark.parametrize(
    "text", [",0,1\n0,10,20\n1,20,30\n2,30,40", '"V1" "V2"\n"2" 10 20\n"5" 20 30\n"6" 30 40']
)
def test_row_numbers_are_not_ids(links, text):
    assert list(links(text)) == ["10>20", "20>30", "30>40"]


@pytest.mark.parametrize(
    "text", ["0,1\n2,3\n3,4", "v1,v2\nv3,v4\nv4,v5", "Ana,Ben\nben,cam\ncam,dee", "A,B\nC,D\nD,E"]
)
def test_a_first_link_is_not_a_header(links, text):
    assert len(links(text)) == 3


@pytest.mark.parametrize("header", ["x,y,z", "id,friend,since"])
def test_ids_that_count_up_are_not_row_numbers(links, header):
    assert list(links(f"{header}\n1,2,2010\n2,3,2011")) == ["1>2", "2>3"]


@pytest.mark.parametrize("text", [",0\n0,11\n1,12", '"","x"\n"1",11\n"2",12', "11,0.5\n12,0.25"])
def test_lists_of_ids_beside_other_numbers(text):
    assert parse_account_list(text).names == ["11", "12"]


def test_a_doubtful_first_line_is_a_warning_and_can_be_settled(read, links):
    assert "No header" in read("host,guest\nana,ben\nben,cam").warnings[0]
    assert not read("ana,ben\nben,cam\ncam,dee").warnings
    assert "Host>Guest" in links("Host,Guest\nana,ben\nben,cam", header=False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#x.py\n# GMT Fri Mar  1 09:00:00 2024\n# \n0 1 2\n1 3 4\n2", "adjacency list"),
        ("(1, 2)\n(2, 3)", "brackets"),
        ("user,mentions\nana,\"['ben', 'cam']\"\nben,[]", "lists of accounts"),
        ('user,follows\nana,"ben, cam"\nben,cam\ncam,ana', "lists of accounts"),
    ],
)
def test_printed_lists_are_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_times_are_strengths_only_when_chosen(links):
    text = "1 2 1341100972 RT\n1 2 1341100973 MT\n2 3 1341100975 RE"
    assert links(text, values="strength") == {"2>1": 2, "3>2": 1}
    assert links(text, values="strength", value_column=2)["3>2"] == 1341100975


@pytest.mark.parametrize(
    "text",
    [
        "target,ids,user,text\n0,1467810369,ana,hi all\n4,1467810370,ben,@ana hi you",
        "from_user,text,to_user\nana,hi all,\nben,RT @ana: hi all,",
        "author,text,follower\nana,hi all,10\nben,RT @ana: hi all,20",
    ],
)
def test_posts_with_titles_like_those_of_links(links, text):
    assert links(text) == {"ana>ben": 1}


@pytest.mark.parametrize(("header", "accounts"), [(None, 2), (False, 3)])
def test_posts_can_be_said_to_have_no_header(read, header, accounts):
    assert (
        read(
            "user,tweet\nben,thanks to @ana", header=header, text_column="2", author_column="1"
        ).network.account_count
        == accounts
    )


def test_nodexl_counts_alike_as_links_and_as_posts(read, links):
    text = """Vertex 1,Vertex 2,Relationship,Tweet,Imported ID
ben,eli,MentionsInRetweet,Thanks @eli,2
ben,ana,Retweet,Thanks @eli,2
cam,ana,Replies to,@ana yes,3
dee,eli,Mentions,RT @ana: Thanks @eli,4
dee,ana,Mentions,RT @ana: Thanks @eli,4
cam,ana,Mentions,@ana yes,3
cam,ana,Mentions,with @ana,5"""
    as_posts = {"values": "strength", "reactions": ("repost", "reply", "mention")}
    expected = {"ana>ben": 1, "ana>cam": 2, "ana>dee": 1}
    assert links(text, values="strength") == links(text, **as_posts) == expected
    assert (read(text).format, read(text).rows_skipped) == ("Table", 3)
    assert links(f"{text}\nfay,ana,Followed,,", values="strength") == expected | {"ana>fay": 1}


@pytest.mark.parametrize(
    ("rows", "weighting", "weight"),
    [
        (",ana,run\n11,ana,run far", "mentions", 2),
        ("11,ana,run\n11,ana_new,run far", "mentions", 2),
        ("11,ana,run\n11,ana_new,run far", "accounts", 1),
    ],
)
def test_authors_by_id(read, file, rows, weighting, weight):
    posts = read_posts(file(f"author_id,username,text\n{rows}"))
    interest = match_posts(posts, parse_keywords("run"), weighting)
    assert list(audience_of(read(NUMBERED).network.accounts, interest).weights) == [weight, 0, 0]


def test_weights_and_fees_by_id_or_handle(read, file):
    path = file("id,handle,weight,fee\n11,ana,2,5\n12,ben,3,6")
    for network in (NUMBERED, "ana,ben\nben,cam"):
        accounts = read(network).network.accounts
        assert list(audience_of(accounts, read_weights(path)).weights) == [2, 3, 0]
        assert list(fees_of(accounts, read_fees(path), 0)[0]) == [5, 6, 0]
    counted_rows = read_weights(file("id,handle,weight\n1,ana,2\n2,ben,3"))
    with pytest.raises(InputError, match="do not match"):
        audience_of(read("1,2\n2,3\n3,1").network.accounts, counted_rows)


@pytest.mark.parametrize(
    "text",
    [",0\n0,run\n1,soup", '"","x"\n"1","run"\n"2","soup"', "Keyword,Notes\nrun,from Ana\nsoup,"],
)
def test_keywords_beside_other_columns(text):
    assert [keyword.text for keyword in parse_keywords(text)] == ["run", "soup"]


@pytest.mark.parametrize("members", [[], ["xl/workbook.bin"], ["mimetype", "content.xml"]])
def test_xlsb_and_damaged_workbooks_are_refused_with_the_mend(read, members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in members:
            archive.writestr(name, "x")
    with pytest.raises(InputError, match=r"Save it (as xlsx|again)"):
        read(content.getvalue() if members else b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))


def test_nested_posts_are_found_or_refused(read):
    def nested(levels):
        post = '{"author": "ben", "text": "hi @ana"}'
        return '{"author": "ana", "text": "hi"}\n' + '{"a":' * levels + post + "}" * levels

    assert read(nested(100)).network.link_count == 1
    with pytest.raises(InputError, match=r"Line 2 .* over 100 levels"):
        read(nested(101))
