"""A generated log of twelve weeks, with communities, fees and posts, written as ordinary files.

Each community mostly reacts to its own members and mostly posts about its own theme, so the best
accounts for a topic differ from the best for everyone. People return to the authors they know and
now and then find another. Authors rise, fade and have good weeks, and people join and leave.
"""

import csv
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate
from pathlib import Path
from random import Random

KEYWORDS = ("running", "marathon", "trail run", "#parkrun")

# Each community's size, and what it posts about.
_COMMUNITIES = {
    "gamer": (900, ("speedruns", "co-op games", "the new console", "#indiegames")),
    "cook": (700, ("sourdough", "batch cooking", "ramen", "#mealprep")),
    "traveller": (600, ("night trains", "packing light", "Lisbon", "#slowtravel")),
    "runner": (450, ("running", "the marathon", "a trail run", "#parkrun")),
    "cyclist": (350, ("gravel bikes", "hill climbs", "running", "#commute")),
}
_SENTENCES = (
    "Spent the whole weekend on {}.",
    "Any advice on {} for a beginner?",
    "Still thinking about {}.",
    "Three things I have learned about {}",
)
_FOLLOWS_OWN = 0.88
_POSTS_OWN = 0.9
_START, _WEEKS = datetime(2025, 9, 1), 12
_KINDS = {"repost": 6, "reply": 3, "quote": 1}
_JOINS_LATER, _LEAVES, _HAS_A_PEAK, _FINDS_ANOTHER = 0.25, 0.1, 0.4, 0.2

Reaction = tuple[str, str, str, str]
"""Its reactor, author, time and kind."""


@dataclass(frozen=True)
class Sample:
    network: Path
    posts: Path
    keywords: Path
    accounts: Path


@dataclass(frozen=True)
class _Person:
    name: str
    home: str
    weeks: range
    """Those between joining and leaving."""
    reactions: float
    """In a usual week."""
    appeal: list[float]
    """How much their posts draw, in each week."""


def write_sample(folder: Path, random_seed: int = 1) -> Sample:
    """Write the four files into `folder`. The same random seed gives the same files."""
    random = Random(random_seed)
    people = [
        _person(f"{home}_{number:03}", home, rank / size, random)
        for home, (size, _) in _COMMUNITIES.items()
        for rank, number in enumerate(random.sample(range(1, size + 1), size), 1)
    ]
    names = ("network.csv", "posts.csv", "keywords.txt", "accounts.csv")
    sample = Sample(*(folder / f"sample-{name}" for name in names))
    log = sorted(_reactions(people, random), key=lambda reaction: reaction[2])
    _write_table(sample.network, ("reactor", "author", "time", "kind"), log)
    _write_table(sample.posts, ("author", "text", "time"), _posts(people, random))
    _write_table(sample.accounts, ("account", "segment", "fee"), _accounts(people, log, random))
    sample.keywords.write_text("\n".join(KEYWORDS) + "\n", encoding="utf-8")
    return sample


def _person(name: str, home: str, standing: float, random: Random) -> _Person:
    """The few with a `standing` near 0 are the best known of their community."""
    first = random.randrange(1, _WEEKS) if random.random() < _JOINS_LATER else 0
    last = random.randrange(first, _WEEKS) if random.random() < _LEAVES else _WEEKS - 1
    weeks, peak = range(first, last + 1), random.uniform(-2, _WEEKS + 2)
    has_peak, appeal = random.random() < _HAS_A_PEAK, [0.0] * _WEEKS
    for week in weeks:
        fashion = 0.2 + 2 * math.exp(-(((week - peak) / 3) ** 2)) if has_peak else 1
        appeal[week] = standing**-0.7 * fashion * random.lognormvariate(0, 0.4)
    return _Person(name, home, weeks, random.lognormvariate(-0.4, 0.8), appeal)


def _reactions(people: list[_Person], random: Random) -> Iterator[Reaction]:
    members = {home: [each for each in people if each.home == home] for home in _COMMUNITIES}
    shares = {
        (home, week): list(accumulate(each.appeal[week] for each in members[home]))
        for home in _COMMUNITIES
        for week in range(_WEEKS)
    }

    def found_by(person: _Person, week: int) -> _Person:
        home = _community(person.home, _FOLLOWS_OWN, random)
        [author] = random.choices(members[home], cum_weights=shares[home, week])
        return found_by(person, week) if author is person else author

    for person in people:
        known = [found_by(person, person.weeks[0]) for _ in range(random.randint(2, 6))]
        count = max(round(person.reactions * len(person.weeks)), 1)
        for week in sorted(random.choices(person.weeks, k=count)):
            # Among the authors whom someone knows already, fame counts for less.
            pulls = [author.appeal[week] ** 0.5 for author in known]
            if any(pulls) and random.random() >= _FINDS_ANOTHER:
                [author] = random.choices(known, pulls)
            else:
                known.append(author := found_by(person, week))
            [kind] = random.choices(list(_KINDS), list(_KINDS.values()))
            yield person.name, author.name, _time_in(week, random), kind


def _posts(people: list[_Person], random: Random) -> Iterator[tuple[str, str, str]]:
    for person in people:
        for sentence in random.sample(_SENTENCES, random.randint(1, len(_SENTENCES))):
            _, themes = _COMMUNITIES[_community(person.home, _POSTS_OWN, random)]
            time = _time_in(random.choice(person.weeks), random)
            yield person.name, sentence.format(random.choice(themes)), time


def _accounts(
    people: list[_Person], log: list[Reaction], random: Random
) -> Iterator[tuple[str, str, int]]:
    """Fees rise with the audience, but loosely, so that some accounts are bargains."""
    audiences = Counter(author for _, author in {reaction[:2] for reaction in log})
    for person in people:
        fee = 5 + round(audiences[person.name] * random.uniform(0.5, 1.5))
        yield person.name, f"{person.home.title()}s", fee


def _time_in(week: int, random: Random) -> str:
    """Most often in the evening."""
    hours = 24 * random.randrange(7) + random.triangular(6, 24, 19)
    return (_START + timedelta(weeks=week, hours=hours)).isoformat(" ", "seconds")


def _community(home: str, loyalty: float, random: Random) -> str:
    return home if random.random() < loyalty else random.choice(list(_COMMUNITIES))


def _write_table(path: Path, header: tuple[str, ...], rows: Iterable[tuple[object, ...]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
