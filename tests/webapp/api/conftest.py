import pytest

from tests.webapp.api.script import Script
from tests.webapp.member import POSTS, work

DECLINING = {"account": "ana", "status": "declined", "note": "Secret"}


@pytest.fixture
def api(owner):
    return Script(owner)


@pytest.fixture
def things(api):
    """One of each, by the word for them in paths. The dataset is one that nothing needs."""
    posts = api.upload(POSTS, "posts", name="Secret")
    topic = api("POST", "topics", {"source": posts, "keywords": ["running"], "name": "Secret"})
    network = api.upload(name="Secret")
    campaign = api.define(network=network, name="Secret")
    api("PUT", f"campaigns/{campaign}/schedule", {"every": "daily"})
    (blocked,) = api("POST", "do-not-contact", {"accounts": ["Secret"]})
    run = api.run(campaign)
    api("PATCH", f"campaigns/{campaign}/roster/entries", {"entries": [DECLINING]})
    work()
    score = api("POST", f"campaigns/{campaign}/scores", {"accounts": ["eve"]})
    return {
        "scores": score["id"],
        "posts": posts,
        "network": network,
        "datasets": api.upload(POSTS, "posts", name="Secret"),
        "clients": api("POST", "clients", {"name": "Secret"})["id"],
        "share-links": api("POST", f"campaigns/{campaign}/share-links", {"label": "Secret"})["id"],
        "topics": topic["id"],
        "campaigns": campaign,
        "runs": run,
        "do-not-contact": blocked["id"],
        "proposal": api("GET", f"campaigns/{campaign}/roster")["proposals"][0]["id"],
    }
