import pytest

from tests.webapp.api.script import Script
from tests.webapp.member import POSTS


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
    return {
        "posts": posts,
        "network": network,
        "datasets": api.upload(POSTS, "posts", name="Secret"),
        "topics": topic["id"],
        "campaigns": campaign,
        "runs": api.run(campaign),
    }
