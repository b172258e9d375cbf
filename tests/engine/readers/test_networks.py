import pytest

from engine.readers import NetworkOptions, read_network
from engine.readers.tables import source
from engine.utils.errors import Cancelled, InputError


@pytest.mark.parametrize(
    "text",
    [
        "ana,ben\nben,cam",
        "ana ben\n  ben \t cam  \n",
        "ana|ben\nben|cam",
        "ana -> ben\nben -> cam",
        "ben <- ana\ncam <- ben",
        '"ana" , "ben"\n\n,\n"ben","cam",',
        "sep=;\nSource;Target\nana;ben\nben;cam",
        "Spring, 2024\nExported by,Dee\n\nFrom,To\nana,ben\nben,cam",
        "My network file\nana,ben\nben,cam",
        '# a "note\n%another\nana ben\n# a later one\nben cam',
        "#source,target\nana,ben\nben,cam",
        " weight , TARGET , source \n2,ben,ana\n5,cam,ben",
        "from, to\nana ben\nben cam",
        "Source Node\tTarget Node\nana\tben\nben\tcam",
        "id,user_a,user_b\n1,ana,ben\n2,ben,cam",
        ",Blogger,Reader\n0,ana,ben\n1,ben,cam",
        '"from" "to"\n"1" "ana" "ben"\n"2" "ben" "cam"',
        "Blogger,Reader,Times\nana,ben,3\nben,cam,4",
        "source,target,note\nana,ben\nben,cam,x",
        "from,to\nana,ben\n\ufefffrom,to\nben,cam",
        "ana;ben;0,5\nben;cam;0,25",
        "ana ben 0,5\nben cam 0,25",
        "ana ben {'weight': 1.0, 'kind': 'a b'}\nben cam {}",
        "```csv\nfrom,to\nana,ben\nben,cam\n```",
    ],
)
def test_layouts(links, text):
    assert links(text) == {"ana>ben": 1, "ben>cam": 1}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to\n@Ana,ben\nANA ,@Ben", {"@Ana>ben": 2}),
        ("#run,ana\nC#dev,NA", {"#run>ana": 1, "C#dev>NA": 1}),
        ("1,2.0\n2,1.0", {"1>2": 1, "2>1": 1}),
        ("from,to\n1.0,1\n1.5,1", {"1.0>1": 1, "1.5>1": 1}),
        ("1.000000e+00 1.200000e+01\n1e+05 1", {"1>12": 1, "100000>1": 1}),
        ("9007199254740992 9007199254740993", {"9007199254740992>9007199254740993": 1}),
        ("user1,user2\nuser3,user4", {"user1>user2": 1, "user3>user4": 1}),
        ("ana,5\n1,2\n2,3", {"ana>5": 1, "1>2": 1, "2>3": 1}),
        ("user1,user2\nana,ben", {"ana>ben": 1}),
        ("Ana Lee,Ben Roy\nBen Roy,Cam", {"Ana Lee>Ben Roy": 1, "Ben Roy>Cam": 1}),
        ('"Lee, A" "Roy, B"\n"Roy, B" cam', {"Lee, A>Roy, B": 1, "Roy, B>cam": 1}),
        ('from,to\n"Big" Al,"a, ""b"""', {'"Big" Al>a, "b"': 1}),
        ("1\t2\n" * 400 + "2 3\n3 \t4\n\t5", {"1>2": 400, "2>3": 1, "3>4": 1}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_names(links, text, expected):
    assert links(text) == expected


@pytest.mark.parametrize(
    ("text", "direction", "expected"),
    [
        ("follower,followee\nben,ana", "reverse", ["ana>ben"]),
        ("Followee ID,Follower ID\nana,ben", "forward", ["ana>ben"]),
        ("retweeter,author\nben,ana", "reverse", ["ana>ben"]),
        ("user,retweeted_user\nben,ana", "reverse", ["ana>ben"]),
        ("user,follower\nana,ben", "forward", ["ana>ben"]),
        ("user,follows\nben,ana", "reverse", ["ana>ben"]),
        ("Vertex 1,Vertex 2,Tweet\nben,ana,RT hello", "reverse", ["ana>ben"]),
        ("# follower followee\n2 1", "reverse", ["1>2"]),
        ("% sym unweighted\n1 2", "both", ["1>2", "2>1"]),
        ("% asym unweighted\n1 2", "forward", ["1>2"]),
        ("# Undirected graph: a.txt\n1\t2", "both", ["1>2", "2>1"]),
        ("# Directed graph\n# Mail (undirected edges)\n1\t2", "forward", ["1>2"]),
        ("Source,Target,Type\na,b,Undirected", "both", ["a>b", "b>a"]),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed", "forward", ["a>b", "b>a", "b>c"]),
        ("from,to,type\na,b,mention", "forward", ["a>b"]),
    ],
)
def test_declared_directions(read, links, text, direction, expected):
    assert (read(text).direction, sorted(links(text))) == (direction, expected)


def test_a_chosen_direction_replaces_the_declared_one(links):
    assert list(links("follower,followee\nben,ana", direction="forward")) == ["ben>ana"]
    assert list(links("follower,followee\nben,ana", direction="reverse")) == ["ana>ben"]
    assert list(links("target,source,type\nb,a,Undirected", direction="forward")) == ["a>b"]


@pytest.mark.parametrize(
    ("text", "accounts", "link_count"),
    [
        ("3 2\n1 2\n2 3", 3, 2),
        ("3 2\n0 1\n1 2", 3, 2),
        ("3 2\nana ben\nben cam", 3, 2),
        ("3 2\n1 2 0.5\n2 3 0.5", 3, 2),
        ("3 1\n1 2\n2 3", 3, 3),
        ("9 2\n1 2\n2 3", 4, 3),
        ("1201 5000\n" + "".join(f"{i} {i + 1}\n" for i in range(1200)), 1201, 1200),
    ],
    ids=lambda value: str(value)[:12],
)
@pytest.mark.parametrize("values", ["ignore", "strength"])
def test_a_first_line_is_a_count_only_if_it_fits(read, text, accounts, link_count, values):
    network = read(text, values=values).network
    assert (network.account_count, network.link_count) == (accounts, link_count)


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("a,b,5\na,b,2", "ignore", 2),
        ("a,b,5\na,b,2", "strength", 7),
        ("a,b\na,b", "strength", 2),
        ("from,to,id,year,weight\na,b,1,2024,3", "strength", 3),
        ("a b {'year': 2024, 'weight': 2.5}\na b {}", "strength", 3.5),
        ("from;to;p\na;b;25 %\na;b;0,25", "probability", 0.25),
        ("from,to,weight,probability\na,b,9,1e-2", "probability", 0.01),
    ],
)
def test_values(links, text, values, expected):
    assert links(text, values=values) == {"a>b": expected}


@pytest.mark.parametrize(
    ("text", "values", "message"),
    [
        ('from,to,p,x\na,b,1,"two\nlines"\n\nb,c,1.7,x', "probability", "Line 5 .* 1.7"),
        ("from,to,p\na,b,1\nb,c,", "probability", "Line 3 .* no probability"),
        ("from,to,n\na,b,1\nb,c,lots", "strength", 'Line 3 .* "lots"'),
        ("from,to,n\na,b,1\nb,c,-1", "strength", "Line 3 .* negative"),
        ("from,to\na,b\nLee, Ana,c", "ignore", "Line 3 .* 3 cells"),
        ("Lee, Ana,c\na,b\na,b", "ignore", "Line 1 .* 3 cells"),
        ('from,to\n"c,d\na,b', "ignore", "Line 2 .* not closed"),
    ],
)
def test_a_bad_row_stops_the_import_unless_skipped(read, links, text, values, message):
    with pytest.raises(InputError, match=message):
        read(text, values=values)
    assert list(links(text, values=values, skip_bad_rows=True)) == ["a>b"]
    reading = read(text, values=values, skip_bad_rows=True)
    assert reading.network.account_count == 2
    assert any(note.startswith("Skipped 1 row") for note in reading.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\n1,2\n3,1.23457E+18", "Line 3 .* rounded"),
        ("from;to\n1,23457E+18;2", "Line 2 .* rounded"),
        ("source,target\n", "no rows"),
        ("source,target\nana,\n", "no usable links"),
        ("ana\nben\ncam", "one column"),
        ("1 2 3 4\n2 3\n3 4 5\n6 7 8 9 1", "different lengths"),
        ("When,Who,Whom\n2024-03-01,a,b\n2024-03-02,b,c", 'times in column "When"'),
        ("to,weight\nben,2\n12,3", "where an account was expected"),
        ("account,followers\nana,120\nben,80", "looks like a table of accounts"),
    ],
)
def test_what_is_not_an_edge_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, skip_bad_rows=True)


def test_probabilities_must_exist_and_agree(read):
    with pytest.raises(InputError, match="no column of probabilities"):
        read("a,b", values="probability")
    with pytest.raises(InputError, match="Lines 1 and 3"):
        read("a,b,0.5\nb,c,0.1\nb,a,0.2", values="probability", direction="both")


def test_what_was_left_out_is_reported(read):
    reading = read("from,to\nana,ben\nana,ben\ncam,cam\ndee,\n@,eli")
    assert reading.network.accounts.table["name"].to_pylist() == ["ana", "ben", "cam"]
    assert reading.notes[1:] == [
        "Dropped 1 link from an account to itself.",
        "Merged 1 repeated row into the same links.",
        'Skipped 2 rows without both accounts: lines 5 ("dee,") and 6.',
    ]


def test_rows_and_line_numbers_carry_across_blocks(links, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 101)
    text = "from,to,note\r\n" + "".join(f'é{i},x{i},"a\r\nb\r\nc"\r\n' for i in range(900))
    assert links(text) == {f"é{i}>x{i}": 1 for i in range(900)}
    with pytest.raises(InputError, match="Line 2702 "):
        links(text + "a,b,c,d")


def test_progress_can_cancel(file):
    def cancel(stage, done):
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_network(file("a,b"), progress=cancel)


def test_an_unknown_option_is_refused():
    with pytest.raises(InputError, match="sideways"):
        NetworkOptions(direction="sideways")
