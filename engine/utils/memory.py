"""A run's memory budget, and what the run's parts take of it.

The network itself is outside the budget: a stored one is mapped from its file, and the system
drops and rereads its pages as needed. `benchmarks.memory` checks the figures here.
"""

import re
import resource
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import psutil

from engine.utils.errors import InputError

POOL_SHARE = 0.75
"""Of the room for samples, what one pool may take. The rest is for the threads that grow sets."""
LEAST_ROOM = 24 << 20

_UNITS = {"mb": 10**6, "gb": 10**9, "tb": 10**12, "mib": 2**20, "gib": 2**30, "tib": 2**40}
_SIZE = re.compile(r"\s*(\d{1,12}(?:\.\d+)?)\s*([mgt]i?)b?\s*", re.IGNORECASE)
_MEMINFO = Path("/proc/meminfo")
_CONTROL_GROUPS = (
    ("", "memory.max", "memory.current", ""),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)


class OutOfRoom(InputError):
    """Samples outgrew the budget. Stages that can do with fewer, or without, catch it."""

    def __init__(self) -> None:
        super().__init__(
            "Even a few samples of this campaign do not fit in the run's memory budget, because "
            "the message spreads so far. Choose lower probabilities, or allow more memory.",
            field="memory",
        )


def pool_bytes(sets: float, members: float) -> float:
    """A pool with its index, its prices, and the copy made when it grows."""
    return 44 * sets + 14 * members


def parse_size(text: str) -> int:
    if not (match := _SIZE.fullmatch(str(text))):
        raise InputError(
            f'The memory budget is "{text}", but it must be a size such as 500MB or 4GB.',
            field="memory",
        )
    return int(float(match[1]) * _UNITS[f"{match[2].lower()}b"])


def describe_size(size: float) -> str:
    return f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"


def free_memory() -> int:
    """What this process could still take, within the machine's, its container's and own limits."""
    limits = [_available(), *(group.left() for group in _limited_groups())]
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    if address_space != resource.RLIM_INFINITY:
        limits.append(address_space - psutil.Process().memory_info().vms)
    return max(int(min(limits)), 0)


def _available() -> int:
    """psutil parses all of Linux's file, which a run of a few milliseconds would notice."""
    with suppress(OSError, IndexError), _MEMINFO.open("rb", buffering=0) as file:
        return 1024 * int(file.read(128).split(b"MemAvailable:")[1].split()[0])
    return int(psutil.virtual_memory().available)


class _Group(NamedTuple):
    """The files of a control group, and how the entries of its statistics begin."""

    limit: Path
    use: Path
    prefix: str

    def left(self) -> int:
        lines = (self.use.parent / "memory.stat").read_text().splitlines()
        droppable = (f"{self.prefix}active_file", f"{self.prefix}inactive_file")
        cached = sum(int(size) for name, size in map(str.split, lines) if name in droppable)
        return int(self.limit.read_text()) - int(self.use.read_text()) + cached


@cache
def _limited_groups(
    root: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> list[_Group]:
    groups, lines = [], membership.read_text().splitlines() if membership.exists() else []
    own = dict(line.split(":", 2)[1:] for line in lines)
    for controller, limit, use, prefix in _CONTROL_GROUPS:
        path = Path(own.get(controller, "/").lstrip("/"))
        for folder in (root / controller / each for each in (path, *path.parents)):
            with suppress(OSError, ValueError):  # It is absent, or its limit is "max".
                if (group := _Group(folder / limit, folder / use, prefix)).left() < 2**60:
                    groups.append(group)
    return groups
