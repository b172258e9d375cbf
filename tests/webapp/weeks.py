"""A small activity log, and who reacted in it, counted without the engine."""

from datetime import UTC, datetime, timedelta
from random import Random

START, WEEK = datetime(2024, 1, 1, tzinfo=UTC), timedelta(weeks=1)
AUTHORS = {"ana": 8, "ben": 5, "cam": 3, "dee": 1, "eve": 1}
A_WEEK = 336


def _events():
    """One each half hour, so that every week's last falls exactly at its end."""
    random = Random(1)
    for number in range(1, 10 * A_WEEK + 1):
        [author] = random.choices(list(AUTHORS), list(AUTHORS.values()))
        fan, kind = f"fan{random.randrange(300)}", random.choice(["repost", "repost", "reply"])
        yield fan, author, START + number * WEEK / A_WEEK, kind


EVENTS = list(_events())


def log(last, first=1):
    """The file that holds these weeks, counted from 1."""
    rows = EVENTS[(first - 1) * A_WEEK : last * A_WEEK]
    lines = (f"{fan},{author},{time.isoformat()},{kind}\n" for fan, author, time, kind in rows)
    return "reactor,author,time,kind\n" + "".join(lines)


def reactors(week, authors, kinds=("repost", "reply")):
    rows = EVENTS[(week - 1) * A_WEEK : week * A_WEEK]
    return {fan for fan, author, _, kind in rows if author in authors and kind in kinds}
