import gzip

import pytest

from engine.readers.networks import xml_graphs
from engine.readers.tables import source
from engine.utils.errors import InputError

MIXED = {"1>2": 2.5, "2>3": 4, "3>2": 4}
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="weight"><default>4</default></key>
<key id="d1" for="node" attr.name="name"/><key id="d2" for="node" attr.name="Fee"/>
<graph edgedefault="undirected">
<edge source="1" target="2" directed="true"><data key="d0">2.5</data></edge>
<edge source="2" target="3"/>
<node id="1"><data key="d1">Zoé &amp; Co</data><data key="d2">$1,200</data></node>
<node id="2"/><node id="3"/><node id="4"/>
</graph></graphml>"""
GEXF = """<gexf xmlns="http://www.gexf.net/1.2draft"><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="weight"><default>4</default></attribute>
</attributes><attributes class="node"><attribute id="0" title="fee"/></attributes>
<nodes><node id="1" label="Zoé &amp; Co"><attvalues><attvalue for="0" value="1200"/></attvalues>
</node><node id="2"/><node id="3"><nodes><node id="4"/></nodes></node></nodes>
<edges><edge source="1" target="2" weight="2.5"/><edge source="2" target="3" type="mutual"/>
</edges></graph></gexf>"""
GML = """Creator "a [ program" Version 2
# a comment
graph [ node [ id 1 label "Zo&#233; &amp; Co" fee 1200 graphics [ id 9 ] ] comment "two
lines" node [ id 2 ] node [ id 3 ] node[id 4]
edge [ source 1 target 2 value 2.5 ] edge [ source 2 target 3 value 4 directed 0 ] directed 1 ]"""
PAJEK = """A title\n*Network x\n*Vertices 4\n 1 "Zoé & Co" 0.1 0.2 ic Red
*Arcs :1 "likes"\n1 2 2.5 c Blue\n% a comment\n*edges\n2 3 4
*Partition kinds\n*Vertices 4\n1\n1\n2\n2"""


@pytest.mark.parametrize("head", ['Creator\xa0"Zoé"', "Creator Zoé", 'Version 1.0b\nCreator "x"'])
def test_gml_is_told_by_its_graph_whatever_stands_above(links, head):
    assert links(head + GML[GML.index("\n") :], values="strength") == MIXED


@pytest.mark.parametrize("text", [GRAPHML, GEXF, GML, PAJEK], ids=lambda text: text[:7])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_labels_weights_directions_and_unlinked_nodes(read, links, text, encoding):
    content = gzip.compress(text.replace("\n", "\r\n").encode(encoding))
    assert links(content, values="strength") == MIXED
    assert list(links(content, direction="reverse")) == ["2>1", "3>2"]
    accounts = read(content).network.accounts
    assert len(accounts) == 4
    assert accounts.labels(accounts.find(["1", "2"])) == ["Zoé & Co", None]
    if text != PAJEK:
        assert accounts.fees()[accounts.find(["zoé & co"])] == [1200]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("*Vertices 3\n*Arcslist\n1 2 3\n*Edgeslist\n2 3", "1>2 1>3 2>3 3>2"),
        ("*Vertices 3\n*Matrix\n0 1\n0 0 0 2\n0.0 0 0", "1>2 2>3"),
        ("*Vertices 3 1\n*Matrix\n0 1", "1>3 3>1"),
        ('*vertices 2\n1 "a b"\n2 c\n*arcs\n"a b" c', "1>2"),
        ("%%MatrixMarket matrix coordinate real general\n%x\n3 3 2\n1 2 .5\n3 1 1", "1>2 3>1"),
        ("%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1", "1>2 2>1"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n7\n0\n0", "2>1"),
        ("%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n0\n0\n1\n0", "2>3 3>2"),
        ("graph [ edge [ source 1 target 2 ] edge [ source 1 target 2 ] ]", "1>2 2>1"),
        ('<gexf><graph><edge source="a" target="b"/></graph></gexf>', "a>b b>a"),
        (",a,b\na,0,1\nb,NA,0", "a>b"),
        ("Name;c;b;a\na;;x;\nb;0,5;;\nc;;;", "a>b b>c"),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 1\n"c" 0 0 0', "a>b b>c"),
        (",0,1,2\n0,0,1,0\n1,0,0,1\n2,0,0,0", "0>1 1>2"),
        ("0,1,2\n0,1,0\n0,0,1\n0,0,0", "0>1 1>2"),
        ("a,b,c\n0,1,0\n0,0,1\n0,0,0", "a>b b>c"),
        ("a,0,1,0\nb,0,0,1\nc,0,0,0", "a>b b>c"),
        ('"","V1","V2"\n"1",0,1\n"2",0,0', "1>2"),
        (",A.Lee,X7\nA Lee,0,1\n7,0,0", "A Lee>7"),
        ("0 1 1\n1 0 0\n0 1 0", "1>2 1>3 2>1 3>2"),
        ("Who follows whom\n\n,a,b\na,0,1\nb,0,0", "a>b"),
        (",gala,fair\nana,1,0\nben,1,1", "ana>gala ben>fair ben>gala"),
        ("0 0 0 0 0 1\n" + "0 0 0 0 0 0\n" * 5, "1>6"),
        (",a,b,Total\na,0,1,1\nb,0,0,0\nTotal,0,1,1", "a>b"),
        (",Team,,\n,a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0", "a>b b>c"),
        ("1 2 3\n2 3 1\n3 1 2", "1>2 2>3 3>1"),
        ("0 1 1\n1 2 1\n2 0 1\n2 1 1", "0>1 1>2 2>0 2>1"),
        (",from,to\n0,1,2\n1,2,3", "1>2 2>3"),
    ],
)
def test_lists_and_matrices(links, text, expected):
    assert " ".join(sorted(links(text))) == expected


@pytest.mark.parametrize(
    "text",
    ["% bip unweighted\n1 1\n2 1", "%%MatrixMarket matrix coordinate pattern\n2 1 2\n1 1\n2 1"],
)
def test_two_kinds_of_thing_are_kept_apart(read, text):
    reading = read(text)
    assert (reading.network.account_count, reading.network.link_count) == (3, 4)
    assert "two kinds" in reading.warnings[0]


def test_yed_labels(read):
    text = """<graphml xmlns:y="y"><key id="d" for="node" yfiles.type="nodegraphics"/><graph>
    <node id="n0"><data key="d"><y:ShapeNode><y:NodeLabel>Ana<y:LabelModel><y:Smart/>
    </y:LabelModel></y:NodeLabel></y:ShapeNode></data></node><node id="n1"/>
    <edge source="n0" target="n1"/></graph></graphml>"""
    assert read(text).network.accounts.shown([0, 1]) == ["Ana", "n1"]


def test_xml_may_declare_its_encoding_and_be_one_long_line(links, monkeypatch):
    monkeypatch.setattr(source, "MOST_LINE_BYTES", 100)
    edges = '<edge source="аня" target="b"/>' * 50
    text = f'<?xml version="1.0" encoding="koi8-r"?><graphml><graph>{edges}</graph></graphml>'
    assert links(text.encode("koi8-r")) == {"аня>b": 50}


def test_entities_are_never_expanded(read, file):
    for definition in ('"ana"', f'SYSTEM "{file("ana").as_uri()}"'):
        text = GRAPHML.replace("<graphml", f"<!DOCTYPE graphml [<!ENTITY e {definition}>]><graphml")
        with pytest.raises(InputError, match="does not expand"):
            read(text.replace("Zoé", "&e;"))


def test_an_endless_tag_is_refused(read, monkeypatch):
    monkeypatch.setattr(xml_graphs, "MOST_LINE_BYTES", 100)
    with pytest.raises(InputError, match="tag or text of over"):
        read('<graphml><node id="' + "a" * 500)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRAPHML[:-12], "incomplete"),
        (GRAPHML.replace("&amp;", "&"), "Line 8 is not sound XML"),
        (GRAPHML.replace("2.5", "lots"), 'Line 6 .* "lots"'),
        ("<graphml>" + "<a>" * 200, "nested over 100"),
        ("<graphml><graph/></graphml>", "no links"),
        (GML[:-1], "incomplete"),
        (GML.replace("value 4", "value -4"), "Line 5 .* negative"),
        ("graph [ " + "a [ " * 200, "nested over 100"),
        ('graph [\nnode [ label "a ]\n]', "Line 2 .* not closed"),
        ("*Vertices 2\n*Matrix\n0 1 0", "3 cells"),
        ("*Vertices 2000000000\n*Arcs\n1 2", "far more"),
        ("%%MatrixMarket matrix coordinate pattern\n3 3 2\n1 2", "declares 2 entries but has 1"),
        ("%%MatrixMarket matrix coordinate pattern\n1 2\n2 3", "Line 2 should give"),
        (",a,b,c,d\na,0,1,0,0\nb,0,0,oops,0\nc,0,0,0,0\nd,0,0,0,0", "Line 3 .* not a number"),
        (",a,b,note\na,0,1,seen\nb,1,0,seen", "looks like an adjacency matrix"),
        ("b,a,\n1,0,a\n0,1,b", "looks like an adjacency matrix"),
        ("0 1 0 1\n1 0 0 0\n0 1 0 0", "looks like a matrix"),
    ],
    ids=lambda value: value[-20:],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, values="strength")


def test_a_full_width_zero_in_a_matrix_is_no_link(links):
    assert links(",ana,ben\nana,0,\uff13\nben,\uff10,0") == {"ana>ben": 1}


def test_a_matrix_that_has_lost_its_row_names_is_not_read_as_links(read):
    with pytest.raises(InputError, match="looks like an adjacency matrix"):
        read(",ana,ben,cam\n,0,3,0\n,0,0,1.5\n,2,0,0")


def test_a_first_link_without_a_value_is_not_the_top_of_a_matrix(links):
    text = "Source,Target,Weight\nana,ben,\nben,12,1.5\nana,12,3"
    assert links(text) == {"ana>ben": 1, "ben>12": 1, "ana>12": 1}
