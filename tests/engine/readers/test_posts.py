import pytest

from engine.errors import InputError
from engine.readers import PostsOptions, read_posts, source, summarise_posts


def contents(posts):
    return [
        pair
        for batch in posts
        for pair in zip(batch.authors.to_pylist(), batch.texts.to_pylist(), strict=True)
    ]


@pytest.mark.parametrize(
    "text",
    [
        'author,text\nana,"Fish & chips,\nplease"',
        'Full Text;Screen Name;Username\n"Fish &amp;amp; chips,\\nplease";Ana Lee;ana',
        'Export of March\n\nname\tuser\ttweet\nAna Lee\tana\t"Fish &#38; chips,\nplease"',
        '4,1763489351072050371,2024-03-01 10:00,ana,"Fish & chips,\nplease"',
        'user_handle,text,repost_by_user_handle\nben,"Fish & chips,\nplease",ana',
    ],
)
def test_the_author_and_text_are_found(file, text):
    assert contents(read_posts(file(text))) == [("ana", "Fish & chips,\nplease")]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("id,author,text\n1,ana,hello\n2,ana,hello\n1,@Ana,hello…", 2),
        ("id,author,text\n1,ana,hello\n1,ben,RT @ana: hello", 2),
        ("id,author,text\n1.3E+18,ana,one\n1.3E+18,ana,two\n7,ana,three", 3),
        ("tweet_id,author,text\n1345470388260670000,ana,one\n1345470388260670000,ana,two", 2),
        ("id,author,text\n7,ana,one\n7,ana,two\n8,ben,one", 3),
        ("tweet_id,author,text\nNA,ana,one\nNA,ana,two", 2),
        ("author,time,text\nana,9:00,hello\nana,9:00,hello\nana,9:05,hello", 2),
        ("author,text\nana,hello\nana,hello", 2),
        ("author,text\nNA,hello\n,hello\nana,", 2),
    ],
)
def test_a_post_counts_once(file, text, count):
    assert summarise_posts(read_posts(file(text))).posts == count


def test_posts_stream_and_can_be_read_again(file, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 4096)
    rows = "".join(f"{i},{'uU'[i % 2]}{i % 7},post {i}\n" for i in range(2000))
    posts = read_posts(file("id,author,text\n" + rows * 2))
    assert len(list(posts)) > 5
    summary = summarise_posts(posts)
    assert (summary.posts, summary.authors) == (2000, 7)
    assert any("2,000 rows repeating an earlier post" in note for note in summary.notes)


def test_a_line_break_outside_quotes_makes_no_author(file):
    path = file("author,text\nana,good\nmorning\nben,hello")
    with pytest.raises(InputError, match="Line 3"):
        contents(read_posts(path))
    posts = read_posts(path, PostsOptions(skip_bad_rows=True))
    assert contents(posts) == [("ana", "good"), ("ben", "hello")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\nana,ben", "were not found"),
        ('{"text": "hello", "user": "ana"}', "JSON"),
        ("author,text\n1.23457E+18,hello", "rounded"),
        ("author,text\n,hello", "no usable posts"),
    ],
)
def test_unusable_files(file, text, message):
    with pytest.raises(InputError, match=message):
        summarise_posts(read_posts(file(text)))
