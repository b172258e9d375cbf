"""Searching for accounts, their cards and brand-safety words, as a script does it."""

from tests.webapp.api.script import Script
from tests.webapp.member import work

POSTS = "author,text,time\nana,running is a hoax,2024-03-01\nben,running,2024-03-02\n"


def test_a_script_sets_words_and_reads_the_warnings_and_a_card(api, viewer):
    topic = api("POST", "topics", {"source": api.upload(POSTS, "posts"), "keywords": ["running"]})
    campaign = api.define(topic=topic["id"])
    base, reader = f"campaigns/{campaign}", Script(viewer)
    assert reader("GET", f"{base}/card?account=ana")["state"] is None
    run = api.run(campaign)

    words = {"words": ["hoax*", "fake, news"]}
    assert (
        api("PUT", f"{base}/safety-words", words) == words == reader("GET", f"{base}/safety-words")
    )
    assert reader("GET", f"{base}/card?account=ANA")["state"] == "queued"
    work()
    assert reader("GET", f"{base}/warnings")["accounts"] == {"ana": ["safety_words"]}
    card = reader("GET", f"{base}/card?account=ana")
    assert (card["state"], card["run"], card["status"]) == ("done", run, "suggested")
    assert [each["code"] for each in card["warnings"]] == ["safety_words"]
    assert card["evidence"]["unsafe"]["first"][0]["text"] == "running is a hoax"
    assert (card["worth"]["adds"]["reach"], card["worth"]["substitutes"][0]["account"]) == (
        2,
        "ben",
    )

    hits = reader("GET", f"{base}/accounts?q=E&limit=1")
    assert ([each["account"] for each in hits["items"]], hits["count"]) == (["eve"], 3)
    assert api("PUT", f"{base}/safety-words", {"words": []}) == {"words": []}


def test_what_is_wrong_is_named(api):
    base = f"campaigns/{api.define()}"
    assert api.refused("GET", f"{base}/card?account=zed") == (404, "account")
    assert api.refused("GET", f"{base}/card") == (422, "account")
    for words in (["ho*ax"], ["-only"]):
        assert api.refused("PUT", f"{base}/safety-words", {"words": words}) == (422, "words")
