from pathlib import Path
from typing import Any

import numpy as np
from django.core.management.base import CommandParser

from engine.facade.basics import InputError, Note, Progress, dump_notes
from engine.facade.data import Activity, Interest, kind_counts
from engine.facade.questions import History
from webapp.cli.inputs import add_input_options, read_inputs
from webapp.cli.output import FileCommand

_LABELS = {
    "recognised": "Recognised as",
    "accounts": "Accounts",
    "links": "Links",
    "direction": "Direction",
    "events": "Timed reactions",
    "first_time": "First",
    "last_time": "Last",
    "kinds": "Kinds",
    "suggested_horizon": "Suggested horizon",
    "posts": "Posts",
    "authors": "Authors",
    "matches": "Keyword matches",
    "interested_authors": "Interested authors",
    "weighted_accounts": "Accounts with a weight",
    "interested_accounts": "Interested accounts in the network",
    "audience": "Their total weight",
    "priced_accounts": "Accounts with a fee",
}


class Command(FileCommand):
    help = "Say what is read from a network, posts, keywords or weights, and how."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("network", nargs="?", type=Path, metavar="NETWORK")
        add_input_options(parser)
        super().add_arguments(parser)

    def work(self, options: dict[str, Any], progress: Progress) -> dict[str, Any]:
        if not any(options[file] for file in ("network", "posts", "keywords", "weights")):
            raise InputError("Name a file to describe: a network, --posts or --weights.")
        inputs = read_inputs(options, progress, count_posts=True)
        facts: dict[str, Any] = {}
        if exports := [note.values["export"] for note in inputs.notes if note.code == "recognised"]:
            facts["recognised"] = ", ".join(dict.fromkeys(exports))
        if reading := inputs.reading:
            facts["accounts"] = reading.network.account_count
            facts["links"] = reading.network.link_count
            facts["direction"] = reading.direction
            if activity := reading.network.activity:
                facts |= _history(activity, inputs.notes)
        if posts := inputs.posts:
            facts |= {"posts": posts.posts, "authors": posts.authors}
        if isinstance(posts, Interest):
            facts |= {"matches": posts.matches, "interested_authors": posts.interested_authors}
        if inputs.weights:
            facts["weighted_accounts"] = len(inputs.weights.values)
        if audience := inputs.audience:
            facts["interested_accounts"] = audience.interested_accounts
            facts["audience"] = audience.total
        if inputs.fees is not None:
            facts["priced_accounts"] = int(np.isfinite(inputs.fees).sum())
        return facts | dump_notes(inputs.notes)

    def summary(self, answer: dict[str, Any]) -> list[str]:
        return [
            f"{label}: {_shown(answer[key])}"
            for key, label in _LABELS.items()
            if answer.get(key) not in (None, {})
        ]


def _history(activity: Activity, notes: list[Note]) -> dict[str, Any]:
    history = History.of(activity)
    if problem := history.shortfall():
        notes.append(Note("short_history", problem))
    return {
        "events": history.events,
        "first_time": history.first,
        "last_time": history.last,
        "kinds": kind_counts(activity),
        "suggested_horizon": history.suggested_horizon,
    }


def _shown(value: str | float | dict[str, int]) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} ({count:,})" for name, count in value.items())
    return value if isinstance(value, str) else f"{value:,.12g}"
