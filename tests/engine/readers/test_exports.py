"""The known exports, and those that are refused by name."""

import io
import json
import zipfile

import pytest

from engine.readers import preview_posts, read_network, read_posts
from engine.readers.formats.exports import EXPORTS
from engine.utils.errors import InputError
from tests.engine.readers.export_samples import SAMPLES


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize("name", [export.name for export in EXPORTS])
def test_each_export_is_recognised_and_read(file, links, name):
    seen = preview_posts(file(SAMPLES[name]))
    assert (seen.problem, seen.recognised) == ("", name)
    said = [(post.author.lstrip("@"), post.text.partition(" @")[0]) for post in seen.posts]
    assert said == [("ana", "hello"), ("ben", "agreed")]
    assert seen.posts[0].time == "2024-03-01T09:00:00+00:00"
    assert [link.replace("@", "") for link in links(SAMPLES[name])] == ["ana>ben"]


def test_an_x_archive_is_read_from_all_its_parts(links):
    def part(number, text):
        post = {"id_str": str(number), "full_text": text, "edit_info": {"initial": {}}}
        post["edit_info"]["initial"]["editTweetIds"] = [str(number)]
        return f"window.YTD.tweets.part{number} = {json.dumps([{'tweet': post}])}"

    members = {
        "data/tweets.js": part(0, "hi @ben"),
        "data/tweets-part1.js": part(1, "RT @cam: hi"),
        "data/follower.js": "window.YTD.follower.part0 = []",
        "data/account.js": 'window.YTD.account.part0 = [{"account": '
        '{"username": "ana", "accountId": "7"}}]',
    }
    assert links(zipped(members)) == {"ben>ana": 1, "cam>ana": 1}
    with pytest.raises(InputError, match="whole zip file"):
        links(members["data/tweets.js"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("01/03/2024, 09:00 - Ana Lee: hello\n01/03/2024, 09:01 - Ben: hi", "WhatsApp"),
        ("\u200e[3/1/24, 9:00:12\u202fAM] Ana Lee: hello, all", "WhatsApp"),
        (zipped({"_chat.txt": "", "photo.jpg": ""}), "WhatsApp"),
        ('{"participants": [{"name": "Ana"}], "messages": [{"sender_name": "Ana"}]}', "Messenger"),
        ('window.YTD.follower.part0 = [{"follower": {"accountId": "7"}}]', "followers on X"),
        ("window.YTD.direct_messages.part0 = []", "direct messages"),
        ('[{"title": "", "string_list_data": [{"value": "ana"}]}]', "on Instagram"),
        ('{"friends_v2": [{"name": "Ana Lee"}]}', "or Facebook"),
    ],
)
def test_private_chats_and_own_lists_are_refused_by_name(file, content, words):
    for reader in (read_network, read_posts):
        with pytest.raises(InputError, match=f"{words}.* so it does not show"):
            reader(file(content))
