import json
from dataclasses import asdict

import pytest
import xlsxwriter

from engine.readers import PostsOptions, preview_posts, read_posts, summarise_posts
from engine.readers.tables import source
from engine.utils.errors import InputError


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
        'Wer,Beitrag,Datum\nana,"Fish & chips,\nplease",01.03.2024',
        'user.name,user.screen_name,text\nAnaLee,ana,"Fish & chips,\nplease"',
        "user,text\nhttps://x.com/ana,\"b'Fish \\x26 chips,\\nplease'\"",
        "user,content\n\"{'id': 7, 'username': 'ana'}\",\"<p>Fish &amp; chips,<br>please</p>\"",
        'user,full_text,text\nana,,"Fish & chips,\nplease"',
        'user,text,match_query\nana,"Fish & chips,\nplease",1\nben,only quoted,0',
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
        ("source,target\nana,ben", "looks like a network"),
        ("id,text,lang\n1,good morning,en\n2,bonjour à tous,fr", "author of the posts was not"),
        ("author,text\n1.23457E+18,hello", "rounded"),
        ("author,text\n,hello", "no usable posts"),
    ],
)
def test_unusable_files(file, text, message):
    with pytest.raises(InputError, match=message):
        summarise_posts(read_posts(file(text)))


WHOLE = "New trail shoes today. Best running shoes I have owned"


@pytest.mark.parametrize(
    "text",
    [
        f"author,text\nben,RT @Ana: New trail shoes today. Be…\nana,{WHOLE}\nana,New trail map",
        f"id,author,text,retweet_id\n1,ana,{WHOLE},\n2,ben,RT @Ana: New…,1",
        f"author,text,retweet_text\nben,RT @Ana: New…,{WHOLE}",
        f"author,text\ncam,RT @ana: {WHOLE}\nben,RT @Ana: New trail shoes...",
    ],
)
def test_a_repost_gets_the_whole_text_of_its_original(file, text):
    assert dict(contents(read_posts(file(text))))["ben"] == f"RT @Ana: {WHOLE}"


def test_a_repost_takes_no_text_from_another_author(file):
    cut = "RT @ana: New trail shoes today…"
    assert ("ben", cut) in contents(read_posts(file(f"author,text\nben,{cut}\ncam,{WHOLE}")))


@pytest.mark.parametrize(
    ("header", "first", "second", "count"),
    [
        ("author,time,text", "a,{0},hi b,{1},yo", "b,{1},yo b,{1},yo c,{1},new", 3),
        ("author,text", "a,hi a,hi b,yo", "b,yo a,hi c,new c,new", 5),
        ("id,author,time,text", "1,a,{0},hi 2,b,{1},yo 3,b,{1},yo", "1,b,{1},yo 2,c,{1},new", 4),
        ("id,author,time,text", "1,a,{0},hi 2,a,{0},hi 1,a,{0},hi 2,a,{0},hi", "1,a,{0},hi", 2),
        ("id,author,text", "1,a,hi 2,b,yo 3,b,yo", "1,b,yo 2,c,new", 4),
        ("id,author,text", "1,a,hi 2,b,yo", "2,b,yo 3,a,hi", 3),
    ],
    ids=[
        "times",
        "neither ids nor times",
        "row numbers",
        "several rows to a post",
        "row numbers and no times",
        "short ids that go on",
    ],
)
def test_overlapping_exports_count_each_post_once(file, header, first, second, count):
    texts = (f"{header} {rows}".format("2021-01-01", "2021-01-02") for rows in (first, second))
    paths = [file(text.replace(" ", "\n")) for text in texts]

    for order in (paths, paths[::-1]):
        summary = summarise_posts(read_posts(order))
        assert summary.posts == count
        assert summary.rows_read == len(first.split() + second.split())


def test_several_files_are_one_dataset(file):
    table = file("id,author,text,date\n1763489351072050371,ana,one,2024-03-02\n1,ben,two,\n2,,x,")
    lines = file(
        '{"id": 1763489351072050371, "user": "@Ana", "text": "one"}\n'
        '{"id": 1, "user": "ben", "text": "three", "date": "2024-03-01T09:00+01:00"}'
    )
    summary = summarise_posts(read_posts([table, lines]))
    assert (summary.posts, summary.authors) == (3, 2)
    assert (summary.rows_read, summary.repeats_merged, summary.rows_skipped) == (5, 1, 1)
    assert summary.first_time == "2024-03-01T08:00:00+00:00"
    assert summary.last_time == "2024-03-02T00:00:00+00:00"
    with pytest.raises(InputError, match=r"^File 2: .*empty"):
        read_posts([table, file("")])


def test_columns_can_be_chosen(file):
    path = file("Who;Editor;Said;Text\nana;ben;hello;the text\ncam;ben;bye;more text")
    expected = [("ana", "hello"), ("cam", "bye")]
    for author, text in (("who", "Said"), ("1", "3")):
        options = PostsOptions(author_column=author, text_column=text)
        assert contents(read_posts(path, options)) == expected
    with pytest.raises(InputError, match=r'no column "9".*"Editor"') as caught:
        read_posts(path, PostsOptions(author_column="9"))
    assert caught.value.field == "author_column"


def test_posts_on_any_sheet_of_a_workbook(tmp_path):
    path = tmp_path / "posts.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("About").write_row(0, 0, ["Exported", "in March"])
        for name, author in (("March", "ana"), ("April", "ben")):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Author", "Text", "Date"])
            sheet.write_row(1, 0, [author, 'a, "b"'])
            sheet.write(1, 2, 45352.375, book.add_format({"num_format": "dd/mm/yy hh:mm"}))
    assert contents(read_posts(path)) == [("ana", 'a, "b"')]
    preview = preview_posts(path, PostsOptions(sheet="April"))
    assert (preview.format, preview.sheets) == ("workbook", ["About", "March", "April"])
    assert [(post.author, post.time) for post in preview.posts] == [
        ("ben", "2024-03-01T09:00:00+00:00")
    ]


@pytest.mark.parametrize(
    "row", ["u{0},RT @ana: post {0}\n", '{{"user": "u{0}", "text": "RT @ana: x"}}']
)
def test_a_preview_reads_only_the_start(file, row):
    header = "user,text\n" * ("{{" not in row)
    preview = preview_posts(file(header + "".join(map(row.format, range(90_000)))))
    assert (preview.problem, preview.is_whole_file) == ("", False)
    assert (preview.author_column, preview.text_column, preview.time_column) == ("user", "text", "")
    assert [post.author for post in preview.posts] == [f"u{number}" for number in range(10)]
    assert 1000 < preview.reactions["repost"] == preview.posts_seen < 90_000
    assert json.loads(json.dumps(asdict(preview)))["rows"][0][0] == "u0"


def test_a_preview_shows_the_rows_when_the_guess_fails(file):
    preview = preview_posts(file("id,text\n1,good morning\n2,good night"))
    assert "author" in preview.problem
    assert preview.columns == ["id", "text"]
    assert preview.rows == [["1", "good morning"], ["2", "good night"]]
    assert "empty" in preview_posts(file("")).problem
