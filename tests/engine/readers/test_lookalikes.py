"""Files that can be read as links but hold something else, and the networks that resemble them."""

import pytest

from engine.readers import preview_network
from engine.utils.errors import InputError

COUNTS = "101,5400\n102,80\n103,12000\n104,80\n"


@pytest.mark.parametrize(
    ("text", "fact"),
    [
        (f"user_id,followers\n{COUNTS}", '"followers"'),
        (f"id,followers_count\n{COUNTS}", '"followers_count"'),
        (f"user_id,fee\n{COUNTS}", '"fee"'),
        (COUNTS, "2"),
        ("user_id,followers\n1,3\n2,1\n3,1", '"followers"'),
        ("followers,user_id\n80,1\n80,2\n7,3", '"followers"'),
        ("user_id,posts\n1,3\n2,1\n3,1", '"posts"'),
        ("user_id,name,followers\n1,Ana,30\n2,Ben,30", '"followers"'),
        ("user_id,followers,following\n1,54,3\n2,80,3\n3,80,5", '"followers"'),
        ("account,segment\nana,run\nben,cook\ncam,run", '"segment"'),
        ("handle,name,followers\nana,Ana Lee,5\nben,Ben Roy,7\ncam,Cam Wu,7", '"name"'),
    ],
)
def test_a_table_of_accounts_gets_a_warning(read, file, text, fact):
    [warning] = read(text).warnings
    assert warning.startswith("This looks like a table of accounts")
    assert f"column {fact} may only describe it" in warning
    assert preview_network(file(text)).warnings == [warning]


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
