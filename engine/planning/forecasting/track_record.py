"""A backtest's windows summed up, as figures and as a sentence."""

from statistics import median
from typing import Literal

from engine.forecast.horizon import Horizon
from engine.planning.result import Backtest, BacktestWindow

_RIVALS: dict[Literal["most_ever", "most_lately"], str] = {
    "most_ever": "the accounts with the most reactors ever",
    "most_lately": "the accounts with the most reactors lately",
}


def track_record(windows: list[BacktestWindow], horizon: Horizon, latest: bool) -> Backtest:
    """`latest` is whether the windows end with the data."""
    drawn = {name: sum(window[name] for window in windows) for name in _RIVALS}
    rival = max(drawn, key=drawn.__getitem__)
    ours, theirs = sum(window["observed"] for window in windows), drawn[rival]
    errors = [
        abs(window["forecast"]["reach"] - window["observed"]) / window["observed"]
        for window in windows
        if window["observed"]
    ]
    error = median(errors) if errors else None
    span = horizon.words(len(windows))
    period = f"the last {span.removeprefix('1 ')}" if latest else f"the {span} tested"
    accuracy = ""
    if error is not None:
        typically = "typically " if len(windows) > 1 else ""
        accuracy = f", and the forecast was {typically}off by {error:.0%}"
    return {
        "horizon": str(horizon),
        "windows": windows,
        "rival": rival,
        "ratio": ours / theirs if theirs else None,
        "median_error": error,
        "covered": sum(
            window["forecast"]["low"] <= window["observed"] <= window["forecast"]["high"]
            for window in windows
        ),
        "summary": f"In {period}, lists chosen this way drew "
        f"{_comparison(ours, theirs, _RIVALS[rival])}{accuracy}.",
    }


def _comparison(ours: int, theirs: int, rival: str) -> str:
    if not theirs:
        people = "1 person" if ours == 1 else f"{ours:,} people"
        return f"{people} where {rival} drew nobody" if ours else f"nobody, nor did {rival}"
    gain = round(100 * (ours / theirs - 1))
    if not gain:
        return f"about as many people as {rival}"
    return f"{abs(gain):,}% {'more' if gain > 0 else 'fewer'} people than {rival}"
