"""The threads that run the walk, each with working memory of its own."""

import os
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from engine.sampling.entries import Entries
from engine.sampling.kernel.passes import SCRATCH_BYTES, Scratch
from engine.sampling.kernel.stops import Stops
from engine.sampling.kernel.walk import grow_sets
from engine.sampling.tables import Tables
from engine.utils.arrays import Flags
from engine.utils.memory import OutOfRoom

_FIRST_SCRATCH = 1 << 17

Value = TypeVar("Value")


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Part(NamedTuple):
    """Some consecutive sets of a stream."""

    stopped: Flags
    """Per set, whether it met a stop."""
    entries: Entries
    """Without members unless the sets were kept."""
    work: int
    """The number of picks that it took to grow them."""


class Tasks(Generic[Value]):
    """A queue of work for other threads. Rather than wait for them, the caller does some itself."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._queue: deque[tuple[Future[list[Value]], Iterator[Value]]] = deque()

    def __len__(self) -> int:
        return len(self._queue)

    def add(self, work: Iterator[Value]) -> None:
        self._queue.append((self._executor.submit(list, work), work))

    def take(self) -> list[Value]:
        """What the oldest task yields."""
        for place in range(len(self._queue)):
            future, work = self._queue[place]
            if self._queue[0][0].done():
                break
            if future.cancel():
                future = Future()
                future.set_result(list(work))
                self._queue[place] = future, work
        return self._queue.popleft()[0].result()


class Grower:
    def __init__(self, tables: Tables, steps: int, threads: int, room: float) -> None:
        """Fewer threads are used if `room`, in bytes, is too little for so many."""
        entries = room / SCRATCH_BYTES
        self.threads = max(int(min(threads, entries / _FIRST_SCRATCH / 4)), 1)
        self.executor = ThreadPoolExecutor(max(self.threads - 1, 1))  # The caller is a thread too.
        self._most_entries = entries / self.threads
        self._tables = tables
        self._steps = steps
        self._local = threading.local()

    def grow(self, key: np.uint64, stops: Stops, sets: range, keep: bool, scout: bool) -> Part:
        """Grow the first of these sets, and as many more as this thread has room for."""
        scratch = getattr(self._local, "scratch", None) or Scratch.of_size(_FIRST_SCRATCH)
        while True:
            self._local.scratch, room = scratch, len(scratch.visited) // 2
            stopped, queue = np.empty(min(len(sets), room), np.uint8), np.empty(room, np.int64)
            arguments = stops, scratch, key, sets.start, stopped, queue, keep, scout
            done, written, work = grow_sets(self._tables, self._steps, *arguments)
            if done:
                queue.resize(written, refcheck=False)  # It gives back the rest, without a copy.
                return Part(stopped[:done].view(np.bool_), Entries(queue, done), work)
            if 2 * room > self._most_entries:
                raise OutOfRoom
            scratch = Scratch.of_size(2 * room)
