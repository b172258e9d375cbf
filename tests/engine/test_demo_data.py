from engine.audience.weights import audience_of, match_posts
from engine.demo_data import write_sample
from engine.planning.plan import plan
from engine.planning.request import Request
from engine.planning.terms import Terms
from engine.readers import read_keywords, read_network, read_posts


def test_the_same_random_seed_writes_the_same_files(tmp_path):
    def contents(random_seed):
        sample = write_sample(tmp_path, random_seed)
        return sample.network.read_bytes(), sample.posts.read_bytes(), sample.accounts.read_bytes()

    assert contents(1) == contents(1) != contents(2)


def test_the_topic_changes_whom_to_recruit(tmp_path):
    sample = write_sample(tmp_path)
    network = read_network(sample.network).network
    interest = match_posts(read_posts(sample.posts), read_keywords(sample.keywords))
    audience = audience_of(network.accounts, interest)
    request = Request(k=10, random_seed=1)

    def runners(result):
        return sum(seed.startswith("runner") for seed in result.seeds)

    assert network.account_count == interest.authors == 3000
    assert all(interest.matches_by_keyword.values())
    targeted = plan(network, request, Terms(weights=audience.weights))
    assert runners(targeted) > runners(plan(network, request)) + 2
