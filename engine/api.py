"""The public functions. Each checks its input and hands over to the rest of the engine."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from engine import readers
from engine.audience.coverage import outside_notes
from engine.audience.weights import match_posts, unknown_note
from engine.network.accounts import Accounts
from engine.network.from_networkx import from_networkx, node_table
from engine.network.graph import Network
from engine.network.probabilities import Rule
from engine.network.unknown_names import Unknown
from engine.planning.doubts import doubts_first
from engine.planning.filters import Filter, filtered
from engine.planning.forecasting.backtest import backtest
from engine.planning.plan import plan, score
from engine.planning.request import SETTINGS, Request
from engine.planning.result import Result
from engine.planning.roster.tracked import mend, statuses_in
from engine.planning.terms import Terms, find_listed
from engine.readers.accounts.statuses import read_statuses
from engine.readers.typed_numbers import as_typed
from engine.utils.arrays import Floats, Ids
from engine.utils.errors import InputError
from engine.utils.notes import dump_notes, load_notes

File = str | os.PathLike[str]


def read_network(
    path: File | Sequence[File],
    *,
    direction: str = "auto",
    probabilities: str = Request.probabilities,
    skip_bad_rows: bool = False,
    reactions: str | Iterable[str] | None = None,
    since: date | str | None = None,
    until: date | str | None = None,
    accounts: File | None = None,
    id_column: str | None = None,
    reacts_to_column: str | None = None,
) -> Network:
    """Read a network file once, to plan on it many times.

    Args:
        path: A file of links, an activity log or posts, or a list of files of posts and comments.
        direction: "auto", "forward", "reverse" or "both".
        probabilities: The rule that you will plan with, which says what a third column holds.
        skip_bad_rows: Whether to report unreadable rows and carry on, instead of refusing them.
        reactions: The kinds to use from a log or from posts. None uses every kind.
        since: The first day or time to use from a log or from posts.
        until: The last day or time to use.
        accounts: A table of accounts, whose columns give labels and can be filtered by.
        id_column: In posts, the title of what tells one from another, or "none". None guesses.
        reacts_to_column: The same for the id, address or author of what each post answers.

    Returns:
        The network, whose `notes` list every guess that was made.
    """
    kinds = reactions.split(",") if isinstance(reactions, str) else reactions
    options = readers.NetworkOptions(
        direction=direction,
        values=Rule.parse(probabilities).values,
        skip_bad_rows=skip_bad_rows,
        reactions=readers.REACTIONS if kinds is None else tuple(kind.strip() for kind in kinds),
        since=str(since or ""),
        until=str(until or ""),
        id_column=str(id_column or ""),
        reacts_to_column=str(reacts_to_column or ""),
    )
    return _read(path, options, accounts)


def _read(
    path: File | Sequence[File], options: readers.NetworkOptions, accounts: File | None = None
) -> Network:
    table = None if accounts is None else Path(accounts)
    reading = readers.read_network(_paths(path), options, accounts=table)
    return replace(reading.network, notes=tuple(reading.notes))


def _paths(given: File | Sequence[File]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else list(map(Path, given))


def topic_weights(
    posts: File | Sequence[File], keywords: str | Iterable[str], *, weighting: str = "mentions"
) -> dict[str, float]:
    """Give each author of a posts file a weight for their interest in some keywords.

    Args:
        posts: A file of posts, each with its author, or a list of such files.
        keywords: The topic's keywords, as a list or one a line.
        weighting: "mentions" (the number of matches) or "accounts" (1 for any match).

    Returns:
        Each interested author's weight, to pass as `weights`.
    """
    text = keywords if isinstance(keywords, str) else "\n".join(keywords)
    wanted = readers.parse_keywords(text, "file")
    interest = match_posts(readers.read_posts(_paths(posts)), wanted, weighting)
    return interest.weights.as_dict()


def choose_seeds(
    network: Network | nx.Graph | File,
    k: int | None = None,
    *,
    model: str = Request.model,
    probabilities: str = Request.probabilities,
    horizon: str | None = None,
    steps: int | None = None,
    weights: Mapping[Any, float] | None = None,
    fees: Mapping[Any, float] | None = None,
    budget: float | None = None,
    goal: float | str | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    candidates: Iterable[Any] | None = None,
    where: str | Iterable[str] | None = None,
    prove: float = Request.prove,
    explain: bool = Request.explain,
    algorithm: str = Request.algorithm,
    epsilon: float = Request.epsilon,
    delta: float | None = None,
    random_seed: int | None = None,
    threads: int | None = None,
    memory: str | None = None,
) -> Result:
    """Choose the accounts that spread a message furthest, and prove how good the list is.

    Give at least one of `k`, `budget` and `goal`. Bad input raises `InputError`.

    Args:
        network: A NetworkX graph, a file, or what `read_network` returned.
        k: How many accounts to recruit; with a budget or a goal, an optional limit.
        model: "ic" (independent cascade) or "lt" (linear threshold).
        probabilities: "in-degree", "strength", "file", "learned", "forecast" or "constant:P".
        horizon: How far ahead a forecast looks, such as "7d". None takes what the data suggests.
        steps: The most links that the message may cross. None is no limit, but 1 in a forecast.
        weights: How much each account counts. Those left out count 0; with None, each counts 1.
        fees: What each account costs. Those left out are not recruited.
        budget: The most to spend on fees.
        goal: A reach to meet, or a share of the audience such as "25%".
        include: Accounts that must be on the list.
        exclude: Accounts that must not be. They still pass the message on.
        candidates: The only other accounts to choose from.
        where: Filters that those must pass, such as "followers >= 5K" or "country = Spain".
        prove: The share of the best possible reach to try to prove; 0 stops where the paper does.
        explain: Whether to add baselines, each account's role, simulations and other scenarios.
        algorithm: "dssa" or "ssa", which makes the first list for a plain number of accounts.
        epsilon: That algorithm's ε. Halving it takes about four times the samples.
        delta: The chance that the proof fails. None is 1 / the number of accounts, at most 0.01.
        random_seed: The same number gives the same result. None draws one; the result says which.
        threads: How many cores to use. None uses all, and the result does not depend on it.
        memory: The most memory to use, such as "4GB". None takes a share of what is free.

    Returns:
        The list with its reach and its proof. See `docs/programmer/result-json.md`.

    >>> import networkx as nx
    >>> follows = nx.DiGraph([("ana", "ben"), ("ana", "cam"), ("dee", "eve")])
    >>> result = choose_seeds(follows, k=2, random_seed=1)
    >>> result.seeds, result.reach
    (['ana', 'dee'], 5.0)

    Reference: Nguyen, Thai and Dinh, "Stop-and-Stare: Optimal Sampling Algorithms for Viral
    Marketing in Billion-scale Networks".
    """
    request = _request(locals())
    source = _Source(network, Rule.parse(probabilities))
    terms = source.terms(weights, fees, include, exclude, candidates, where)
    return source.noted(plan(source.network, request, terms))


def score_seeds(
    network: Network | nx.Graph | File,
    seeds: Iterable[Any],
    *,
    model: str = Request.model,
    probabilities: str = Request.probabilities,
    horizon: str | None = None,
    steps: int | None = None,
    weights: Mapping[Any, float] | None = None,
    fees: Mapping[Any, float] | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    candidates: Iterable[Any] | None = None,
    where: str | Iterable[str] | None = None,
    explain: bool = Request.explain,
    delta: float | None = None,
    random_seed: int | None = None,
    threads: int | None = None,
    memory: str | None = None,
) -> Result:
    """Measure a list of your own. The result's `ours` is our list of the same size or cost.

    `seeds` are the accounts on your list. The other arguments are those of `choose_seeds`. Our
    list keeps to their limits, and a note names those of your accounts that break them.

    >>> import networkx as nx
    >>> follows = nx.DiGraph([("ana", "ben"), ("ana", "cam"), ("dee", "eve")])
    >>> result = score_seeds(follows, ["dee"], random_seed=1)
    >>> round(result.reach), result.ours.seeds
    (2, ['ana'])
    """
    request = _request(locals(), k=1)
    source = _Source(network, Rule.parse(probabilities))
    terms = source.terms(weights, fees, include, exclude, candidates, where)
    return source.noted(score(source.network, source.listed(seeds, "list"), request, terms))


def mend_roster(
    network: Network | nx.Graph | File,
    roster: Mapping[Any, str | tuple[str, float | None]] | File,
    k: int | None = None,
    *,
    do_not_contact: Iterable[Any] | None = None,
    model: str = Request.model,
    probabilities: str = Request.probabilities,
    horizon: str | None = None,
    steps: int | None = None,
    weights: Mapping[Any, float] | None = None,
    fees: Mapping[Any, float] | None = None,
    budget: float | None = None,
    goal: float | str | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    candidates: Iterable[Any] | None = None,
    where: str | Iterable[str] | None = None,
    random_seed: int | None = None,
    threads: int | None = None,
    memory: str | None = None,
) -> dict[str, Any]:
    """Measure a roster, replace those who dropped out, and say what a re-plan would gain.

    It returns what `seedwise mend --json` prints. `roster` is a sheet's path, or a mapping from
    each account to its status, or to its status and its agreed fee. Accounts in `do_not_contact`
    are never proposed. The other arguments are those of `choose_seeds`.

    >>> import networkx as nx
    >>> follows = nx.DiGraph([("ana", "ben"), ("ana", "cam"), ("dee", "eve"), ("fay", "gus")])
    >>> answer = mend_roster(follows, {"ana": "declined", "dee": "signed"}, k=2, random_seed=1)
    >>> [each["account"] for each in answer["mend"]["add"]]
    ['fay']
    """
    request = _request(locals())
    source = _Source(network, Rule.parse(probabilities))
    terms = source.terms(weights, fees, include, exclude, candidates, where)
    sheet = statuses_in(roster) if isinstance(roster, Mapping) else read_statuses(_path(roster))
    blocked = [str(name) for name in _several(do_not_contact)]
    # A roster goes by text, and a graph's nodes need not be text.
    by_text = replace(source.network, accounts=Accounts(source.network.accounts.table))
    answer = mend(by_text, request, terms, sheet.rows, blocked)
    if isinstance(network, nx.Graph):
        nodes = {str(node): node for node in network}
        changes = [change for change in (answer["mend"], answer["replan"]) if change]
        for each in chain(answer["accounts"], *(c["add"] + c["drop"] for c in changes)):
            each["account"] = nodes.get(each["account"], each["account"])
    return answer | dump_notes(source.notes + sheet.notes + load_notes(answer))


def backtest_seeds(
    network: Network | File,
    k: int | None = None,
    *,
    horizon: str | None = None,
    windows: int | None = None,
    first_cut: datetime | str | None = None,
    weights: Mapping[Any, float] | None = None,
    fees: Mapping[Any, float] | None = None,
    budget: float | None = None,
    goal: float | str | None = None,
    include: Iterable[Any] | None = None,
    exclude: Iterable[Any] | None = None,
    candidates: Iterable[Any] | None = None,
    where: str | Iterable[str] | None = None,
    threads: int | None = None,
) -> dict[str, Any]:
    """Choose lists at earlier times of an activity log, and count who then reacted to them.

    It returns what `seedwise backtest --json` prints. `windows` is how many horizons to test:
    the last four by default or, from `first_cut`, all that fit. The other arguments are those
    of `choose_seeds`.
    """
    request = _request(locals(), probabilities="forecast")
    source = _Source(network, Rule.parse(request.probabilities))
    terms = source.terms(weights, fees, include, exclude, candidates, where)
    tested, notes = backtest(source.network, request, terms, windows=windows, first_cut=first_cut)
    return {**tested, **dump_notes(source.notes + notes)}


def _request(arguments: Mapping[str, Any], **fixed: Any) -> Request:
    """The request made of those of a function's `arguments` that are settings."""
    settings = {name: SETTINGS[name].given(arguments[name]) for name in arguments.keys() & SETTINGS}
    if isinstance(goal := settings.get("goal"), Real):
        settings["goal"] = as_typed(float(goal))
    elif goal is not None:
        settings["goal"] = str(goal)
    return Request(**settings, **fixed)


def _path(roster: object) -> Path:
    if not isinstance(roster, str | os.PathLike):
        raise InputError(
            f"The roster is a {type(roster).__name__}. "
            "Pass a sheet's path, or a mapping from each account to its status.",
            field="roster",
        )
    return Path(roster)


def _several(given: Iterable[Any] | None) -> list[Any]:
    """One name or filter may be given without a list around it."""
    return [] if given is None else [given] if isinstance(given, str | Real) else list(given)


class _Source:
    """A network in any accepted form, and notes on the caller's names that it lacks."""

    def __init__(self, given: Network | nx.Graph | File, rule: Rule) -> None:
        self._graph = given if isinstance(given, nx.Graph) else None
        if isinstance(given, Network):
            self.network = given
        elif isinstance(given, str | os.PathLike):
            self.network = _read(given, readers.NetworkOptions(values=rule.values))
        elif self._graph is not None:
            self.network = from_networkx(given, rule)
        else:
            raise InputError(
                f"The network is a {type(given).__name__}. "
                "Pass a NetworkX graph, a file's path, or the result of read_network."
            )
        self.notes = list(self.network.notes)

    def terms(
        self,
        weights: Mapping[Any, float] | None,
        fees: Mapping[Any, float] | None,
        include: Iterable[Any] | None,
        exclude: Iterable[Any] | None,
        candidates: Iterable[Any] | None,
        where: str | Iterable[str] | None,
    ) -> Terms:
        terms = Terms(
            weights=self.numbers(weights, "weights", default=0),
            fees=self.numbers(fees, "fees", default=np.nan),
            include=None if include is None else self.listed(include, "include"),
            exclude=None if exclude is None else self.listed(exclude, "exclude"),
            candidates=None if candidates is None else self.listed(candidates, "candidates"),
        )
        if filters := [Filter.parse(text) for text in _several(where)]:
            accounts = self.network.accounts if self._graph is None else node_table(self._graph)
            terms, notes = filtered(accounts, terms, filters)
            self.notes += notes
        return terms

    def numbers(
        self, given: Mapping[Any, float] | None, field: str, default: float
    ) -> Floats | None:
        if given is None:
            return None
        try:
            pairs = dict(given)
            values = np.array(list(pairs.values()), float)
        except (TypeError, ValueError) as error:
            problem = f"The {field} must be numbers, in a mapping from accounts: {error}."
            raise InputError(problem, field=field) from error
        ids = self.network.accounts.find(self._names(pairs))
        if missing := [name for name, account in zip(pairs, ids, strict=True) if account < 0]:
            unknown = Unknown.among(self.network.accounts, missing)
            self.notes.append(unknown_note(unknown, field, len(pairs)))
        if field == "weights":
            self.notes += outside_notes(ids, values)
        numbers = np.full(self.network.account_count, default, float)
        numbers[ids[ids >= 0]] = values[ids >= 0]
        return numbers

    def listed(self, given: Iterable[Any], field: str) -> Ids:
        names = self._names(_several(given))
        ids, notes = find_listed(self.network.accounts, names, field)
        self.notes += notes
        return ids

    def noted(self, result: Result) -> Result:
        return replace(result, notes=doubts_first(self.notes + result.notes))

    def _names(self, given: Iterable[Any]) -> list[Any]:
        return list(map(str, given) if self._graph is None else given)
