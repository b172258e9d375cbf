"""Replies, their parents and their authors, in exports that no declaration knows."""

import json

import pytest

import engine
from engine.readers import PostsOptions, preview_posts, read_posts, summarise_posts

THREAD = {"ana>ben": 1, "ben>cam": 1}


def rows(text):
    return text.replace(" ", "\n").replace("~", " ")


@pytest.mark.parametrize(
    "text",
    [
        "post_id,id,user,text,parent p9,k1,ana,one, p9,k2,ben,two,k1 p9,k3,cam,three,k2",
        "id,user,text,under ab101,ana,one, ab102,ben,two,ab101 ab103,cam,three,ab102",
        "id,user,text,reply_to ab,ana,one, cd,ben,two,ab ef,cam,three,cd",
        "user,text,replying_to Ana,one, ben,two,ana cam,three,ben",
        "user,text,commented_user ana,one, ben,two,ana cam,three,ben",
        "id,user,text,parent_id,reply_to_id 1,ana,one,0,0 2,ben,two,1,0 3,cam,three,1,2",
        "post_author,post_text,comment_author,comment_text ana,big,ben,two ben,bigger,cam,three",
        "video_url,user,comment https://www.tiktok.com/@ana/video/1,ben,two~words "
        "https://www.tiktok.com/@ben/video/2,cam,three~words",
        "post_id,comment_id,user,text 7,,ana,one 7,1,ben,two 8,,ben,more 8,2,cam,three",
        "user,text,Reply_1_User,Reply_1_Text ana,one,ben,two ben,more,cam,three",
        "did,handle,text,parent_did did:p:a,ana,one, did:p:b,ben,two,did:p:a "
        "did:p:c,cam,three,did:p:b",
        "user,text,replies ana,one,\"[{'user':'ben','text':'two'}]\" "
        'ben,more,"[{""user"":""cam"",""text"":""three""}]"',
    ],
)
def test_a_reply_links_to_its_parents_author(links, text):
    found = links(rows(text), reactions=("reply",))
    assert {link.lower(): value for link, value in found.items()} == THREAD


def test_nested_comments_may_have_other_fields_than_their_post(file, links):
    reply = {"commentId": "c2", "author": "cam", "text": "three"}
    comment = {"commentId": "c1", "author": "ben", "text": "two", "replies": [reply]}
    video = {"videoId": "v", "title": "one", "channelTitle": "ana", "publishedAt": "2024-03-01"}
    text = json.dumps({"title": "March", "videos": [video | {"comments": [comment]}]})
    assert links(text) == THREAD
    assert [post.text for post in preview_posts(file(text)).posts] == ["one", "two", "three"]


@pytest.mark.parametrize(
    ("posts", "comments"),
    [
        (
            "id,user,text 1,dee,other 2,ana,one",
            "id,post_id,parent_id,user,text 1,2,,ben,two 2,2,1,cam,three",
        ),
        (
            "id,user,caption,url 5,ana,one~post,https://www.instagram.com/p/Cx1/",
            "comment_id,post_url,parent_id,user,text "
            "1,https://instagram.com/p/Cx1,,ben,two 2,https://instagram.com/p/Cx1,1,cam,three",
        ),
    ],
)
def test_posts_and_comments_in_separate_files_join(file, posts, comments):
    paths = [file(rows(posts)), file(rows(comments))]
    for order in (paths, paths[::-1]):
        network = engine.read_network(order)
        ends = map(network.accounts.names, (network.sources, network.targets()))
        assert set(map("{}>{}".format, *ends)) == set(THREAD)


def test_the_user_chooses_the_id_and_what_a_post_reacts_to(file, links):
    text = rows("key,user,text,over,parent_id 1,ana,one,,3 2,ben,two,1, 3,cam,three,2,")
    assert links(text, id_column="key", reacts_to_column="over") == THREAD
    assert links(text, id_column="key") == {"cam>ana": 1}
    assert links(text, id_column="key", reacts_to_column="none") == {}
    paths = [file(rows("id,user,text 8,ana,one")), file(rows("user,text,about ben,two,8"))]
    assert engine.read_network(paths, reacts_to_column="about").link_count == 1


def test_counts_are_not_parents(links):
    assert links(rows("id,user,text,score 1,ana,one,2 2,ben,two,1 3,cam,three,1")) == {}


def test_placeholders_are_nobody(read):
    text = (
        "id,author,text,parent_id,subreddit a,[deleted],x,,r b,None,y,a,r c,ana,z,a,r d,ben,w,b,r"
    )
    network = read(rows(text)).network
    assert (network.account_count, network.link_count) == (2, 0)


def test_one_id_is_one_account_and_two_ids_are_two(links):
    renamed = "user_id,handle,text 11,ana,one 11,ana_new,two 12,ben,hi~@ana_new 13,cam,hi~@ana"
    assert links(rows(renamed)) == {"ana>ben": 1, "ana>cam": 1}
    shared = "id,user_id,name,text,parent_id 1,11,Ana~Lee,one, 2,12,Ana~Lee,two,1"
    assert links(rows(shared)) == {"Ana Lee>Ana Lee (12)": 1}
    with_handles = "user_id,user,from,text 11,Ana,ana1,one 12,Ana,ana2,hi~@ana1"
    assert links(rows(with_handles)) == {"ana1>ana2": 1}


def test_a_placeholder_does_not_make_display_names_better_than_handles(links):
    text = "user_id,handle,name,text 1,handle.invalid,A,x 2,handle.invalid,B,y 3,cam,C,hi~@dee"
    assert links(rows(text)) == {"dee>cam": 1}


def test_a_description_is_a_posts_only_beside_its_id_or_address(file):
    profile = {"username": "ana", "description": "Out most days", "created_at": "2024-03-01"}
    assert "no posts were found" in preview_posts(file(json.dumps([profile]))).problem
    for mark in ({"video_id": "7"}, {"url": "https://www.instagram.com/p/Cx1/"}):
        assert preview_posts(file(json.dumps([profile | mark]))).posts_seen == 1


def test_the_time_of_posting_beats_that_of_scraping(file):
    text = "user,text,timestamp,date_posted ana,hi,2026-01-05T10:00Z,2024-03-01T09:00Z"
    assert preview_posts(file(rows(text))).time_column == "date_posted"


def test_headlines_with_the_addresses_of_posts_are_not_links(read):
    text = "title,author,link Shoes,ana,/r/run/comments/a1/shoes/ Soup,ben,/r/run/comments/b2/soup/"
    assert read(rows(text)).format == "Posts"


def test_a_did_and_its_handle_are_one_account(links):
    def post(who, **record):
        author = {"did": f"did:plc:{who}", "handle": who}
        return {"uri": f"at://did:plc:{who}/app.bsky.feed.post/1", "author": author, **record}

    facet = {"index": {"byteStart": 3, "byteEnd": 19}, "features": [{"did": "did:plc:a"}]}
    parent = {"parent": {"uri": "at://did:plc:a/app.bsky.feed.post/9"}}
    posts = [
        post("ben", record={"text": "yes", "reply": parent}),
        post("cam", record={"text": "é @ana.bsky.social", "facets": [facet]}),
    ]
    assert set(links(json.dumps(posts))) == {"ana.bsky.social>ben", "ana.bsky.social>cam"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("user,text ana,hi ben,see~@ana.bsky.social", ["ana.bsky.social>ben"]),
        ("user,text ben,see~@ana.lee", ["ana.lee>ben"]),
        ("name,text Ana~Lee,hi Ben~Roy,@Ana~Lee~yes~and~@Cam~Diaz", ["Ana Lee>Ben Roy"]),
        ("subreddit,author,body r,ben,ask~u/ana-1~or~@home", ["ana-1>ben"]),
        (
            "id,user,text Ugz1AaABAg,@ana_runs,hi Ugz2AaABAg,@ben,@ana_runsThanks",
            ["@ana_runs>@ben"],
        ),
    ],
)
def test_mentions_are_read_as_their_platform_writes_them(links, text, expected):
    assert list(links(rows(text))) == expected


def test_loss_is_a_warning(file):
    def warnings(*texts, **options):
        summary = summarise_posts(read_posts(list(map(file, texts)), PostsOptions(**options)))
        return [note.code for note in summary.notes if note.level == "warning"]

    text = rows("post_id,user,text 7,ana,one 7,ana,two 7,ana,three")
    assert warnings(text) == warnings(text, text) == []
    assert warnings(text, id_column="post_id") == ["many_repeats"]
    assert [n.code for n in preview_posts(file(text)).notes if n.level == "warning"] == [
        "no_reactions"
    ]
