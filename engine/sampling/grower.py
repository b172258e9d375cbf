"""The threads that run the walk, each with working memory of its own."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags
from engine.memory import OutOfRoom
from engine.sampling.entries import Entries
from engine.sampling.passes import SCRATCH_BYTES, Scratch
from engine.sampling.stops import Stops
from engine.sampling.tables import Tables
from engine.sampling.walk import grow_sets

_FIRST_SCRATCH = 1 << 17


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


class Grower:
    def __init__(self, tables: Tables, threads: int, room: float) -> None:
        """Fewer threads are used if `room`, in bytes, is too little for so many."""
        entries = room / SCRATCH_BYTES
        self.threads = max(int(min(threads, entries / _FIRST_SCRATCH / 4)), 1)
        self.executor = ThreadPoolExecutor(self.threads)
        self._most_entries = entries / (self.threads + (self.threads > 1))  # The caller grows too.
        self._tables = tables
        self._local = threading.local()

    def grow(self, key: np.uint64, stops: Stops, sets: range, keep: bool, scout: bool) -> Part:
        """Grow the first of these sets, and as many more as this thread has room for."""
        scratch = getattr(self._local, "scratch", None) or Scratch.of_size(_FIRST_SCRATCH)
        while True:
            self._local.scratch, room = scratch, len(scratch.visited) // 2
            stopped, queue = np.empty(min(len(sets), room), np.uint8), np.empty(room, np.int64)
            arguments = stops, scratch, key, sets.start, stopped, queue, keep, scout
            done, written, work = grow_sets(self._tables, *arguments)
            if done:
                queue.resize(written, refcheck=False)  # It gives back the rest, without a copy.
                return Part(stopped[:done].view(np.bool_), Entries(queue, done), work)
            if 2 * room > self._most_entries:
                raise OutOfRoom
            scratch = Scratch.of_size(2 * room)
