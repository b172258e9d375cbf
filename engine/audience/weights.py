"""Who a campaign is for: from posts and keywords, or from weights, to a weight per account."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.audience.coverage import outside_notes
from engine.audience.dated_matches import DatedMatches, MatchLog
from engine.audience.matching import Matcher
from engine.audience.time_window import Window, WindowedPosts
from engine.network.accounts import Accounts
from engine.network.unknown_names import Unknown
from engine.readers.accounts.weights import Weights
from engine.readers.keywords.keyword import Keyword, topics_of
from engine.readers.posts.reading import Authors, PostBatch, PostSource
from engine.readers.report import Report
from engine.utils.arrays import Counts, Floats, Ids
from engine.utils.errors import InputError
from engine.utils.notes import Note
from engine.utils.progress import Progress, silent
from engine.utils.wording import counted, examples

WEIGHTINGS = ("mentions", "accounts")
_EXAMPLE_POSTS = 3
_MOST_EXAMPLE_POSTS = 3000
_MOST_EXAMPLE_LETTERS = 400


@dataclass(frozen=True)
class Example:
    author: str
    text: str


@dataclass(frozen=True, eq=False)
class Interest:
    """What some keywords found in some posts, before any network is involved."""

    posts: int
    authors: int
    interested_authors: int
    matches: int
    matches_by_keyword: dict[str, int]
    """Every keyword but the exclusions, in the order given."""
    weights: Weights
    """Of the interested authors."""
    notes: list[Note]
    examples: dict[str, list[Example]] = field(default_factory=dict)
    """For each keyword that matched, its first few posts that differ in their text."""
    weighting: str = "mentions"
    window_notes: list[Note] = field(default_factory=list)
    """Those of the notes that say which posts a window took and left."""
    dated: DatedMatches | None = None


@dataclass(frozen=True, eq=False)
class Audience:
    weights: Floats
    """One per account of the network."""
    total: float
    interested_accounts: int
    notes: list[Note]
    before: Callable[[int], Floats] | None = None
    """The weights from only the posts before a time, in microseconds. None for plain weights.

    A window of days counts back from that time. Without one, posts that have no time count too.
    """


def match_posts(
    posts: PostSource,
    keywords: Sequence[Keyword],
    weighting: str = "mentions",
    progress: Progress = silent,
    window: Window | None = None,
) -> Interest:
    """Find the authors whose posts match some keywords, and give each a weight.

    Args:
        posts: The posts to search.
        keywords: What to look for, with a weight for each.
        weighting: "mentions" weighs an author by their matches, and "accounts" as 1 if they have
            any.
        progress: Is told the stage and the share done, and may raise `Cancelled`.
        window: Only the posts within it count. None means all posts.
    """
    if weighting not in WEIGHTINGS:
        raise InputError(
            f'The weighting is "{weighting}", but it must be mentions or accounts.',
            field="weighting",
        )
    matcher, log = Matcher(keywords), MatchLog()
    authors = Authors() if window else log.authors
    keyword_weights = np.array([keyword.weight for keyword in keywords], np.float64)
    counts, post_count = np.zeros(len(keywords), np.int64), 0
    shown: dict[str, list[Example]] = {}
    within = WindowedPosts(posts, window) if window else None
    for batch, inside in within or ((batch, np.ones(len(batch.texts), bool)) for batch in posts):
        progress("Matching keywords", posts.share_read)
        matched_posts, matched_keywords = matcher.find(batch.texts)
        scores = np.bincount(matched_posts, keyword_weights[matched_keywords], len(batch.texts))
        log.add(batch, scores := scores.astype(np.float64))
        if within:
            authors.add(batch.where(inside), scores[inside])
            kept = inside[matched_posts]
            matched_posts, matched_keywords = matched_posts[kept], matched_keywords[kept]
        for matched, post in _first_matches(matched_keywords, matched_posts, counts):
            _add_example(shown, keywords[matched], batch, post)
        counts += np.bincount(matched_keywords, minlength=len(keywords))
        post_count += int(inside.sum())

    report = Report(skip_bad_rows=False)
    report.add(*(within.notes if within else []), *posts.notes)
    names, totals, ids = authors.finish(report)
    interested = totals > 0
    weights = Weights(
        names.filter(interested),
        totals[interested] if weighting == "mentions" else np.ones(interested.sum()),
        other_names=None if ids is None else ids.filter(interested),
    )
    by_keyword: dict[str, int] = {}
    for keyword, count in zip(keywords, counts.tolist(), strict=True):
        if not keyword.excludes:
            by_keyword[keyword.text] = by_keyword.get(keyword.text, 0) + count
    if unused := [text for text, count in by_keyword.items() if not count]:
        report.note(
            "unmatched_keywords",
            f"{counted(len(unused), 'keyword')} matched nothing: {examples(unused)}.",
            keywords=len(unused),
        )
    if len(topics := [name for name in topics_of(keywords) if name]) > 1:
        report.note(
            "topics_merged",
            f"The keywords of the topics {examples(topics)} were used together.",
            topics=len(topics),
        )
    return Interest(
        posts=post_count,
        authors=len(names),
        interested_authors=len(weights.names),
        matches=int(counts.sum()),
        matches_by_keyword=by_keyword,
        weights=weights,
        notes=report.notes,
        examples=shown,
        weighting=weighting,
        window_notes=within.notes if within else [],
        dated=log.finish(window.days if window else None),
    )


def _first_matches(keywords: Counts, posts: Counts, earlier: Counts) -> list[tuple[int, int]]:
    """Those that may be examples: more than are needed, since many will be reposts of one text."""
    wanted = np.flatnonzero(earlier[keywords] < 5 * _EXAMPLE_POSTS)
    order = wanted[np.lexsort((posts[wanted], keywords[wanted]))]
    keywords, posts = keywords[order], posts[order]
    places = earlier[keywords] + np.arange(len(keywords)) - np.searchsorted(keywords, keywords)
    early = places < 5 * _EXAMPLE_POSTS
    return list(zip(keywords[early].tolist(), posts[early].tolist(), strict=True))


def _add_example(
    shown: dict[str, list[Example]], keyword: Keyword, batch: PostBatch, post: int
) -> None:
    if keyword.text not in shown and len(shown) * _EXAMPLE_POSTS >= _MOST_EXAMPLE_POSTS:
        return
    text = batch.texts[post].as_py()
    if len(text) > _MOST_EXAMPLE_LETTERS:
        start = max(text.lower().find(keyword.letters) - _MOST_EXAMPLE_LETTERS // 2, 0)
        end = start + _MOST_EXAMPLE_LETTERS
        text = ("…" if start > 0 else "") + text[start:end] + ("…" if end < len(text) else "")
    own = shown.setdefault(keyword.text, [])
    if len(own) < _EXAMPLE_POSTS and all(text != example.text for example in own):
        own.append(Example(batch.authors[post].as_py(), text))


def audience_of(accounts: Accounts, source: Interest | Weights) -> Audience:
    """Give the network's accounts their weights. The notes do not repeat those of `source`.

    Args:
        accounts: The network's accounts.
        source: What `match_posts` found, or weights that were read from a file.
    """
    given = source.weights if isinstance(source, Interest) else source
    if not given.values.any():
        raise _no_weight(source)
    if isinstance(source, Interest):
        found, notes = _locate(accounts, given, "interested author", "posts")
    else:
        found, notes = _locate(accounts, given, "weighted account", "weights")
    present = found >= 0
    weights = np.bincount(found[present], given.values[present], len(accounts)).astype(np.float64)
    if isinstance(source, Interest) and source.weighting == "accounts":
        weights = weights.clip(max=1)  # An account that changed its handle is two authors.
    with np.errstate(over="ignore"):
        total = float(weights.sum())
    if not 0 < total < np.inf:
        raise InputError(
            "The weights are too large to add up. Scale them down."
            if total
            else "Every listed account that is in the network has the weight 0, and the names of "
            "the others do not match. "
            + next(note for note in notes if note.code == "accounts_found"),
            field="weights",
        )
    notes += outside_notes(found, given.values)
    before = None
    if isinstance(source, Interest) and source.dated:
        by_id = any(note.code == "matched_by_id" for note in notes)
        before = _Earlier(accounts, source.dated, by_id, source.weighting)
    return Audience(weights, total, int(np.count_nonzero(weights)), notes, before)


@dataclass(frozen=True, eq=False)
class _Earlier:
    accounts: Accounts
    matches: DatedMatches
    by_id: bool
    weighting: str

    @cached_property
    def _found(self) -> Ids:
        ids = self.matches.other_names
        return self.accounts.find(ids if self.by_id and ids is not None else self.matches.names)

    def __call__(self, time: int) -> Floats:
        present = self._found >= 0
        totals = self.matches.totals_before(time)[present]
        weights = np.bincount(self._found[present], totals, len(self.accounts))
        return (weights > 0 if self.weighting == "accounts" else weights).astype(np.float64)


def fees_of(
    accounts: Accounts,
    given: Weights | None = None,
    default: float | None = None,
    keep_own: bool = False,
) -> tuple[Floats | None, list[Note]]:
    """A fee per account, NaN where it has none, and notes. None if nothing names a fee.

    Args:
        accounts: The network's accounts.
        given: Fees from a file, whose own notes are not repeated. Without them, the fees are those
            that came with the accounts.
        default: The fee of the accounts that have none.
        keep_own: Whether the accounts that `given` leaves out keep the fee that they came with.
    """
    if default is not None and not 0 <= default < np.inf:
        raise InputError(
            f"The default fee is {default:g}, but a fee must be a number, 0 or more.",
            field="default_fee",
        )
    fees, notes = (accounts.fees(), []) if given is None else _given_fees(accounts, given)
    if keep_own and fees is not None and (own := accounts.fees()) is not None:
        fees = np.where(np.isnan(fees), own, fees)
    if fees is None:
        return (None if default is None else np.full(len(accounts), float(default))), notes
    if missing := int(np.isnan(fees).sum()):
        lacking = f"No fee is given for {missing:,} of {counted(len(accounts), 'account')}"
        if default is None:
            notes.append(
                Note(
                    "missing_fees",
                    f"{lacking}. Such accounts cannot be bought unless a default fee is set.",
                    "warning",
                    accounts=missing,
                )
            )
        else:
            fees = np.where(np.isnan(fees), default, fees)
            notes.append(
                Note(
                    "default_fee",
                    f"{lacking}, so the default fee of {default:,.12g} applies.",
                    accounts=missing,
                    fee=default,
                )
            )
    return fees, notes


def _given_fees(accounts: Accounts, given: Weights) -> tuple[Floats, list[Note]]:
    found, notes = _locate(accounts, given, "priced account", "fees")
    fees = np.full(len(accounts), np.nan)
    fees[found[found >= 0]] = given.values[found >= 0]
    return fees, notes


def _locate(accounts: Accounts, given: Weights, noun: str, field: str) -> tuple[Ids, list[Note]]:
    """Each name's account or -1, wholly by handle or wholly by id, and notes on how many fit."""
    found, notes = accounts.find(given.names), []
    if given.other_names is not None:
        by_id = accounts.find(given.other_names)
        least = max((found >= 0).sum() + (field != "posts"), 1)
        if (by_id >= 0).sum() >= least and (by_id != found).any():
            found = by_id
            text = (
                "Authors were matched to the network by their numeric ids."
                if field == "posts"
                else f"The {field} were matched to the network by their other column of accounts."
            )
            notes.append(Note("matched_by_id", text, source=field))
    absent = given.names.filter(found < 0)
    some_absent = examples(absent[:5].to_pylist(), len(absent))
    if len(absent) == len(found):
        tried = some_absent if field == "posts" else Unknown.among(accounts, absent)
        own = examples(accounts.names(range(min(3, len(accounts)))))
        raise InputError(
            f"The names do not match: of {counted(len(found), noun)} ({tried}), none is in "
            f"the network, whose accounts have names such as {own}. "
            "Check that both files name accounts the same way, by handle or by id.",
            field=field,
        )
    present = len(found) - len(absent)
    text = f"Found {present:,} of {counted(len(found), noun)} in the network."
    if len(absent):
        text += f" Not found: {some_absent}."
    notes.append(Note("accounts_found", text, source=field, found=present, listed=len(found)))
    if len(absent) and field != "posts":  # Nobody types the authors, and many are not in a network.
        notes.append(unknown_note(Unknown.among(accounts, absent), field, len(found)))
    return found, notes


def unknown_note(unknown: Unknown, field: str, listed: int) -> Note:
    """The warning on names among the "fees" or the "weights", of which `listed` were given."""
    what = f"Not in the network, and so left out of the {field}"
    return unknown.warning("unknown_accounts", what, source=field, listed=listed)


def _no_weight(source: Interest | Weights) -> InputError:
    if isinstance(source, Weights):
        return InputError("Every weight is 0. Give some account a higher one.", field="weights")
    if source.matches:
        return InputError(
            "Only keywords with the weight 0 match the posts. Raise their weights.",
            field="keywords",
        )
    return InputError(
        f"The keywords match nothing in {counted(source.posts, 'post')}. Check the spelling of "
        f'{examples(list(source.matches_by_keyword))}, or try a prefix such as "run*".',
        field="keywords",
    )
