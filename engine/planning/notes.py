"""What a reader must know about a result beyond its figures."""

import math

from engine.forecast.history import LEAST_WINDOWS, History
from engine.forecast.horizon import Horizon
from engine.network.activity import Activity
from engine.planning.request import ALGORITHMS, MOST_DELTA, Request
from engine.planning.result import Result
from engine.utils.memory import describe_size
from engine.utils.notes import Note

MEANING = (
    "This predicts reactions to these accounts' ordinary posting. It does not measure what a paid "
    "post causes."
)
BURST = Note(
    "burst",
    "Reactions come in a burst here: one recent window was several times busier or quieter than "
    "the others. The forecast is a rough guess with a wide range. Steadier data, or a longer "
    "horizon, would give a better one.",
    "caution",
)


def notes_on(result: Result, request: Request, spent: str, memory: int) -> list[Note]:
    notes = [_exhaustion(result), goal_note(result), _shortfall(result, spent, memory)]
    if result.goal and result.goal["reach"] < 1 < result.audience and "%" not in str(request.goal):
        text = f"The goal was read as a reach of {request.goal}. For a share, add a % sign."
        notes.append(Note("goal_as_reach", text, goal=result.goal["reach"]))
    return [note for note in notes if note] + delta_notes(request)


def delta_notes(request: Request) -> list[Note]:
    if request.delta is None or request.delta <= MOST_DELTA:
        return []
    text = f"Delta (δ) was lowered from {request.delta} to its limit of {MOST_DELTA}."
    return [Note("delta_lowered", text, asked=request.delta, delta=MOST_DELTA)]


def times_note(activity: Activity) -> Note:
    history = History.of(activity)
    seen = (
        'The data says when each reaction happened, so the probability rule "forecast" can '
        "predict how many people will really react"
    )
    if problem := history.shortfall():
        return Note("forecast_needs_history", f"{seen}, once there is more of it. {problem}")
    horizon = history.suggested_horizon
    return Note(
        "forecast_possible", f"{seen}. It suggests a horizon of {horizon}.", horizon=horizon
    )


def forecast_notes(result: Result) -> list[Note]:
    assert result.forecast
    forecast, notes = result.forecast, []
    if forecast["burst"]:
        notes.append(BURST)
    if not result.backtest:
        needed = Horizon.parse(forecast["horizon"]).words(LEAST_WINDOWS + 1)
        notes.append(
            Note(
                "no_backtest",
                f"There is no backtest yet, since one needs {needed} of history. So the "
                "forecast has no track record, and its range is a first guess.",
                windows_needed=LEAST_WINDOWS + 1,
            )
        )
    if forecast["onward"] == 0:
        notes.append(
            Note(
                "no_onward_spread",
                "The history shows no clear sign that those who react bring their own audiences, "
                "so only direct reactions are counted, whatever the number of steps.",
            )
        )
    elif forecast["onward"]:
        notes.append(
            Note(
                "onward_spread",
                f"In the history, {forecast['onward']:.1%} of those who react bring their own "
                "audience, and the reach counts that. The forecast and its backtest count direct "
                "reactions only.",
                share=forecast["onward"],
            )
        )
    if result.model == "lt":
        notes.append(
            Note(
                "uncalibrated_model",
                "The linear threshold model adds up the chances of reacting to several accounts, "
                "so its reach differs from the forecast. Only the forecast is calibrated.",
            )
        )
    return notes


def viral_note(sure: list[str]) -> Note:
    return Note(
        "viral",
        f"At these probabilities the message goes viral, so {', '.join(sure)} "
        f"{'was' if len(sure) == 1 else 'were'} chosen first, and the rest for what they add. "
        "The proven share holds; the paper's guarantee does not apply.",
        "caution",
        accounts=sure,
    )


def cut_short_note(request: Request, memory: int) -> Note:
    return Note(
        "cut_short",
        f"{ALGORITHMS[request.algorithm]} did not reach its stop within the memory budget of "
        f"{describe_size(memory)}, so the paper's guarantee does not apply. This is the best list "
        "found within that memory, and its proven share holds.",
        "caution",
        algorithm=request.algorithm,
        memory=memory,
    )


def unexplained_note() -> Note:
    return Note(
        "unexplained",
        "Baselines, roles, simulated campaigns and scenarios are left out: on this network they "
        "would take too much memory or time.",
        "caution",
    )


def proven_percent(share: float) -> str:
    """Rounded down, so as not to claim more than was proven."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:g}%"


def _exhaustion(result: Result) -> Note | None:
    if len(result.curve) < 2 or result.curve[-2].reach < result.audience:
        return None
    enough = next(point.k for point in result.curve if point.reach >= result.audience)
    leaders = "first account" if enough == 1 else f"first {enough:,} accounts"
    text = (
        f"The audience is exhausted: the {leaders} reached it in every fresh sample, "
        "so the rest of the list adds nothing measurable."
    )
    if result.goal:
        text += " It makes the goal certain; a goal of 99.9% would need fewer."
    return Note("audience_exhausted", text, accounts=enough)


def goal_note(result: Result) -> Note | None:
    if not result.goal or result.goal["status"] == "met":
        return None
    goal = result.goal["reach"]
    near = f"The best list found reaches {result.reach / goal:.1%} of it"
    if result.goal["status"] == "impossible":
        return Note(
            "goal_unmet",
            f"The goal of {goal:,.6g} is impossible within these limits: no list can reach more "
            f"than {result.ceiling:,.6g}. {near}. Lower the goal or loosen the limits.",
            goal=goal,
            status="impossible",
        )
    return Note(
        "goal_unmet",
        f"The goal of {goal:,.6g} was not met, though it is not proven impossible. {near}, "
        f"and {result.reach_low:,.6g} at the low end of its interval.",
        goal=goal,
        status="missed",
    )


def _shortfall(result: Result, spent: str, memory: int) -> Note | None:
    if result.proven_share >= result.prove:
        return None
    cause = {
        "work": "The budget of work ran out.",
        "memory": f"More samples do not fit in the memory budget of {describe_size(memory)}.",
        "": "More samples would not close the gap: the list may be better than the ceiling shows.",
    }[spent]
    return Note(
        "proof_short",
        f"{proven_percent(result.proven_share)} of the best possible reach is proven, "
        f"short of the {proven_percent(result.prove)} asked for. {cause}",
        "caution" if spent == "memory" else "info",
        proven=result.proven_share,
        asked=result.prove,
        ran_out_of=spent or None,
    )
