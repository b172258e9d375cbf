"""Independent, repeatable streams of RR sets, drawn on threads."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from hashlib import blake2b
from operator import call
from typing import TypeVar

import numpy as np

from engine.sampling.entries import Entries, Ranking
from engine.sampling.grower import Grower, Part, Tasks
from engine.sampling.kernel.stops import Stops, stops_at
from engine.sampling.pool import Pool, Store
from engine.sampling.population import Population
from engine.sampling.tables import Tables
from engine.utils.arrays import Flags, Ids
from engine.utils.memory import POOL_SHARE, pool_bytes
from engine.utils.progress import Progress, silent

Digest = TypeVar("Digest")

_TASK_WORK = 5 << 14
"""The most picks in one task: it stays in the cache, and a cancel is heard at once."""
_SHARED_WORK = 1 << 14
"""Less work than this is not worth waking a thread for."""
_SPARE_SHARE = 0.1
_NOBODY = np.empty(0, np.int32)


class Sampler:
    """The source of one run's RR sets. Use it in a `with` block, which ends its threads."""

    def __init__(
        self,
        tables: Tables,
        population: Population,
        random_seed: int,
        threads: int = 1,
        progress: Progress = silent,
        room: float = math.inf,
        steps: int | None = None,
    ) -> None:
        """`room` is the bytes that samples may take. Past it, drawing raises `OutOfRoom`."""
        self.steps = population.size if steps is None else steps
        """The most links that the message may cross. No path has as many as there are accounts."""
        self.tables = tables
        self.population = population
        self.progress = progress
        self.sets_used = 0
        self.random_seed = random_seed
        self.room = room
        self.scouts = False
        """Whether the streams opened from now on send a narrow walk ahead to find their stops."""
        self.grower = Grower(tables, self.steps, threads, room * (1 - POOL_SHARE))

    def __enter__(self) -> "Sampler":
        return self

    def __exit__(self, *exception: object) -> None:
        self.grower.executor.shutdown(cancel_futures=True)

    def stream(self, name: str, stage: str, stop_at: Ids = _NOBODY) -> "Stream":
        """Open the stream called `name`. Other names are independent of it.

        `stage` is what progress reports call it. A set that meets an account in `stop_at` is not
        grown further, and is kept as just the first account there.
        """
        key = np.uint64(self._key(name))
        return Stream(self, key, stop_at, self.stops(stop_at), self.scouts, stage)

    def stops(self, accounts: Ids) -> Stops:
        """Where sets are viral, a walk may also end at anyone whom the accounts surely reach."""
        accounts, links = accounts.astype(np.int32), self.population.sure_links
        if self.scouts and len(accounts) and links and not links.steps:
            accounts = np.flatnonzero(links.first_places(accounts) < len(accounts)).astype(np.int32)
        return stops_at(accounts, self.population.size)

    @property
    def pool_room(self) -> float:
        """The bytes that one pool and the work on it may take."""
        return self.room * POOL_SHARE

    def store(self) -> Store:
        return Store(self.pool_room)

    def meanwhile(
        self, jobs: Sequence[Callable[[], Digest]], bytes_each: float
    ) -> Iterator[Digest]:
        """Start jobs on the other threads, and give their values in order once they are asked for.

        A job must not draw samples or report progress. With little room, they run only then.
        """
        if self.grower.threads == 1 or bytes_each * len(jobs) > self.room * _SPARE_SHARE:
            return (job() for job in jobs)
        waiting: Tasks[Digest] = Tasks(self.grower.executor)
        for job in jobs:
            waiting.add(map(call, [job]))
        return (waiting.take()[0] for _ in jobs)

    def generator(self, name: str) -> np.random.Generator:
        """Random numbers for other uses, as independent and repeatable as the streams."""
        return np.random.default_rng(self._key(name))

    @contextmanager
    def on(self, tables: Tables) -> Iterator["Sampler"]:
        """A sampler like this one, on other probabilities."""
        population = replace(self.population, sure_links=None, exact_reach=None)
        alike = self.random_seed, self.grower.threads, self.progress, self.room, self.steps
        with Sampler(tables, population, *alike) as other:
            yield other
        self.sets_used += other.sets_used

    def _key(self, name: str) -> int:
        digest = blake2b(f"{self.random_seed}/{name}".encode(), digest_size=8).digest()
        return int.from_bytes(digest, "little")


@dataclass
class Stream:
    """An endless sequence of RR sets, read from the front."""

    sampler: Sampler
    key: np.uint64
    stop_at: Ids
    stops: Stops
    scouts: bool
    stage: str
    position: int = 0
    sets_seen: int = 0
    members_seen: int = 0
    work_seen: int = 0

    @property
    def mean_size(self) -> float:
        """The members that a set has, as it is kept."""
        return self.members_seen / self.sets_seen

    @property
    def mean_work(self) -> float:
        """The picks that it takes to grow a set."""
        return self.work_seen / self.sets_seen

    def most_sets(self) -> float:
        """The size of the largest pool of such sets that can be expected to fit in memory."""
        return 0.9 * self.sampler.pool_room / pool_bytes(1, self.mean_size)

    def stopping_at(self, accounts: Ids) -> "Stream":
        """The same next sets, with these stops. What has been seen of this stream carries over."""
        return replace(self, stop_at=accounts, stops=self.sampler.stops(accounts))

    def fill(self, store: Store, size: int) -> Pool:
        """Add as many of the next sets as bring the store to `size`, and return its pool."""
        return store.add(self.digests(size - len(store), Entries.grouped), size)

    def take(self, count: int) -> Pool:
        return self.fill(self.sampler.store(), count)

    def portions(self, count: int, work: float) -> Iterator[int]:
        """For a pilot: how many sets to draw next, until `count` are seen or `work` is spent."""
        yield 32
        while self.sets_seen < count and self.work_seen < work:
            affordable = (work - self.work_seen) / self.mean_work + 1
            yield int(min(count - self.sets_seen, 32 * self.sets_seen, affordable))

    def survey(self, count: int = 1024, work: int = 1 << 22) -> "Stream":
        """Draw a pilot, for its `mean_size` and `mean_work`."""
        for portion in self.portions(count, work):
            deque(self.digests(portion, len), 0)
        return self

    def digests(self, count: int, digest: Callable[[Entries], Digest]) -> Iterator[Digest]:
        """Draw the next sets in parts, and yield `digest` of each, in order."""
        return self._in_order(count, True, lambda part: digest(part.entries))

    def entries(self, count: int) -> Iterator[Entries]:
        return self.digests(count, lambda entries: entries)

    def first_hits(self, count: int, ranking: Ranking) -> Iterator[Ids]:
        """`Entries.first_hits` of the next sets, part by part, without keeping the sets."""
        return self.digests(count, lambda entries: entries.first_hits(ranking))

    def hits(self, count: int) -> Iterator[Flags]:
        """Whether each of the next sets meets a stop, part by part."""
        return self._in_order(count, False, lambda part: part.stopped)

    def hit_count(self, count: int) -> int:
        return sum(int(np.count_nonzero(hits)) for hits in self.hits(count))

    def misses(self, count: int) -> Pool:
        """Those of the next sets that meet no stop."""

        def missed(part: Part) -> Pool:
            return part.entries.grouped().where(~part.stopped)

        return self.sampler.store().add(self._in_order(count, True, missed))

    def _in_order(
        self, count: int, keep: bool, digest: Callable[[Part], Digest]
    ) -> Iterator[Digest]:
        sampler, grower = self.sampler, self.sampler.grower
        sets, done = range(self.position, self.position + count), 0
        self.position = sets.stop
        sampler.sets_used += count
        stop = int(self.stop_at[0]) if keep and len(self.stop_at) else None

        def parts(sets: range) -> Iterator[tuple[int, int, int, Digest]]:
            while sets:
                part = grower.grow(self.key, self.stops, sets, keep, self.scouts)
                if stop is not None:
                    part = part._replace(entries=part.entries.reduced(part.stopped, stop))
                yield len(part.stopped), len(part.entries.members), part.work, digest(part)
                sets = sets[len(part.stopped) :]

        waiting: Tasks[tuple[int, int, int, Digest]] = Tasks(grower.executor)
        while done < count:
            size, shared = self._task_size(count)
            while shared and sets and len(waiting) < 3 * grower.threads:
                waiting.add(parts(sets[:size]))
                sets = sets[size:]
            if waiting:
                ready = waiting.take()
            else:
                ready = [next(parts(sets[:size]))]
                sets = sets[ready[0][0] :]
            for grown, members, work, value in ready:
                sampler.progress(self.stage, done / count)
                done += grown
                self.sets_seen += grown
                self.members_seen += members
                self.work_seen += work
                yield value

    def _task_size(self, count: int) -> tuple[int, bool]:
        """How many sets make a task, and whether tasks go to other threads."""
        if not self.sets_seen:
            return count, False
        threads = self.sampler.grower.threads
        work = count * self.mean_work / threads
        if threads == 1 or work < _SHARED_WORK:
            return int(_TASK_WORK / self.mean_work) + 1, False
        return count // (threads * math.ceil(work / _TASK_WORK)) + 1, True
