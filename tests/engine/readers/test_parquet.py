import gzip
import io
from datetime import UTC, datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from engine.readers import read_account_list, read_fees
from engine.readers.tables.source import Source
from engine.utils.errors import InputError

LONG = 1234567890123456789


def parquet(**columns):
    content = io.BytesIO()
    pq.write_table(pa.table(columns), content)
    return content.getvalue()


def test_links_keep_their_ids_and_values(links):
    content = parquet(
        source=[LONG, 7, None],
        target=["Lee,\nBen", '# "x"', "cam"],
        weight=pa.array([1.234, 0.1, 1], pa.float32()),
        __index_level_0__=[4, 9, 11],
    )
    expected = {f"{LONG}>Lee, Ben": pytest.approx(1.234), '7># "x"': pytest.approx(0.1)}
    assert links(content, values="strength") == expected
    assert links(gzip.compress(content), values="strength") == expected


def test_fees_and_lists(file):
    path = file(parquet(account=["ana", "ben"], fee=[1200.125, float("nan")]))
    assert read_fees(path).as_dict() == {"ana": 1200.125}
    assert read_account_list(path).names == ["ana", "ben"]


def test_times_are_in_utc_and_nested_fields_are_columns(file):
    noon = datetime(2024, 3, 1, 12, tzinfo=UTC)
    content = parquet(
        user=[{"name": "ana", "counts": {"followers": 3}}, None],
        time=pa.array([noon, None], pa.timestamp("ms", "Asia/Tokyo")),
        tags=[["a", "é"], []],
        raw=[b"caf\xc3\xa9", None],
    )
    assert Source(file(content)).head(999).decode().splitlines() == [
        "user.name,user.counts.followers,time,tags,raw",
        'ana,3,2024-03-01 12:00:00.000,"[""a"", ""é""]",café',
        ",,,,",
    ]


def test_every_batch_is_read(read):
    reading = read(parquet(source=range(5000), target=range(1, 5001)))
    assert reading.network.link_count == 5000


def test_ids_that_a_data_frame_rounded_are_refused(read):
    with pytest.raises(InputError, match="rounded"):
        read(parquet(source=[float(LONG)], target=[7]))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (parquet(source=["a"], target=["b"])[:-20], "Parquet file is incomplete"),
        (parquet(source=pa.array([], pa.string()), target=pa.array([], pa.string())), "no rows"),
        (parquet(source=pa.DictionaryArray.from_arrays([0] * 2000, ["x" * 200_000])), "long cells"),
    ],
    ids=["cut", "empty", "swollen"],
)
def test_a_file_of_no_use_says_why(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)
