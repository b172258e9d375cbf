"""Choose the accounts from which a message spreads furthest.

The names in `__all__` are the API that programs may rely on. `docs/programmer/python.md`
describes them. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from engine.utils.errors import InputError, SeedwiseError

if TYPE_CHECKING:
    from engine.api import (
        backtest_seeds,
        choose_seeds,
        mend_roster,
        read_network,
        score_seeds,
        topic_weights,
    )

__version__ = "1.1.0"
"""The engine's own, which a release need not change.

Raise it whenever a change alters the result that a random seed gives.
"""

__all__ = [
    "InputError",
    "SeedwiseError",
    "backtest_seeds",
    "choose_seeds",
    "mend_roster",
    "read_network",
    "score_seeds",
    "topic_weights",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a web process that only needs the errors does not load Numba.
    if name in __all__:
        return getattr(import_module("engine.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
