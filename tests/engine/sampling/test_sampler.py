import pytest

from tests.graphs import random_network, sampler_of, sets_of

NETWORK = random_network(2000, 12_000)


def read(counts, name="a", **options):
    with sampler_of(NETWORK, "in-degree", **options) as sampler:
        stream = sampler.stream(name, "")
        return [members for count in counts for members in sets_of(stream.take(count))]


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_a_stream_is_the_same_however_it_is_read(threads):
    assert read([1, 30, 0, 2, 1000, 58_967], threads=threads) == read([60_000])


@pytest.mark.parametrize("other", [{"name": "b"}, {"seed": 2}])
def test_streams_with_another_name_or_seed_share_no_batch(other):
    def batches(sets):
        return {tuple(m[0] for m in sets[start : start + 32]) for start in range(0, len(sets), 32)}

    ours, theirs = batches(read([6400])), batches(read([6400], **other))
    assert len(ours | theirs) == 400
