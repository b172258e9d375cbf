import multiprocessing
import os
import signal

import pytest

from webapp.files import cache

SIZE = 8192
processes = multiprocessing.get_context("fork")


@pytest.fixture(autouse=True)
def _room_for_two(settings):
    settings.CACHE_BYTES = 2 * SIZE


def fetch(name, size=SIZE):
    return cache.copy_of(name, lambda file: file.write(name.encode() * size))


def use(*names):
    for name in names:
        fetch(name)
        cache.release()


def kept():
    return sorted(path.name for path in cache.folder().glob("copies/*/[!.]*"))


def test_the_least_recently_used_goes_first():
    use("a", "b", "a", "c")
    assert kept() == ["a", "c"]


def test_a_file_larger_than_the_bound_stays_while_it_is_used():
    path = fetch("a", 5 * SIZE)
    cache.trim()
    assert path.read_bytes() == b"a" * 5 * SIZE
    cache.release()
    assert kept() == []


def test_an_idle_copy_goes_though_there_is_room():
    use("a")
    os.utime(cache.existing("a").parent, (0, 0))
    cache.release()
    assert kept() == []


@pytest.fixture
def elsewhere():
    """Runs a function in another process, up to where it calls the pause that it is given."""
    paused = processes.Event()
    started = []

    def start(function):
        started.append(
            processes.Process(target=function, args=[lambda: (paused.set(), signal.pause())])
        )
        started[0].start()
        assert paused.wait(60)
        return started[0]

    yield start
    started[0].kill()
    started[0].join()


def test_a_file_that_another_process_uses_stays_until_that_is_gone(elsewhere):
    user = elsewhere(lambda pause: (fetch("a"), pause()))
    use("b", "c", "d")
    assert kept() == ["a", "d"]
    user.kill()
    user.join()
    use("e")
    assert kept() == ["d", "e"]


@pytest.mark.parametrize("wanted_next", ["a", "b"])
def test_a_download_that_was_killed_is_neither_used_nor_left(elsewhere, wanted_next):
    def half(pause):
        cache.copy_of("a", lambda file: (file.write(b"x" * 100), file.flush(), pause()))

    downloader = elsewhere(half)
    cache.trim()
    assert cache.existing("a") is None
    assert list(cache.folder().rglob(".partial"))
    downloader.kill()
    downloader.join()

    assert fetch(wanted_next).read_bytes() == wanted_next.encode() * SIZE
    cache.release()
    assert not list(cache.folder().rglob(".partial"))


def test_processes_that_evict_each_others_files_always_read_whole_ones():
    def churn(names):
        for name in names * 40:
            assert fetch(name).read_bytes() == name.encode() * SIZE
            cache.release()

    workers = [processes.Process(target=churn, args=[each]) for each in ("abcd", "dcba", "aabb")]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert [worker.exitcode for worker in workers] == [0, 0, 0]
