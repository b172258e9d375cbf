"""Simulated activity logs, as rows of (reactor, author, seconds), and plain counts over them."""

from datetime import UTC, datetime

import numpy as np

from engine.network.accounts import Accounts
from engine.network.activity import Activity
from engine.network.graph import Network

DAY = 86_400
START = int(datetime(2026, 1, 5, tzinfo=UTC).timestamp())


def planted_rates(authors=30, fans=300, seed=0):
    """Reactions a day, for each (author, fan) pair that has any."""
    rng = np.random.default_rng(seed)
    return {
        (f"a{author}", f"f{fan}"): rng.choice([0.05, 0.2, 0.8])
        for author in range(authors)
        for fan in rng.choice(fans, fans // 60 + fans // 3 // (author + 1), replace=False)
    }


def simulated(rates, days, newcomers=None, busy=lambda day: 1, seed=0):
    """`newcomers` gives the strangers who react to an author each day, and never return."""
    rng, rows = np.random.default_rng(seed), []
    for day in range(days):
        counts = rng.poisson(np.array(list(rates.values())) * busy(day))
        pairs = [pair for pair, count in zip(rates, counts, strict=True) for _ in range(count)]
        for author, rate in (newcomers or {}).items():
            count = rng.poisson(rate * busy(day))
            pairs += [(author, f"{author} day {day} no {i}") for i in range(count)]
        times = START + day * DAY + rng.integers(DAY, size=len(pairs))
        rows += [(fan, author, int(time)) for (author, fan), time in zip(pairs, times, strict=True)]
    return sorted(rows, key=lambda row: row[2])


def network_of(rows, **more):
    """Accounts are numbered by name, so later rows change the numbers of earlier ones."""
    names = sorted({name for row in rows for name in row[:2]})
    number = {name: place for place, name in enumerate(names)}
    reactors, authors = (np.array([number[row[i]] for row in rows], np.int32) for i in (0, 1))
    links = np.unique(reactors.astype(np.int64) << 32 | authors)
    times = np.array([row[2] for row in rows], np.int64) * 10**6
    return Network(
        Accounts.named(names),
        np.searchsorted(links >> 32, np.arange(len(names) + 1)),
        links.astype(np.int32),
        activity=Activity(reactors, authors, times, **more),
    )


def reactors_to(rows, authors, start, end):
    return {fan for fan, author, time in rows if author in authors and start <= time < end}


def seconds(time):
    return datetime.fromisoformat(time).timestamp()


def csv_of(rows):
    return "reactor,author,time\n" + "".join(f"{r},{a},{t}\n" for r, a, t in rows)
