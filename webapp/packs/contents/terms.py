"""The limits that a list kept to, and what its figures assume, in plain words."""

from engine.facade.basics import counted, listed, quoted
from engine.facade.questions import Filter, Rule
from engine.facade.results import MEANING, Result, proven_percent
from webapp.campaigns import forecasts
from webapp.campaigns.models import Campaign, Listing, Run
from webapp.datasets.models import Version
from webapp.packs.contents.accounts import names_in
from webapp.packs.contents.source import Source
from webapp.packs.pack import Account
from webapp.results import provenance
from webapp.rosters.names import keys_of
from webapp.rosters.summary import USUAL_COLUMNS
from webapp.rounding import amount
from webapp.topics.operations import keywords_in_brief

_MOST_NAMED = 20
_CHANCES = {
    "in-degree": "Each account is assumed to heed all those who influence it equally.",
    "strength": "Each account is assumed to heed others in proportion to their past interactions.",
    "file": "Each link passes the message on with the chance that the data gives it.",
    "learned": "The chance that a link passes the message on is learned from reactions to posts.",
}


def terms_of(source: Source, holder: Campaign | Run, accounts: list[Account]) -> dict[str, str]:
    """A roster keeps to its campaign's limits as they are now, and a run to its frozen ones."""
    settings, is_scored = holder.settings(), isinstance(holder, Run) and holder.scored_id
    k, budget, goal = (None if is_scored else settings[name] for name in ("k", "budget", "goal"))
    terms = {
        "Budget": _budget(source, budget) if source.shows_fees and not is_scored else "",
        "Size": k and f"{'Up to ' if budget is not None or goal else ''}{counted(k, 'account')}.",
        "Goal": goal and f"To reach {goal}{' of the audience' if '%' in goal else ''}.",
        "Must include": _required(accounts),
        "Excluded": _named(source, holder.exclude) or "The brief excludes no account.",
        "Chosen from": holder.candidates
        and f"A shortlist of {counted(len(names_in(holder.candidates)), 'account')}.",
        "Filters": _filters(source, holder),
    }
    return {name: text for name, text in terms.items() if text}


def assumptions_of(source: Source, is_proven: bool) -> dict[str, str]:
    """`is_proven` says that the list is the very one that the run's proof is about."""
    if not (run := source.run):
        return {}
    result = source.result
    facts = {
        "What is counted": _counted(run, result),
        "Audience": _audience(run),
        "How it spreads": _spread(run, result),
        "How sure it is": _certainty(result),
        "How good the list is": _proof(result) if is_proven else "",
        "Data": f"From {' and '.join(map(_data, run.versions))}.",
    }
    if run.on_generated_data:
        facts["Data"] += " The data is generated, and its accounts are not real."
    return {name: text for name, text in facts.items() if text}


def _budget(source: Source, budget: float | None) -> str:
    return "No budget was set." if budget is None else f"{source.price(budget)} for fees."


def _required(accounts: list[Account]) -> str:
    count = sum(account.is_required for account in accounts)
    return f"{counted(count, 'account')}, marked in the list." if count else ""


def _named(source: Source, listing: Listing | None) -> str:
    names, barred = names_in(listing), set(keys_of(source.unmentionable))
    shown = [name for name, key in zip(names, keys_of(names), strict=True) if key not in barred]
    if not shown:
        return f"{counted(len(names), 'account')}." if names else ""
    return f"{listed([quoted(name) for name in shown[:_MOST_NAMED]], len(names))}."


def _filters(source: Source, holder: Campaign | Run) -> str:
    """One on any other column may give away a price, or a name."""
    filters = [Filter(**each) for each in holder.filters]
    shown = [
        str(each)
        for each in filters
        if each.column.lower() in USUAL_COLUMNS
        or (source.shows_fees and not _names_somebody(source, each))
    ]
    hidden = len(filters) - len(shown)
    others = [counted(hidden, "further filter" if shown else "filter")] if hidden else []
    return f"{'; '.join([*shown, *others])}." if filters else ""


def _names_somebody(source: Source, test: Filter) -> bool:
    return not set(keys_of(test.choices)).isdisjoint(keys_of(source.unmentionable))


def _counted(run: Run, result: Result) -> str:
    if forecast := result.forecast:
        return (
            f"The people who react directly to the list within {forecasts.ahead(forecast)}. Each "
            f"counts once, however often they react. {MEANING}"
        )
    what = "The accounts that the message gets to, on average."
    if not run.counts_accounts:
        what += (
            " Each counts once, though the list was chosen to favour the keenest."
            if result.heads
            else " In the share of the topic's interest, keener accounts count for more."
        )
    return f"{what} {forecasts.NO_HEAD_COUNT}"


def _audience(run: Run) -> str:
    if not run.source_id:
        return "Everyone in the data."
    count = run.summary.get("interested_accounts")
    whom = f"The {counted(count, 'account')}" if count else "The accounts"
    said = f"{whom} interested in “{run.topic_name}”"
    if not run.keywords:
        return f"{said}, as a table of weights lists them."
    period = f", in the {provenance.window(run)}" if run.window_days else ""
    return f"{said}: those whose posts mention {keywords_in_brief(run.keywords, most=12)}{period}."


def _spread(run: Run, result: Result) -> str:
    if result.forecast:
        said = "People are expected to go on reacting to the accounts that they reacted to before."
        further = {
            "favours those who are keenest on the topic": not run.counts_accounts,
            "counts those who hear of it second hand": result.forecast["onward"],
            "lets the pull of several accounts add up": result.model == "lt",
        }
        if ways := [way for way, holds in further.items() if holds]:
            said += f" The choice of accounts also {listed(ways)}."
        return said
    rule = Rule.parse(result.probabilities)
    steps = run.request.get("steps")
    parts = [
        "The message spreads only along the links in the data.",
        _CHANCES.get(rule.name)
        or f"Each link is assumed to pass it on {amount(100 * rule.constant)}% of the time.",
        "The pull of several accounts adds up." if result.model == "lt" else "",
        f"It crosses at most {counted(steps, 'link')}." if steps else "",
    ]
    return " ".join(filter(None, parts))


def _certainty(result: Result) -> str:
    if not (forecast := result.forecast):
        return "The figures are averages. A single campaign may reach far more, or far fewer."
    said = "The real count should fall within the 80% range in eight cases out of ten."
    if not result.backtest:
        return f"{said} The history is too short to test this on, so it has no track record."
    return f"{said} The range is set by {counted(forecast['windows'], 'earlier period')}."


def _proof(result: Result) -> str:
    return (
        "Judged by what it was chosen for, it reaches at least "
        f"{proven_percent(result.proven_share)} of what the best list within these limits could."
    )


def _data(version: Version) -> str:
    return f"“{version.dataset}”{f' ({version.contents})' if version.contents else ''}"
