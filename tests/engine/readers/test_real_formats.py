import csv

import pytest

from engine.readers import NetworkOptions, preview_network, read_network
from engine.utils.errors import InputError


def test_every_format_gives_its_counts(real_data):
    with (real_data / "formats/expected.tsv").open() as answers:
        rows = list(csv.DictReader(answers, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    for row in rows:
        path = real_data / "formats" / row["file"]
        network = read_network(path).network
        both = read_network(path, NetworkOptions(direction="both")).network
        assert [network.account_count, network.link_count, both.link_count] == [
            int(row[key]) for key in ("accounts", "links", "links_with_direction_both")
        ], path.name
        assert preview_network(path).example, path.name


@pytest.fixture
def awkward(real_data):
    def read(name, values="ignore"):
        return read_network(real_data / "awkward" / name, NetworkOptions(values=values))

    return read


@pytest.mark.parametrize(
    ("name", "accounts", "links"),
    [
        ("bom.csv", 3, 2),
        ("spaced-header.csv", 3, 2),
        ("long-ids.txt", 3, 2),
        ("float-ids.csv", 3, 3),
        ("from-one.txt", 4, 4),
        ("handle-case.csv", 3, 2),
        ("hash-names.csv", 4, 3),
        ("decimal-comma.csv", 3, 2),
        ("unicode-text.txt", 3, 2),
        ("repeats.csv", 3, 2),
        ("markup-names.csv", 4, 3),
    ],
)
def test_awkward_counts(awkward, name, accounts, links):
    network = awkward(name).network
    assert (network.account_count, network.link_count) == (accounts, links)


def test_awkward_details(awkward):
    def influencers(name):
        network = awkward(name).network
        return network.accounts.names(network.sources)

    assert influencers("spaced-header.csv") == ["ana", "ana"]
    assert influencers("followers.csv") == ["ana", "ana", "ana"]
    assert {len(name) for name in influencers("long-ids.txt")} == {19}
    assert sorted(awkward("decimal-comma.csv", "probability").network.probabilities) == [0.25, 0.5]
    strengths = awkward("repeats.csv", "strength").network.strengths
    assert strengths.max() / strengths.sum() == 0.75


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("rounded-ids.csv", "ignore", "rounded"),
        ("bad-probability.csv", "probability", "Line 4 .* 1.7"),
        ("cut-short.txt.gz", "ignore", "incomplete"),
    ],
)
def test_awkward_refusals(awkward, name, values, message):
    with pytest.raises(InputError, match=message):
        awkward(name, values)


def test_only_the_retweet_list_looks_reversed(real_data):
    assert "reversed" in read_network(real_data / "networks/higgs-retweets.txt.gz").warnings[0]
    for name in ("networks/epinions.txt.gz", "congress/network.csv"):
        assert read_network(real_data / name).warnings == []
