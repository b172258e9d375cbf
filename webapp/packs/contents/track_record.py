"""A forecast's backtest, cut down to what a client asks: did it work before?"""

from datetime import datetime

from engine.facade.basics import counted
from engine.facade.results import BacktestWindow, Result
from webapp.campaigns.forecasts import ahead, dates, is_brief, span
from webapp.packs.contents.measures import PEOPLE
from webapp.packs.pack import TrackRecord, Window

_RIVALS = {"most_ever": "ever", "most_lately": "in the period before"}


def track_record(result: Result) -> TrackRecord | None:
    if not (backtest := result.backtest):
        return None
    rival, windows = backtest["rival"], backtest["windows"]
    return TrackRecord(
        sentence=backtest["summary"],
        caption=(
            f"This tests the method, and not today's list. For each earlier period of "
            f"{ahead(backtest)}, a list of the campaign's full size was chosen from the data "
            "before it, and those who then reacted were counted. The simple ranking takes the "
            f"accounts that most people had reacted to {_RIVALS[rival]}. The count fell within the "
            f"forecast's range in {backtest['covered']} of {counted(len(windows), 'period')}."
        ),
        rival="Reacted to the simple ranking",
        windows=[
            Window(
                start=_start(each),
                period=dates(each),
                forecast=PEOPLE.figure(each["forecast"]["reach"]),
                low=each["forecast"]["low"],
                high=each["forecast"]["high"],
                span=span(each["forecast"], each["observed"]),
                observed=each["observed"],
                rival=each[rival],
            )
            for each in windows
        ],
    )


def _start(window: BacktestWindow) -> str:
    start = datetime.fromisoformat(window["start"])
    return f"{start.day} {start:%b}" + (f" {start:%H:%M}" if is_brief(window) else "")
