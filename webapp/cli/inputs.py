"""Reads the files that the input options name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from engine.facade.basics import Floats, Ids, InputError, Note, Progress, listed, quoted
from engine.facade.data import (
    COLUMN_CHOICES,
    SEPARATOR_NAMES,
    Accounts,
    AccountsFile,
    Audience,
    Interest,
    Keyword,
    NetworkOptions,
    NetworkReading,
    Posts,
    PostsOptions,
    PostsSummary,
    StatusRow,
    Weights,
    audience_of,
    fees_of,
    file_label,
    fold,
    holds_posts,
    match_posts,
    read_account_list,
    read_fees,
    read_keywords,
    read_network,
    read_own_posts,
    read_posts,
    read_statuses,
    read_weights,
    summarise_posts,
    topics_of,
)
from engine.facade.questions import LISTS, Rule, find_listed
from webapp.cli.input_options import add_input_options

__all__ = ["Inputs", "add_input_options", "read_inputs", "read_roster"]

_POST_CHOICES = (*(f"{role}_column" for role in COLUMN_CHOICES), "date_order")
_LINK_COLUMNS = ("source_column", "target_column", "value_column")
_DATES = ("since", "until")
_NETWORK_CHOICES = ("reactions", "kind_column", *_DATES, *_LINK_COLUMNS)
_CORRECTIONS = ("encoding", "sheet", "separator", *_POST_CHOICES, *_NETWORK_CHOICES)
_HEADER = {"yes": True, "no": False}

Read = TypeVar("Read")


@dataclass
class Inputs:
    """What the files held. A part is None if no file was given for it."""

    reading: NetworkReading | None = None
    posts: PostsSummary | Interest | None = None
    weights: Weights | None = None
    audience: Audience | None = None
    fees: Floats | None = None
    """One per account, NaN for an account that cannot be bought."""
    lists: dict[str, Ids] = field(default_factory=dict)
    """Those of `LISTS` that were given."""
    notes: list[Note] = field(default_factory=list)
    lacks_keywords: bool = False
    """Whether --posts was given with nothing to look for."""

    def weights_for_planning(self) -> Floats | None:
        """A weight per account, or None if every account counts alike."""
        if self.lacks_keywords:
            raise InputError("--posts needs --keywords, which say what the topic is.")
        return self.audience.weights if self.audience else None


def read_inputs(options: dict[str, Any], progress: Progress, count_posts: bool = False) -> Inputs:
    """With `count_posts`, a NETWORK of posts is summarised even if no keywords ask for it."""
    files = _Files(options, progress)
    network, post_files = options["network"], options["posts"] or []
    _require_partners(options)
    inputs = Inputs(notes=files.notes, lacks_keywords=bool(post_files and not options["keywords"]))

    keywords = files.keywords() if options["keywords"] else None
    if network:
        how, table = files.network_options(), files.accounts_file()
        inputs.reading = files.read(
            files.network, lambda: read_network(files.network, how, progress, table, any_rule=False)
        )
        if how.chosen_kinds and not inputs.reading.kinds and inputs.reading.format != "Posts":
            raise InputError(
                f"--reactions needs a NETWORK of posts or with a column of kinds, but {network} "
                "holds links alone. (See --kind-column.)"
            )
        if not post_files and (keywords or (count_posts and holds_posts(network, how))):
            inputs.posts = files.own_posts(how, keywords)
    if post_files:
        inputs.posts = files.posts(post_files, keywords)
    if keywords and not inputs.posts:
        raise InputError(
            "--keywords needs --posts, the file in which to look for them, or a NETWORK of posts "
            "or with a column of text."
        )
    if options["weights"]:
        inputs.weights = files.numbers(options["weights"], read_weights)
    if not inputs.reading:
        return inputs

    accounts = inputs.reading.network.accounts
    if topic := inputs.posts if isinstance(inputs.posts, Interest) else inputs.weights:
        inputs.audience = audience_of(accounts, topic)
        inputs.notes += inputs.audience.notes
    given = files.numbers(options["fees"], read_fees) if options["fees"] else None
    inputs.fees, notes = fees_of(accounts, given, options["default_fee"])
    inputs.notes += notes
    inputs.lists = {name: files.listed(name, accounts) for name in LISTS if options.get(name)}
    return inputs


def read_roster(
    options: dict[str, Any], progress: Progress
) -> tuple[list[StatusRow], list[str], list[Note]]:
    """The roster's rows, the names on the do-not-contact list, and the notes on both files."""
    files = _Files(options, progress)
    rows = files.decoded(options["roster"], read_statuses).rows
    path = options["do_not_contact"]
    return rows, files.decoded(path, read_account_list).names if path else [], files.notes


def _require_partners(options: dict[str, Any]) -> None:
    """An option that would do nothing is a mistake."""
    if options["weights"] and (options["posts"] or options["keywords"]):
        raise InputError("Give either --weights, or --posts with --keywords, but not both.")
    if options["topic"] is not None and not options["keywords"]:
        raise InputError("--topic needs --keywords, a table that has a Topic column.")
    for name in ("accounts", "fees", "default_fee"):
        if options[name] is not None and not options["network"]:
            raise InputError(f"{_flag(name)} needs a NETWORK, whose accounts it describes.")
    for name in ("kind_column", "join", *_DATES):
        if options[name] and not options["network"]:
            raise InputError(f"{_flag(name)} needs a NETWORK, whose rows it is about.")


class _Files:
    """Calls the readers, and puts each file's name before its notes and messages."""

    def __init__(self, options: dict[str, Any], progress: Progress) -> None:
        self._options, self._progress = options, progress
        self.network: list[Path] = [options["network"], *(options["join"] or [])]
        self._main = [path for path in (options["network"], *(options["posts"] or [])) if path]
        self.notes: list[Note] = []

    def read(self, paths: Sequence[Path], reader: Callable[[], Read]) -> Read:
        try:
            value = reader()
        except InputError as error:
            hint = f" (See {_flag(error.field)}.)" if error.field in _CORRECTIONS else ""
            raise InputError(_named(str(error), [str(path) for path in paths]) + hint) from error
        notes = [] if value is None else value.notes  # type: ignore[attr-defined]
        named = [_in_file(note, [path.name for path in paths]) for note in notes]
        self.notes += [note for note in named if note not in self.notes]
        return value

    def network_options(self) -> NetworkOptions:
        options = self._options
        return NetworkOptions(
            direction=options["direction"],
            values=Rule.parse(options["probabilities"]).values,
            separator=SEPARATOR_NAMES.get(options["separator"], "auto"),
            header=_HEADER.get(options["header"]),
            **{name: options[name] for name in _NETWORK_CHOICES},
            **self._post_choices(options["network"]),
            **self._decoding(options["network"]),
        )

    def keywords(self) -> list[Keyword]:
        path, wanted = self._options["keywords"], self._options["topic"]
        how = self._decoding(path)
        keywords = self.read([path], lambda: read_keywords(path, how["encoding"], how["sheet"]))
        if wanted is None:
            return keywords
        topics = {name: own for name, own in topics_of(keywords).items() if name}
        for name, own in topics.items():
            if fold(name) == fold(wanted.strip()):
                return own
        others = listed([quoted(name) for name in list(topics)[:10]], len(topics))
        raise InputError(
            f"{path}: There is no topic {quoted(wanted)}. "
            + (f"The file has {others}." if topics else "The file needs a column titled Topic.")
        )

    def posts(self, paths: list[Path], keywords: list[Keyword] | None) -> PostsSummary | Interest:
        network, header = self._options["network"], _HEADER.get(self._options["header"])

        def scan() -> PostsSummary | Interest:
            how = [
                PostsOptions(
                    **self._post_choices(path),
                    **{name: self._options[name] for name in _DATES if path == network},
                    **self._decoding(path),
                    header=header if network in (None, path) else None,
                )
                for path in paths
            ]
            return self._scan(read_posts(paths, how, self._progress), keywords)

        return self.read(paths, scan)

    def own_posts(
        self, how: NetworkOptions, keywords: list[Keyword] | None
    ) -> PostsSummary | Interest | None:
        def scan() -> PostsSummary | Interest | None:
            posts = read_own_posts(self.network, how, self._progress)
            return None if posts is None else self._scan(posts, keywords)

        return self.read(self.network, scan)

    def _scan(self, posts: Posts, keywords: list[Keyword] | None) -> PostsSummary | Interest:
        if keywords is None:
            return summarise_posts(posts)
        return match_posts(posts, keywords, self._options["weighting"], self._progress)

    def numbers(self, path: Path, reader: Callable[..., Weights]) -> Weights:
        return self.read([path], lambda: reader(path, **self._decoding(path)))

    def accounts_file(self) -> AccountsFile | None:
        if not (path := self._options["accounts"]):
            return None
        how = self._decoding(path)
        return AccountsFile(path, how["encoding"], how["sheet"])

    def decoded(self, path: Path, reader: Callable[[Path, str, str | None], Read]) -> Read:
        how = self._decoding(path)
        return self.read([path], lambda: reader(path, how["encoding"], how["sheet"]))

    def listed(self, name: str, accounts: Accounts) -> Ids:
        path = self._options[name]
        given = self.decoded(path, read_account_list)
        ids, unknown = find_listed(accounts, given.names, name)
        self.notes += [note.at(path.name) for note in unknown]
        return ids

    def _decoding(self, path: Path) -> dict[str, Any]:
        return {
            "skip_bad_rows": self._options["skip_bad_rows"],
            "encoding": self._setting("encoding", path, self._main) or "auto",
            "sheet": self._setting("sheet", path, self._main),
        }

    def _post_choices(self, path: Path) -> dict[str, Any]:
        """With other files as --posts, the choices of their columns are not about the network."""
        usual = self._options["posts"] or self._main
        # What a post reacts to matters only to a network.
        meant = {
            name: self._main if name == "reacts_to_column" else usual for name in _POST_CHOICES
        }
        chosen = {name: self._setting(name, path, files) for name, files in meant.items()}
        if path != self._options["network"] and self._options["network"]:
            del chosen["reacts_to_column"]
        return {name: value for name, value in chosen.items() if value}

    def _setting(self, name: str, path: Path, usual: list[Path]) -> str | None:
        """FILE=VALUE is for that file, and a bare VALUE for the `usual` ones."""
        general = own = None
        for setting in self._options[name] or []:
            file, _, value = setting.rpartition("=")
            if not file or not Path(file).is_file():
                general = setting
            elif Path(file).resolve() == path.resolve():
                own = value
        return own or (general if path in usual or not usual else None)


def _in_file(note: Note, names: list[str]) -> Note:
    """The note, led by the name of its file in place of the readers' number for it."""
    if number := note.values.get("file"):
        return note.without_place().at(names[number - 1])
    return note.at(", ".join(names))


def _named(message: str, names: list[str]) -> str:
    """The same for the message of an error."""
    for index, name in enumerate(names):
        if message.startswith(label := f"{file_label(index)}: "):
            return f"{name}: {message.removeprefix(label)}"
    return f"{', '.join(names)}: {message}"


def _flag(name: str | None) -> str:
    return f"--{name}".replace("_", "-")
