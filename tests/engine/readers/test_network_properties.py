import bz2
import gzip
import io

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.readers import (
    NetworkOptions,
    preview_network,
    read_account_list,
    read_fees,
    read_network,
)
from engine.utils.errors import InputError

NAMES = st.sampled_from(["ana", "Ben Roy", "zoé", "17", "007", "#run", "x,y", "<b>&", "NA"])
EDGES = st.dictionaries(
    st.tuples(NAMES, NAMES).filter(lambda ends: ends[0] != ends[1]),
    st.integers(1, 5000) | st.sampled_from([0.5, 1.125]),
    min_size=1,
)


def matrix(graph):
    rows = zip(graph, nx.to_numpy_array(graph).tolist(), strict=True)
    return [["", *graph], *([name, *cells] for name, cells in rows)]


WRITERS = [
    nx.generate_graphml,
    nx.generate_gexf,
    nx.generate_gml,
    nx.generate_pajek,
    lambda graph: [",".join(f'"{cell}"' for cell in row) for row in matrix(graph)],
]


def graph_of(edges, directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from((*ends, weight) for ends, weight in edges.items())
    return graph


def assert_same(network, graph, names=None):
    names = names or network.accounts.shown(range(network.account_count))
    found = zip(network.sources, network.targets(), network.strengths, strict=True)
    assert sorted(names) == sorted(graph)
    assert {(names[u], names[v], weight) for u, v, weight in found} == set(
        graph.to_directed().edges(data="weight")
    )


@settings(max_examples=150)
@given(
    EDGES,
    st.booleans(),
    st.sampled_from(WRITERS),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from([bytes, gzip.compress, bz2.compress]),
)
@pytest.mark.slow
def test_a_graph_reads_back_from_any_format(read, edges, directed, write, end, encoding, pack):
    graph = graph_of(edges, directed)
    content = pack(end.join(write(graph)).encode(encoding))
    assert_same(read(content, values="strength").network, graph)


@settings(max_examples=25)
@given(EDGES, st.booleans())
def test_a_graph_reads_back_from_a_workbook(read, workbook, edges, as_matrix):
    graph = graph_of(edges, directed=True)
    rows = matrix(graph) if as_matrix else [("From", "To", "Weight"), *graph.edges(data="weight")]
    assert_same(read(workbook(Data=rows), values="strength").network, graph)


@settings(max_examples=25)
@given(EDGES, st.booleans())
def test_a_graph_reads_back_from_matrix_market(read, edges, directed):
    graph = graph_of(edges, directed)
    text = io.StringIO()
    print(
        "%%MatrixMarket matrix coordinate real", "general" if directed else "symmetric", file=text
    )
    print(len(graph), len(graph), graph.size(), file=text)
    for edge in nx.convert_node_labels_to_integers(graph, 1).edges(data="weight"):
        print(*edge, file=text)
    assert_same(read(text.getvalue(), values="strength").network, graph, list(graph))


SAMPLE = graph_of({("ana", "ben"): 1, ("ben", "cam"): 0.5, ("cam", "dee"): 1}, directed=True)
SOUND = [
    *("\n".join(write(SAMPLE)).encode() for write in WRITERS),
    b"%%MatrixMarket matrix coordinate real general\n3 2 2\n1 2 1\n3 1 1",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0",
    b"*Vertices 3 1\n*Matrix\n0 1\n*Arcslist\n1 2 3",
    b"account,fee,label\nana,$5,A\nben,,B",
    b"0 1 0\n0 0 1\n1 0 0",
]
PIECES = st.sampled_from([bytes([byte]) for byte in b'\n ,"[]<>*%#019-']) | st.binary(max_size=4)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PIECES), max_size=4)


@settings(max_examples=300)
@given(st.sampled_from([*SOUND, None]), EDITS, st.sampled_from(["ignore", "probability"]))
def test_a_damaged_file_gives_a_result_or_an_input_error(file, workbook, content, edits, values):
    content = content or workbook(Data=matrix(SAMPLE))
    for share, cut, piece in edits:
        at = int(share * len(content))
        content = content[:at] + piece + content[at + cut :]
    path, options = file(content), NetworkOptions(values=values)
    outcomes = []
    for count in (
        lambda: read_network(path, options).network.account_count,
        lambda: read_network(file("ana,ben"), accounts=path).network.account_count,
        lambda: len(read_fees(path).names),
        lambda: len(read_account_list(path).names),
    ):
        try:
            outcomes.append(count())
        except InputError as error:
            outcomes.append(str(error))
    assert all(outcomes)
    problem = outcomes[0] if isinstance(outcomes[0], str) else None
    assert preview_network(path, options).problem == problem
