"""What accounts have said and when, who reacts to them, and the warnings that follow."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from engine.network.accounts import Accounts, fold
from engine.network.activity import Activity, moment
from engine.network.graph import Network
from engine.network.timeline import Timeline
from engine.planning.card.profiles import host_of, profile_in_posts
from engine.planning.card.shapes import Evidence, Post, Posts, Received, Silence, WarningCode
from engine.planning.card.voices import Listener, Said, Voice
from engine.readers.keywords.keyword import Keyword
from engine.readers.period import NO_TIME
from engine.readers.posts.reading import PostSource
from engine.readers.posts.times import iso_time
from engine.utils.arrays import Counts, Ids
from engine.utils.progress import Progress, silent

SILENT_DAYS = 7, 30
"""A silence is long once it has lasted a third of the data's span, held between these."""
FEW_REACTORS, THEIR_SHARE, LEAST_REACTIONS = 3, 2 / 3, 20
"""So few accounts give at least this share of at least so many reactions."""

MOST_POSTS = 20
_LONGEST_TEXT = 700
_DAY = 86_400_000_000
_NEVER = np.empty(0, np.int64)


@dataclass(frozen=True)
class Material:
    network: Network
    """With its activity, if it has any."""
    posts: Sequence[PostSource] = ()
    topic: Sequence[Keyword] = ()
    safety_words: Sequence[Keyword] = ()


@dataclass(frozen=True)
class _Trace:
    """One account in one dataset."""

    ends: Counts
    """The first and the last time of the whole dataset. Empty if it has none."""
    own: Counts
    """When it posted or reacted."""
    signs: Counts
    """Other times by which it must have posted."""
    received: Counts
    reactors: Counter[str] | Counter[int]
    """By name in posts, and by number in a network."""


def evidence_of(material: Material, account: int, progress: Progress = silent) -> Evidence:
    (found,) = _gathered(material, np.array([account], np.int32), True, progress)
    return found


def outlines_of(material: Material, ids: Ids, progress: Progress = silent) -> list[Evidence]:
    """The warnings and profiles of many accounts, without posts or charts, at the cost of one."""
    return list(_gathered(material, ids, False, progress))


def _gathered(
    material: Material, ids: Ids, in_full: bool, progress: Progress
) -> Iterator[Evidence]:
    network, topic = material.network, material.topic if in_full else ()
    heard = []
    if material.posts:
        listener = Listener(network.accounts, ids, topic, material.safety_words, in_full)
        heard = [listener.listen(posts, progress) for posts in material.posts]
    logged = _in_activity(network.activity, ids) if network.activity else []
    for place in range(len(ids)):
        progress("Looking at each account", place / len(ids))
        voices = [each[place] for each, _ in heard]
        traces = logged[place : place + 1]
        traces += [_in_posts(each[place], ends) for each, ends in heard]
        yield _evidence(material, voices, traces, in_full)


def _evidence(
    material: Material, voices: list[Voice], traces: list[_Trace], in_full: bool
) -> Evidence:
    said = _merged(voices)
    unsafe = [each for each in said if each.unsafe]
    timed = [trace for trace in traces if len(trace.ends)]
    seen = np.concatenate([_NEVER, *(t.own for t in timed), *(t.signs for t in timed)])
    silence = _silence(timed, int(seen.max())) if len(seen) else None
    # The datasets may be the same reactions read twice, so they are not added up.
    fullest = max(traces, key=lambda trace: trace.reactors.total(), default=None)
    received = _received(fullest, material.network.accounts) if fullest else None
    raised: dict[WarningCode, object] = {
        "safety_words": unsafe,
        "silent": silence,
        "few_reactors": received and _is_from_few(received),
    }

    def listed(posts: list[Said], words: Callable[[Said], list[Keyword]]) -> Posts | None:
        if not (voices and in_full):
            return None
        return {"count": len(posts), "first": [_post(p, words(p)) for p in posts[:MOST_POSTS]]}

    on_topic = [each for each in said if each.on_topic]
    # A repost's counts are those of somebody else's post.
    reacted = [each for each in said if _response(each) and each.kind != "repost"]
    charted = in_full and timed
    return {
        "warnings": [code for code, grounds in raised.items() if grounds],
        "profile": profile_in_posts(
            (link for voice in voices for link in voice.own_links),
            (link for voice in voices for link in voice.reaction_links),
        ),
        "posts": listed(said, lambda _: []),
        "on_topic": listed(on_topic, lambda post: post.on_topic) if material.topic else None,
        "unsafe": listed(unsafe, lambda post: post.unsafe) if material.safety_words else None,
        "most_reacted": listed(sorted(reacted, key=_response, reverse=True), lambda _: []),
        "has_times": bool(timed),
        "last_seen": moment(seen.max()).isoformat() if len(seen) else None,
        "silence": silence,
        "received": received,
        "own_timeline": _own_timeline(timed) if charted else None,
        "received_timeline": _timeline(fullest.received, fullest.ends)
        if charted and fullest
        else None,
    }


def _in_activity(activity: Activity, ids: Ids) -> list[_Trace]:
    mention = activity.kind_names.index("mention") if "mention" in activity.kind_names else -1
    from_posts = len(activity.post_times) > 0
    known = np.concatenate([activity.times[[0, -1]], activity.post_times])
    ends, traces = np.array([known.min(), known.max()]), []
    rows = (_rows_of(c, ids) for c in (activity.reactors, activity.authors, activity.post_authors))
    for given, got, written in zip(*rows, strict=True):
        # A post that names several accounts is an event for each, and a reply is a post as well.
        own = np.concatenate([activity.times[given], activity.post_times[written]])
        # A log shows a post only by its reactions. Anyone can be mentioned, however long gone.
        shown = got if activity.kinds is None else got[activity.kinds[got].astype(int) != mention]
        traces.append(
            _Trace(
                ends,
                np.unique(own) if from_posts else own,
                _NEVER if from_posts else activity.times[shown],
                activity.times[got],
                Counter(activity.reactors[got].tolist()),
            )
        )
    return traces


def _rows_of(column: Ids, ids: Ids) -> list[Counts]:
    """Where each of the accounts is in a column."""
    rows = np.flatnonzero(np.isin(column, ids))
    rows = rows[np.argsort(column[rows], kind="stable")]
    starts, ends = (np.searchsorted(column[rows], ids, side) for side in ("left", "right"))
    return [rows[start:end] for start, end in zip(starts, ends, strict=True)]


def _in_posts(voice: Voice, ends: Counts) -> _Trace:
    def known(times: list[int]) -> Counts:
        return np.array([time for time in times if time != NO_TIME], np.int64)

    return _Trace(
        ends,
        known([post.time for post in voice.posts if not post.by_reposts]),
        known([post.time for post in voice.posts if post.by_reposts]),
        known(voice.reaction_times),
        voice.reactors,
    )


def _merged(voices: list[Voice]) -> list[Said]:
    """Newest first. A post that an earlier dataset has too is left out."""
    said: list[Said] = []
    for voice in voices:
        known = {(post.time, post.text) for post in said}
        said += [post for post in voice.posts if post.text and (post.time, post.text) not in known]
    return sorted(said, key=lambda post: post.time, reverse=True)


def _response(post: Said) -> int:
    return max(post.reactions, post.reported or 0)


def _silence(traces: list[_Trace], last_seen: int) -> Silence | None:
    """Up to the end of the newest dataset in which the account does anything at all."""
    active = [trace for trace in traces if len(trace.own) or len(trace.signs)]
    first, last = max((trace.ends.tolist() for trace in active), key=lambda ends: ends[1])
    shortest, longest = (days * _DAY for days in SILENT_DAYS)
    long = min(max((last - first) / 3, shortest), longest)
    if last - last_seen < long:
        return None
    return {"days": (last - last_seen) // _DAY, "until": moment(last).isoformat()}


def _received(trace: _Trace, accounts: Accounts) -> Received | None:
    if not trace.reactors:
        return None
    received: Received = {
        "reactions": trace.reactors.total(),
        "reactors": len(trace.reactors),
        "leaders": [],
    }
    for who, count in trace.reactors.most_common(FEW_REACTORS):
        name, label = who, None
        if isinstance(who, int):
            (name,), (label,) = accounts.names([who]), accounts.labels([who])
        shown = label if label and label != name else ""
        received["leaders"].append({"account": str(name), "label": shown, "reactions": count})
    return received


def _is_from_few(received: Received) -> bool:
    theirs, total = sum(each["reactions"] for each in received["leaders"]), received["reactions"]
    return total >= LEAST_REACTIONS and theirs >= THEIR_SHARE * total


def _own_timeline(traces: list[_Trace]) -> dict[str, Any] | None:
    """What two datasets have at the same moment counts once."""
    active = [trace for trace in traces if len(trace.own)]
    times = reduce(or_, (Counter(trace.own.tolist()) for trace in active), Counter[int]())
    ends = np.concatenate([_NEVER, *(trace.ends for trace in active)])
    return _timeline(np.array(list(times.elements()), np.int64), ends)


def _timeline(times: Counts, ends: Counts) -> dict[str, Any] | None:
    """Over the whole span of the data, so that a silence shows."""
    if not len(times):
        return None
    timeline = Timeline.of(np.concatenate([times, [ends.min(), ends.max()]]))
    timeline.counts[0] -= 1
    timeline.counts[-1] -= 1
    return asdict(timeline)


def _post(said: Said, words: list[Keyword]) -> Post:
    text = said.text
    if len(text) > _LONGEST_TEXT:
        at = fold(text).find(words[0].letters) if words else 0
        start = max(min(at - _LONGEST_TEXT // 2, len(text) - _LONGEST_TEXT), 0)
        end = start + _LONGEST_TEXT
        text = ("…" if start else "") + text[start:end] + ("…" if end < len(text) else "")
    return {
        "text": text,
        "time": iso_time(said.time),
        "link": said.link if host_of(said.link) else None,
        "kind": said.kind,
        "by_reposts": said.by_reposts,
        "reactions": said.reactions,
        "reported": None if said.kind == "repost" else said.reported,
        "words": [word.text for word in words],
    }
