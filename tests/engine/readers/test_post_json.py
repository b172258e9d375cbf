import gzip
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.readers import (
    PostsOptions,
    preview_posts,
    read_posts,
    summarise_posts,
)
from engine.readers.posts import json_records
from engine.readers.tables import source
from engine.utils.errors import InputError

POSTS = [{"id": n, "user": {"screen_name": f"u{n}"}, "text": f'é "{n}"\n]}}'} for n in range(400)]
PAIRS = [(post["user"]["screen_name"], post["text"]) for post in POSTS]


def contents(path, **options):
    batches = read_posts(path, PostsOptions(**options))
    return [
        (author.as_py(), text.as_py())
        for batch in batches
        for author, text in zip(batch.authors, batch.texts, strict=True)
    ]


SHAPES = {
    "array": json.dumps(POSTS),
    "indented": json.dumps(POSTS, indent=2).replace("\n", "\r\n"),
    "lines": "\n\n".join(map(json.dumps, POSTS)),
    "joined": "".join(map(json.dumps, POSTS)),
    "arrays": f"{json.dumps(POSTS[:9])}\n{json.dumps(POSTS[9:])}",
    "wrapped": json.dumps({"title": "March", "result": {"statuses": POSTS}, "count": 400}),
    "enveloped": json.dumps([{"_source": post} for post in POSTS]),
    "commented": f"// exported in March\n```json\n{json.dumps(POSTS)}\n```",
    "script": f"window.posts = {json.dumps(POSTS)}",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_streams(file, monkeypatch, shape):
    assert contents(file(gzip.compress(SHAPES[shape].encode("utf-16")))) == PAIRS
    monkeypatch.setattr(source, "BLOCK_BYTES", 61)
    monkeypatch.setattr(json_records, "MOST_RECORD_BYTES", 5000)
    assert contents(file(SHAPES[shape])) == PAIRS


@pytest.mark.parametrize(
    "frame",
    [
        {"user": {"0": "ana", "1": "ben"}, "text": {"0": "one", "1": "two"}},
        {"user": ["ana", "ben"], "text": ["one", "two"]},
        {"0": {"user": "ana", "text": "one"}, "1": {"user": "ben", "text": "two"}},
        {"columns": ["user", "text"], "data": [["ana", "one"], ["ben", "two"]]},
    ],
)
def test_data_frames(file, frame):
    assert contents(file(json.dumps(frame))) == [("ana", "one"), ("ben", "two")]


@pytest.mark.parametrize("most_bytes", [1 << 20, 200])
def test_a_page_names_its_authors_and_context_apart(file, monkeypatch, most_bytes):
    repost = {"id": "2", "author_id": "8", "text": "RT @ana: Ne…"}
    page = {
        "data": [repost | {"referenced_tweets": [{"type": "retweeted", "id": "1"}]}],
        "meta": {"padding": ["x" * 50] * 200},
        "includes": {
            "users": [{"id": "7", "username": "ana"}, {"id": "8", "username": "ben"}],
            "tweets": [{"id": "1", "author_id": "7", "text": "New shoes"}],
        },
    }
    monkeypatch.setattr(source, "BLOCK_BYTES", 61)
    monkeypatch.setattr(json_records, "MOST_RECORD_BYTES", most_bytes)
    assert contents(file(json.dumps(page))) == [("ben", "RT @ana: New shoes")]


def test_a_field_that_only_late_posts_have_is_used(file):
    long = {"id": 999, "user": {"screen_name": "ana"}, "text": "Ne…"}
    long["extended_tweet"] = {"full_text": "New \ud83c shoes"}
    assert contents(file(json.dumps([*POSTS, long])))[-1] == ("ana", "New \ufffd shoes")


def test_a_post_without_a_text_in_a_page_is_reported(file):
    page = {"feed": [{"user": "ana", "text": "hi"}, {"user": "ben", "text": None}]}
    summary = summarise_posts(read_posts(file(json.dumps(page))))
    assert (summary.posts, summary.rows_skipped) == (1, 1)


def test_records_that_are_not_posts_are_reported(file):
    path = file('{"limit": {"track": 5}}\n{"user": "ana", "text": "hi"}\n{"text": "who?"}')
    summary = summarise_posts(read_posts(path))
    assert (summary.posts, summary.rows_read) == (1, 3)
    assert [(each.reason, each.lines) for each in summary.skipped] == [
        ("without a post", [1]),
        ("without an author", [3]),
    ]


@pytest.mark.parametrize(
    ("text", "rest"),
    [
        ('{"user": "a", "text": "1"}\n{"user": "b", "te\n{"user": "c", "text": "3"}', ["a", "c"]),
        ('[{"user": "a", "text": "1"},\n{"user": "b", "te', ["a"]),
        ('[\n{"user": "a", "text": "1"}', ["a"]),
    ],
)
def test_damage_stops_the_reading_unless_skipped(file, text, rest):
    with pytest.raises(InputError, match=r"Line 2 .* not complete JSON"):
        contents(file(text))
    assert [author for author, _ in contents(file(text), skip_bad_rows=True)] == rest


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[" * 500 + '{"a": 1}', "nested over 100"),
        ('{"a":' * 100_000, "nested over 100"),
        ('[{"user": "ana", "text": "' + "x" * (3 << 20), "record of over 1 MB"),
        ('[{"name": "ana", "age": 3}]', "no posts were found"),
        ('{"revision": "abc", "text": "good morning"}', "author of the posts was not found"),
    ],
    ids=range(5),
)
def test_refusals(file, monkeypatch, text, message):
    monkeypatch.setattr(json_records, "MOST_RECORD_BYTES", 1 << 20)
    with pytest.raises(InputError, match=message):
        contents(file(text))


KEYS = st.sampled_from(
    [
        *("id", "text", "user", "author_id", "username", "data", "includes", "users", "tweets"),
        *("referenced_tweets", "type", "created_at", "retweeted_status", "in_reply_to_user_id"),
        *("mentions", "reason", "by", "handle", "uri", "columns"),
    ]
)
TEXTS = st.sampled_from(
    ["RT @a: some long words…", "@b hi", "a", "1", "1E+18", "01/02/2024 25:61", "\ud83c", "@", ""]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | TEXTS | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=6),
    max_leaves=12,
)
POST_LIKE = st.builds(
    dict.__or__,
    st.fixed_dictionaries({"user": TEXTS, "text": TEXTS}),
    st.dictionaries(KEYS, TEXTS | VALUES, max_size=5),
)


@settings(max_examples=100)
@given(st.lists(POST_LIKE | VALUES, max_size=4), st.none() | st.integers(1, 200), st.booleans())
def test_any_json_gives_a_result_or_an_input_error(read, file, values, cut, skip):
    text = json.dumps(values)[:cut]
    preview = preview_posts(path := file(text), options := PostsOptions(skip_bad_rows=skip))
    try:
        posts = summarise_posts(read_posts(path, options)).posts
    except InputError:
        assert preview.problem
    else:
        assert posts == preview.posts_seen > 0
    try:
        chances = read(text, values="learned", skip_bad_rows=skip).network.probabilities
    except InputError:
        return
    assert ((chances > 0) & (chances < 1)).all()
