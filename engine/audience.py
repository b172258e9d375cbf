"""Who a campaign is for: from posts and keywords, or from weights, to a weight per account."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.accounts import Accounts
from engine.arrays import Floats
from engine.errors import InputError
from engine.keywords import Keyword, Matcher
from engine.progress import Progress, silent
from engine.readers.posts import Authors, Posts
from engine.readers.report import Report
from engine.readers.weights import Weights
from engine.readers.wording import counted, listed, quoted

WEIGHTINGS = ("mentions", "accounts")
_EXAMPLES = 5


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
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Audience:
    weights: Floats
    """One per account of the network."""
    total: float
    interested_accounts: int
    notes: list[str]


def match_posts(
    posts: Posts,
    keywords: Sequence[Keyword],
    weighting: str = "mentions",
    progress: Progress = silent,
) -> Interest:
    """Weigh each author by their matches (`mentions`), or as 1 if they have any (`accounts`)."""
    if weighting not in WEIGHTINGS:
        raise InputError(
            f'The weighting is "{weighting}", but it must be mentions or accounts.',
            field="weighting",
        )
    matcher, authors = Matcher(keywords), Authors()
    keyword_weights = np.array([keyword.weight for keyword in keywords], np.float64)
    counts, post_count = np.zeros(len(keywords), np.int64), 0
    for batch in posts:
        progress("Matching keywords", posts.share_read)
        matched_posts, matched_keywords = matcher.find(batch.texts.to_pylist())
        counts += np.bincount(matched_keywords, minlength=len(keywords))
        post_count += len(batch.texts)
        scores = np.bincount(matched_posts, keyword_weights[matched_keywords], len(batch.texts))
        authors.add(batch, scores)

    report = Report(skip_bad_rows=False)
    report.note(*posts.notes)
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
        report.note(f"{counted(len(unused), 'keyword')} matched nothing: {_examples(unused)}.")
    if len(topics := list(dict.fromkeys(k.topic for k in keywords if k.topic))) > 1:
        report.note(f"The keywords of the topics {_examples(topics)} were used together.")
    return Interest(
        posts=post_count,
        authors=len(names),
        interested_authors=len(weights.names),
        matches=int(counts.sum()),
        matches_by_keyword=by_keyword,
        weights=weights,
        notes=report.notes,
    )


def audience_of(accounts: Accounts, source: Interest | Weights) -> Audience:
    """Give the network's accounts their weights. The notes do not repeat those of `source`."""
    given = source.weights if isinstance(source, Interest) else source
    if not given.values.any():
        raise _no_weight(source)
    noun = "interested author" if isinstance(source, Interest) else "weighted account"
    found, notes = accounts.find(given.names), []
    if given.other_names is not None:
        by_id = accounts.find(given.other_names)
        if (by_id >= 0).sum() >= max((found >= 0).sum(), 1):
            found = by_id
            notes.append("Authors were matched to the network by their numeric ids.")

    present = found >= 0
    absent = given.names.filter(~present)
    some_absent = _examples(absent[:_EXAMPLES].to_pylist(), len(absent))
    if not present.any():
        own = _examples(accounts.names(range(min(3, len(accounts)))))
        raise InputError(
            f"The names do not match: of {counted(len(found), noun)} ({some_absent}), none is in "
            f"the network, whose accounts have names such as {own}. "
            "Check that both files name accounts the same way, by handle or by id.",
            field="posts" if isinstance(source, Interest) else "weights",
        )
    weights = np.bincount(found[present], given.values[present], len(accounts)).astype(np.float64)
    with np.errstate(over="ignore"):
        total = float(weights.sum())
    if not 0 < total < np.inf:
        raise InputError(
            "The weights are too large to add up. Scale them down."
            if total
            else "Every listed account that is in the network has the weight 0. "
            f"The names of the others do not match: {some_absent}.",
            field="weights",
        )
    notes.append(
        f"Found {present.sum():,} of {counted(len(found), noun)} in the network."
        + f" Not found: {some_absent}." * bool(len(absent))
    )
    return Audience(weights, total, int(np.count_nonzero(weights)), notes)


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
        f'{_examples(list(source.matches_by_keyword))}, or try a prefix such as "run*".',
        field="keywords",
    )


def _examples(texts: Sequence[str], total: int = 0) -> str:
    return listed([quoted(text) for text in texts[:_EXAMPLES]], total or len(texts))
