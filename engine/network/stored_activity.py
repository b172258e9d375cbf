"""A network's activity in a Parquet file beside it.

Its rows are the names of the accounts, then the events, then the timed posts, each in row groups
of their own. Events point at those names and not at the network's numbers, since one upload read
under another rule may number its accounts differently, or skip some of them.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from engine.network.accounts import Accounts, as_text
from engine.network.activity import Activity
from engine.network.graph import Network
from engine.network.stored_columns import ColumnFile, DamagedColumns
from engine.utils.arrays import Ids
from engine.utils.errors import InputError

FORMAT = 1
_FILE = ColumnFile(
    "activity",
    FORMAT,
    pa.schema(
        {
            "name": pa.large_string(),
            "reactor": pa.int32(),
            "author": pa.int32(),
            "time": pa.timestamp("us", "UTC"),
            "kind": pa.uint8(),
        }
    ),
)


def save_activity(network: Network, path: Path) -> None:
    if (activity := network.activity) is None:
        raise ValueError("The network has no activity to save.")
    parts = {
        "names": {"name": as_text(network.accounts.table["name"])},
        "events": {
            "time": activity.times,
            "reactor": activity.reactors,
            "author": activity.authors,
            "kind": activity.kinds,
        },
        "posts": {"time": activity.post_times, "author": activity.post_authors},
    }
    sizes = {"names": len(network.accounts), "events": len(activity)}
    sizes["posts"] = len(activity.post_times)
    facts = {"rows": sizes, "kinds": None if activity.kinds is None else activity.kind_names}
    with _FILE.writing(path, facts) as writer:
        for part, given in parts.items():
            columns = [
                pa.nulls(sizes[part], field.type)
                if (values := given.get(field.name)) is None
                else pa.array(values, field.type)
                for field in _FILE.schema
            ]
            if sizes[part]:
                writer.write_table(pa.table(columns, schema=_FILE.schema))


def with_activity(network: Network, path: Path) -> Network:
    """The network with the stored events among its own accounts."""
    file, facts = _FILE.open(path)
    with _FILE.checked(), file:
        table, rows = file.read(use_threads=False), facts["rows"]
        if len(table) != sum(rows.values()):
            raise DamagedColumns(_FILE.holds)
        events = table.slice(rows["names"], rows["events"])
        posts = table.slice(rows["names"] + rows["events"])
        numbers = _numbers(network.accounts, table["name"][: rows["names"]])
        reactors, authors = (numbers[events[end].to_numpy()] for end in ("reactor", "author"))
        writers = numbers[posts["author"].to_numpy()]
        kept = (reactors >= 0) & (authors >= 0) & (reactors != authors)
        activity = Activity(
            reactors[kept],
            authors[kept],
            events["time"].cast(pa.int64()).to_numpy()[kept],
            None if facts["kinds"] is None else events["kind"].to_numpy()[kept],
            tuple(facts["kinds"] or ()),
            writers[writers >= 0],
            posts["time"].cast(pa.int64()).to_numpy()[writers >= 0],
        )
    if not activity:
        raise InputError("The stored activity is not that of this network. Import its file again.")
    return replace(network, activity=activity)


def _numbers(accounts: Accounts, names: pa.ChunkedArray) -> Ids:
    """The account that each name is, or -1. A label is not a name."""
    if as_text(accounts.table["name"]).equals(as_text(names)):
        return np.arange(len(accounts), dtype=np.int32)
    return Accounts(accounts.table.select(["name"])).find(names)
