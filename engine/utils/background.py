"""Work that runs beside the caller where there is a core to spare, and otherwise at once."""

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

Value = TypeVar("Value")


class InPlace(Executor):
    def submit(self, work: Callable[..., Value], /, *given: Any, **named: Any) -> Future[Value]:
        future: Future[Value] = Future()
        future.set_result(work(*given, **named))
        return future


def background(threads: int) -> Executor:
    """Use it in a `with` block, which waits for its work."""
    return ThreadPoolExecutor(threads) if threads > 1 else InPlace()
