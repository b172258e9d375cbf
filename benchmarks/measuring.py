"""Timing, peak memory and tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any, TypeVar

Value = TypeVar("Value")


def timed(work: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    started = perf_counter()
    return work(*arguments), perf_counter() - started


def apart(work: Callable[..., Value], *arguments: Any) -> Value:
    """Call a module-level function in a new process, whose memory is then all its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def memory(field: str = "VmHWM") -> int:
    """Bytes of this process, by a field of Linux's status file: the peak, unless told otherwise."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(f"{field}:"))


def reset_peak() -> int:
    """Forget the peak so far, and give the bytes now in use."""
    Path("/proc/self/clear_refs").write_text("5")
    return memory("VmRSS")


def medians(runs: Sequence[Mapping[str, float]]) -> dict[str, float]:
    return {name: median(run[name] for run in runs) for name in runs[0]}


def heading(*titles: str) -> None:
    print(f"\n| {' | '.join(titles)} |\n|---{'|--:' * (len(titles) - 1)}|")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def each(form: str, values: Iterable[float]) -> list[str]:
    return [form.format(value) for value in values]
