"""A generated network with communities, fees and posts, written as ordinary files.

Each community mostly follows its own members and mostly posts about its own theme, so the best
accounts for a topic differ from the best for everyone.
"""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Sample:
    network: Path
    posts: Path
    keywords: Path
    accounts: Path


def write_sample(folder: Path, random_seed: int = 1) -> Sample:
    """Write the four files into `folder`. The same random seed gives the same files."""
    random = Random(random_seed)
    members = {
        community: [f"{community}_{n:03}" for n in random.sample(range(1, size + 1), size)]
        for community, (size, _) in _COMMUNITIES.items()
    }
    names = ("network.csv", "posts.csv", "keywords.txt", "accounts.csv")
    sample = Sample(*(folder / f"sample-{name}" for name in names))
    links = list(_links(members, random))
    _write_table(sample.network, ("source", "target"), links)
    _write_table(sample.posts, ("author", "text"), _posts(members, random))
    _write_table(sample.accounts, ("account", "segment", "fee"), _accounts(members, links, random))
    sample.keywords.write_text("\n".join(KEYWORDS) + "\n", encoding="utf-8")
    return sample


def _links(members: dict[str, list[str]], random: Random) -> Iterator[tuple[str, str]]:
    for home, accounts in members.items():
        for follower in accounts:
            followed = set()
            for _ in range(random.randint(3, 9)):
                circle = members[_community(home, _FOLLOWS_OWN, random)]
                # Squaring favours the start of the list, which gives a few accounts many followers.
                followed.add(circle[int(len(circle) * random.random() ** 2)])
            yield from ((account, follower) for account in sorted(followed - {follower}))


def _posts(members: dict[str, list[str]], random: Random) -> Iterator[tuple[str, str]]:
    for home, accounts in members.items():
        for author in accounts:
            for sentence in random.sample(_SENTENCES, random.randint(1, len(_SENTENCES))):
                _, themes = _COMMUNITIES[_community(home, _POSTS_OWN, random)]
                yield author, sentence.format(random.choice(themes))


def _accounts(
    members: dict[str, list[str]], links: list[tuple[str, str]], random: Random
) -> Iterator[tuple[str, str, int]]:
    """Fees rise with followers, but loosely, so that some accounts are bargains."""
    followers = Counter(source for source, _ in links)
    for home, accounts in members.items():
        for account in accounts:
            fee = 50 + 10 * round(followers[account] * random.uniform(0.5, 1.5))
            yield account, f"{home.title()}s", fee


def _community(home: str, loyalty: float, random: Random) -> str:
    return home if random.random() < loyalty else random.choice(list(_COMMUNITIES))


def _write_table(path: Path, header: tuple[str, ...], rows: Iterable[tuple[object, ...]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
