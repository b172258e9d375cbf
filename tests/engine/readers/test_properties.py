import csv
import io
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.readers import read_keywords, read_posts, read_weights, summarise_posts
from engine.readers.tables.splitting import Dialect, split
from engine.utils.errors import InputError

NAMES = st.sampled_from(["ana", "Ben Roy", "zoé", "17", "007", "#run", 'a "b"', "x,y", "p;q", "NA"])
PIECES = st.sampled_from(
    [*'\n\r\t ,;|"#%{}@*-.01aé\0', "source", "target", "text", "author", "weight", "1E+18", "1,200"]
)


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@given(
    st.lists(st.tuples(NAMES, NAMES, st.integers(1, 5000)), min_size=1),
    st.sampled_from(",;\t| "),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_network_reads_back_in_any_dialect(links, rows, separator, quoting, encoding):
    text = written([("Source", "Target", "Weight"), *rows], delimiter=separator, quoting=quoting)
    expected = Counter()
    for source, target, weight in rows:
        if source != target:
            expected[f"{source}>{target}"] += weight
    assert links(text.encode(encoding), values="strength") == expected


@given(st.lists(st.lists(st.text('ab ,"\né', max_size=6), max_size=4)))
def test_the_splitter_reads_what_the_csv_module_writes(table):
    text = written([[*row, "end"] for row in table], lineterminator="\n").encode()
    rows, used, line = split(text, Dialect(","))
    expected = [[*(cell.strip() for cell in row), "end"] for row in table]
    assert [rows.row(i) for i in range(len(rows))] == expected
    assert (used, line) == (len(text), text.count(b"\n") + 1)


@settings(max_examples=200)
@given(st.binary() | st.lists(PIECES, max_size=40).map("".join), st.booleans())
def test_any_bytes_give_a_result_or_an_input_error(read, file, content, skip):
    path = file(content)
    for count in (
        lambda: read(content, skip_bad_rows=skip).network.account_count,
        lambda: read(content, values="probability", skip_bad_rows=skip).network.account_count,
        lambda: summarise_posts(read_posts(path)).posts,
        lambda: len(read_weights(path, skip).names),
        lambda: len(read_keywords(path)),
    ):
        try:
            outcome = count()
        except InputError as error:
            outcome = len(str(error))
        assert outcome > 0
