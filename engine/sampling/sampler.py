"""Independent, repeatable streams of RR sets, drawn on threads."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from hashlib import blake2b
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Ids
from engine.progress import Progress, silent
from engine.sampling.pool import Pool, Ranking, Store
from engine.sampling.population import Population
from engine.sampling.tables import Tables
from engine.sampling.walk import LANES, Scratch, grow_sets

Digest = TypeVar("Digest")

_TASK_MEMBERS = 1 << 16
"""The most work in one task: it stays in the cache, and a cancel is heard at once."""
_SHARED_MEMBERS = 1 << 14
"""Less work than this is not worth waking a thread for."""
_FIRST_SCRATCH = 2 * _TASK_MEMBERS


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Sampler:
    """The source of one run's RR sets. Use it in a `with` block, which ends its threads."""

    def __init__(
        self,
        tables: Tables,
        population: Population,
        random_seed: int,
        threads: int = 1,
        progress: Progress = silent,
    ) -> None:
        self.population = population
        self.progress = progress
        self.sets_used = 0
        self._tables = tables
        self.random_seed = random_seed
        self._threads = threads
        self._executor = ThreadPoolExecutor(threads)
        self._local = threading.local()

    def __enter__(self) -> "Sampler":
        return self

    def __exit__(self, *exception: object) -> None:
        self._executor.shutdown(cancel_futures=True)

    def stream(self, name: str, stage: str, stop_at: Ids | None = None) -> "Stream":
        """Open the stream called `name`; those with other names are independent of it.

        `stage` is what progress reports call it. A set that meets an account in `stop_at` is not
        grown further.
        """
        stops = np.zeros(0, np.uint8)
        if stop_at is not None and len(stop_at):
            stops = np.zeros(self.population.size, np.uint8)
            stops[stop_at] = 1
        return Stream(self, np.uint64(self._key(name)), stops, stage)

    def generator(self, name: str) -> np.random.Generator:
        """Random numbers for other uses, as independent and repeatable as the streams."""
        return np.random.default_rng(self._key(name))

    @contextmanager
    def on(self, tables: Tables) -> Iterator["Sampler"]:
        """A sampler like this one, on other probabilities."""
        population = replace(self.population, sure_links=None)
        with Sampler(tables, population, self.random_seed, self._threads, self.progress) as other:
            yield other
        self.sets_used += other.sets_used

    def _key(self, name: str) -> int:
        digest = blake2b(f"{self.random_seed}/{name}".encode(), digest_size=8).digest()
        return int.from_bytes(digest, "little")

    def _grow(self, stream: "Stream", batches: range) -> Pool:
        parts = []
        while batches:
            if not hasattr(self._local, "scratch"):
                self._local.scratch = Scratch.of_size(self.population.size, _FIRST_SCRATCH)
            scratch = self._local.scratch
            offsets = np.zeros(len(batches) * LANES + 1, np.int64)
            done = grow_sets(
                self._tables, stream.stops, scratch, stream.key, batches.start, offsets[1:]
            )
            if not done:
                self._local.scratch = Scratch.of_size(self.population.size, 4 * len(scratch.queue))
                continue
            offsets = offsets[: done * LANES + 1]
            parts.append(Pool(scratch.members[: offsets[-1]].copy(), offsets))
            batches = batches[done:]
        return parts[0] if len(parts) == 1 else Store().add(parts)

    def digests(
        self, stream: "Stream", count: int, digest: Callable[[Pool], Digest]
    ) -> Iterator[Digest]:
        """Draw the stream's next `count` sets in parts, and yield `digest` of each, in order."""
        start, stop = stream.position, stream.position + count
        stream.position = stop
        self.sets_used += count

        def task(batches: range) -> tuple[int, int, Digest]:
            first = batches.start * LANES
            pool = self._grow(stream, batches).part(max(start - first, 0), stop - first)
            return len(pool), pool.member_count, digest(pool)

        waiting: deque[Future[tuple[int, int, Digest]]] = deque()
        batches, done = range(start // LANES, -(-stop // LANES)), 0
        while done < count:
            self.progress(stream.stage, done / count)
            size, shared = self._task_size(stream, count)
            while shared and batches and len(waiting) < 2 * self._threads:
                waiting.append(self._executor.submit(task, batches[:size]))
                batches = batches[size:]
            if waiting:
                sets, members, value = waiting.popleft().result()
            else:
                sets, members, value = task(batches[:size])
                batches = batches[size:]
            done += sets
            stream.sets_seen += sets
            stream.members_seen += members
            yield value

    def _task_size(self, stream: "Stream", count: int) -> tuple[int, bool]:
        """How many batches make a task, and whether tasks go to other threads."""
        if not stream.sets_seen:
            return 2, False
        members = count * stream.mean_size / self._threads
        batches = int(min(members, _TASK_MEMBERS) / stream.mean_size / LANES) + 1
        return batches, self._threads > 1 and members > _SHARED_MEMBERS


@dataclass
class Stream:
    """An endless sequence of RR sets, read from the front."""

    sampler: Sampler
    key: np.uint64
    stops: NDArray[np.uint8]
    stage: str
    position: int = 0
    sets_seen: int = 0
    members_seen: int = 0

    @property
    def mean_size(self) -> float:
        return self.members_seen / self.sets_seen

    def fill(self, store: Store, size: int) -> Pool:
        """Add as many of the next sets as bring the store to `size`, and return its pool."""
        return store.add(self.sampler.digests(self, size - len(store), lambda part: part))

    def take(self, count: int) -> Pool:
        return self.fill(Store(), count)

    def first_hits(self, count: int, ranking: Ranking) -> Iterator[Ids]:
        """`Pool.first_hits` of the next sets, part by part, without keeping the sets."""
        return self.sampler.digests(self, count, lambda part: part.first_hits(ranking))

    def covered_by(self, count: int, ranking: Ranking) -> int:
        """How many of the next sets hold a seed."""
        return sum(self.sampler.digests(self, count, lambda part: part.covered_by(ranking)))

    def missed_by(self, count: int, ranking: Ranking) -> Pool:
        """Those of the next sets that hold no seed."""
        parts = self.sampler.digests(
            self, count, lambda part: part.where(part.first_hits(ranking) == ranking.k)
        )
        return Store().add(parts)
