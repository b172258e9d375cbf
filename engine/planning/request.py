"""What a campaign asks of the engine."""

import math
import re
from dataclasses import dataclass
from numbers import Integral, Real

from engine.algorithms import GREEDY_SHARE
from engine.forecast.horizon import Horizon
from engine.network.probabilities import Rule
from engine.utils.errors import InputError
from engine.utils.memory import parse_size

MODELS = {"ic": "Independent cascade", "lt": "Linear threshold"}
ALGORITHMS = {"dssa": "D-SSA", "ssa": "SSA"}

LEAST_EPSILON = 0.005
"""Samples grow as 1/ε², so this already costs 400 times the default."""
MOST_DELTA = 0.01
"""The paper's default of 1/n would promise nothing on a tiny network."""
MOST_RANDOM_SEED = 2**63 - 1
MOST_STEPS = 1_000_000
EFFORTS = {0.0: "Quick", 0.95: "Standard", 0.99: "Thorough"}

# A comma only between thousands: "1,5" could mean two things, so it is refused.
_GOAL = re.compile(r"\s*((?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?)\s*(%?)\s*")


@dataclass(frozen=True, kw_only=True)
class Request:
    """Every setting of one run. Making one checks all that needs no network."""

    k: int | None = None
    """The list's length; with a budget or a goal, an optional limit on it."""
    budget: float | None = None
    goal: str | None = None
    """A reach to meet, or a share of the audience such as "25%"."""
    prove: float = 0.95
    """The share of the best possible reach to try to prove; 0 stops where the paper stops."""
    explain: bool = False
    """Whether to add baselines, each account's role, simulations and other scenarios."""
    model: str = "ic"
    probabilities: str = "in-degree"
    horizon: str | None = None
    """How far ahead the rule `forecast` looks, such as "7d". None takes what the data suggests."""
    steps: int | None = None
    """The most links that the message may cross. None is no limit, but 1 under a forecast."""
    algorithm: str = "dssa"
    epsilon: float = 0.1
    delta: float | None = None
    """None means 1/n, at most `MOST_DELTA`."""
    random_seed: int | None = None
    """None draws one; the result says which."""
    threads: int | None = None
    """None uses every core. The result does not depend on it."""
    memory: str | None = None
    """The most memory to use, such as "4GB". None takes a share of what is free."""

    def __post_init__(self) -> None:
        if self.horizon is not None:
            Horizon.parse(self.horizon)
        if not self.forecasts and self.horizon is not None:
            raise InputError(
                'A horizon applies only to the probability rule "forecast". '
                "Choose that rule, or leave the horizon out.",
                field="horizon",
            )
        if self.memory is not None:
            parse_size(self.memory)
        if self.k is None and self.budget is None and self.goal is None:
            raise InputError("Say how many accounts to recruit (k), a budget or a goal.", field="k")
        self._require("k", self.k is None or _whole(self.k, 1), "a whole number, 1 or more")
        self._require(
            "budget",
            self.budget is None or (isinstance(self.budget, Real) and 0 <= self.budget < math.inf),
            "a number, 0 or more",
        )
        self._require(
            "goal",
            self.goal is None
            or (_GOAL.fullmatch(str(self.goal)) is not None and self.goal_reach(1) > 0),
            "a reach above 0 such as 5000, or a share of the audience such as 25%",
        )
        self._require(
            "prove",
            isinstance(self.prove, Real) and 0 <= self.prove < 1,
            "a share from 0 to below 1, such as 0.95",
        )
        self._require(
            "steps",
            self.steps is None or _whole(self.steps, 1, MOST_STEPS),
            f"a whole number from 1 to {MOST_STEPS:,}. Leave it out for no limit",
        )
        self._require("model", self.model in MODELS, " or ".join(MODELS))
        self._require("algorithm", self.algorithm in ALGORITHMS, " or ".join(ALGORITHMS))
        self._require(
            "epsilon",
            isinstance(self.epsilon, Real) and LEAST_EPSILON <= self.epsilon < GREEDY_SHARE,
            f"at least {LEAST_EPSILON} and below 1 − 1/e (about 0.632). The usual choice is 0.1",
        )
        self._require(
            "delta",
            self.delta is None or (isinstance(self.delta, Real) and 0 < self.delta < 1),
            "above 0 and below 1. Leave it out to use 1 / the number of accounts",
        )
        self._require(
            "random_seed",
            self.random_seed is None or _whole(self.random_seed, 0, MOST_RANDOM_SEED),
            f"a whole number from 0 to {MOST_RANDOM_SEED}",
        )
        self._require(
            "threads", self.threads is None or _whole(self.threads, 1), "a whole number, 1 or more"
        )

    @property
    def forecasts(self) -> bool:
        return Rule.parse(self.probabilities).name == "forecast"

    def goal_reach(self, audience: float) -> float:
        """The goal as a reach; 0 without one."""
        if not (match := _GOAL.fullmatch(str(self.goal))):
            return 0
        number = float(match[1].replace(",", ""))
        return audience * (number / 100) if match[2] else number

    def check_size(self, account_count: int) -> None:
        """Refuse a list that is longer than the network."""
        if self.k is not None and self.k > account_count:
            raise InputError(
                f"You asked for {self.k:,} accounts, but the network has only {account_count:,}. "
                f"Choose k from 1 to {account_count:,}.",
                field="k",
            )

    def _require(self, field: str, holds: bool, wanted: str) -> None:
        if not holds:
            name = {"k": "k", "epsilon": "Epsilon (ε)", "delta": "Delta (δ)"}.get(
                field, f"The {field.replace('_', ' ')} setting"
            )
            raise InputError(
                f"{name} is {getattr(self, field)}, but it must be {wanted}.", field=field
            )


def _whole(value: object, least: int, most: float = math.inf) -> bool:
    return isinstance(value, Integral) and least <= int(value) <= most
