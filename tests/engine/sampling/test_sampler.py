import numpy as np
import pytest

from tests.graphs import random_network, sampler_of, sets_of

NETWORK = random_network(2000, 12_000)


def read(counts, name="a", **options):
    with sampler_of(NETWORK, "in-degree", **options) as sampler:
        stream = sampler.stream(name, "")
        return [members for count in counts for members in sets_of(stream.take(count))]


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_a_stream_is_the_same_however_it_is_read(threads, monkeypatch):
    monkeypatch.setattr("engine.sampling.sampler._SHARED_WORK", 1000)
    assert read([1, 30, 0, 2, 1000, 58_967], threads=threads) == read([60_000])


@pytest.mark.parametrize("model", ["ic", "lt"])
@pytest.mark.parametrize("rule", ["in-degree", "file", "constant:0.3"])
@pytest.mark.parametrize("scouts", [False, True])
def test_a_stopped_walk_is_part_of_the_whole_one(rule, model, scouts):
    stops = np.array([0, 7, 64, 1999], np.int32)
    with sampler_of(NETWORK, rule, model) as sampler:
        sampler.scouts = scouts
        stream = sampler.stream("a", "")
        stream.take(1000)
        short = sets_of(stream.stopping_at(stops).take(2000))
        hits = np.concatenate([*stream.stopping_at(stops).hits(2000)])
        whole = sets_of(stream.take(2000))

    met = [set(members) & set(stops.tolist()) for members in whole]
    assert hits.tolist() == [bool(each) for each in met]
    assert 0 < hits.sum() < 2000
    for members, shortened, held in zip(whole, short, met, strict=True):
        assert shortened == ([0] if held else members)


def test_a_scout_takes_few_picks_past_its_stop_and_the_same_on_any_threads(monkeypatch):
    monkeypatch.setattr("engine.sampling.sampler._SHARED_WORK", 1000)
    network, stop = random_network(2000, 120_000), np.array([40])
    results = []
    for threads, counts in ((1, [400]), (2, [1, 50, 349])):
        with sampler_of(network, "constant:0.3", threads=threads) as sampler:
            sampler.scouts = True
            stream = sampler.stream("a", "", stop_at=stop)
            hits = np.concatenate([part for count in counts for part in stream.hits(count)])
            results.append((hits.tolist(), stream.work_seen))
            whole = sets_of(sampler.stream("a", "").take(400))
    assert results[0] == results[1]
    assert results[0][0] == [40 in members for members in whole]
    # Each pick has about this chance of being the stop.
    chance = np.mean(network.sources == 40)
    assert stream.mean_work < 1.5 / chance


@pytest.mark.parametrize("other", [{"name": "b"}, {"seed": 2}])
def test_streams_with_another_name_or_seed_share_no_batch(other):
    def batches(sets):
        return {tuple(m[0] for m in sets[start : start + 32]) for start in range(0, len(sets), 32)}

    ours, theirs = batches(read([6400])), batches(read([6400], **other))
    assert len(ours | theirs) == 400


@pytest.mark.parametrize("model", ["ic", "lt"])
def test_sets_are_the_same_in_a_cramped_working_memory(model, monkeypatch):
    roomy = read([5000], model=model)
    # Batches then overflow, and their hash table is crowded and has to grow.
    monkeypatch.setattr("engine.sampling.grower._FIRST_SCRATCH", 1 << 10)
    assert read([5000], model=model) == roomy
