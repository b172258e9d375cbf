"""The engine's answer, and the JSON form in which it is printed and stored."""

from dataclasses import asdict, dataclass
from typing import Any

from engine.errors import InputError

FORMAT = 1


@dataclass(frozen=True)
class Point:
    """The reach of the first `k` accounts of a list, with its 95% interval."""

    k: int
    reach: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A ranked list of accounts and how far it reaches. `docs/python.md` describes each field."""

    seeds: list[str]
    curve: list[Point]
    audience: float
    targeted: bool
    proven_share: float
    model: str
    probabilities: str
    algorithm: str
    epsilon: float
    delta: float
    random_seed: int
    samples: dict[str, int]
    seconds: dict[str, float]
    notes: list[str]

    def __repr__(self) -> str:
        return (
            f"<Result: {len(self.seeds):,} seeds reach {self.reach:,.6g} of {self.audience:,.6g}>"
        )

    @property
    def reach(self) -> float:
        return self.curve[-1].reach

    @property
    def reach_low(self) -> float:
        return self.curve[-1].low

    @property
    def reach_high(self) -> float:
        return self.curve[-1].high

    @property
    def gains(self) -> list[float]:
        """The reach that each seed adds to those before it."""
        reaches = [0.0, *(point.reach for point in self.curve)]
        return [reaches[k + 1] - reaches[k] for k in range(len(self.curve))]

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON values."""
        headline = {"reach": self.reach, "reach_low": self.reach_low, "reach_high": self.reach_high}
        return {"format": FORMAT, **headline, **asdict(self)}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Result":
        """The inverse of `to_dict`."""
        if stored["format"] > FORMAT:
            raise InputError("A newer Seedwise wrote this result. Upgrade to open it.")
        values = {name: stored[name] for name in cls.__dataclass_fields__}
        values["curve"] = [Point(**point) for point in stored["curve"]]
        return cls(**values)
