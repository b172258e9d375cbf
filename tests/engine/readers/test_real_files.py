import pytest

from engine.audience.weights import audience_of, match_posts
from engine.readers import NetworkOptions, parse_keywords, read_keywords, read_network, read_posts
from engine.utils.errors import InputError


def size(path, **options):
    network = read_network(path, NetworkOptions(**options)).network
    return network.account_count, network.link_count


@pytest.mark.parametrize(
    ("name", "direction", "expected"),
    [
        ("networks/nethept.txt", "both", (15_233, 62_752)),
        ("networks/enron.txt.gz", "auto", (36_692, 367_662)),
        ("networks/epinions.txt.gz", "auto", (75_879, 508_837)),
        ("networks/higgs-retweets.txt.gz", "reverse", (256_491, 328_132)),
        ("congress/network.csv", "auto", (475, 13_289)),
    ],
)
def test_networks(real_data, name, direction, expected):
    assert size(real_data / name, direction=direction) == expected


def test_casts_are_not_an_edge_list(real_data):
    with pytest.raises(InputError, match="different lengths"):
        size(real_data / "networks/actor-casts.txt.gz", skip_bad_rows=True)


@pytest.mark.parametrize(
    "name", ["airline", "bluesky", "meltwater", "nodexl", "sentiment140", "tags", "twarc"]
)
def test_exports_of_posts(real_data, name):
    interest = match_posts(read_posts(real_data / f"posts/{name}.csv"), parse_keywords("running"))
    weights = {key.lower().lstrip("@"): value for key, value in interest.weights.as_dict().items()}
    assert (interest.posts, interest.authors) == (6, 5)
    assert weights == {"ana_runs": 2, "ben_cooks": 2, "cam": 1, "dee": 1}


def test_congress_topic(real_data):
    folder = real_data / "congress"
    interest = match_posts(
        read_posts(folder / "tweets.csv"), read_keywords(folder / "keywords.txt")
    )
    audience = audience_of(read_network(folder / "network.csv").network.accounts, interest)
    assert (interest.posts, interest.authors, interest.interested_authors) == (9972, 530, 171)
    assert (audience.interested_accounts, audience.total) == (156, 457)
