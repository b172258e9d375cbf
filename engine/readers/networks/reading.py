"""Reads a network file: picks its reader, applies the direction, and says what was done."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow.compute as pc

from engine.network.accounts import Accounts
from engine.network.graph import Network
from engine.network.spill import Column, Scratch, Spool, slices, watching_memory
from engine.readers.accounts.attributes import AccountsFile, with_accounts_file
from engine.readers.links import Links
from engine.readers.networks.assembling import Assembly, repeats_among_mixed
from engine.readers.networks.edges import read_links
from engine.readers.networks.events import activity_of
from engine.readers.networks.files import NetworkFile, links_of_posts
from engine.readers.networks.nodexl import BORROWED, SAME_POST
from engine.readers.networks.reversal import reversal_warning
from engine.readers.options import AUTOMATIC, NetworkOptions
from engine.readers.period import span_in_words
from engine.readers.report import Report, Skipped
from engine.readers.tables.decoding import MIXED_NOTE, WESTERN_NOTE
from engine.utils.errors import InputError
from engine.utils.notes import Note, warnings_in
from engine.utils.progress import Progress, silent
from engine.utils.wording import counted, quoted

_FEW_ROWS = 5


@dataclass(frozen=True)
class NetworkReading:
    network: Network
    direction: str
    """The one applied: forward, reverse or both."""
    notes: list[Note]
    format: str
    """As in a preview, or "Posts"."""
    rows_read: int
    """The rows that gave a link or were skipped. In posts, each reaction is a row."""
    rows_merged: int
    """Those that repeat a link."""
    rows_skipped: int
    skipped: list[Skipped]
    kinds: dict[str, int] = field(default_factory=dict)
    """How many reactions of each kind the file has, chosen or not. Empty if it does not say."""

    @property
    def warnings(self) -> list[Note]:
        """The notes that the user should not miss."""
        return warnings_in(self.notes)


def read_network(
    path: Path | Sequence[Path],
    options: NetworkOptions = AUTOMATIC,
    progress: Progress = silent,
    accounts: Path | AccountsFile | None = None,
    *,
    any_rule: bool = True,
    store: IO[bytes] | None = None,
    folder: Path | None = None,
) -> NetworkReading:
    """Read a network, or raise an `InputError` that names the cause and the mend.

    A large network is built on disk, and comes back mapped from its file.

    Args:
        path: One file, or several that all hold posts.
        options: How to read it. What they leave open is guessed.
        progress: Is told the stage and the share done, and may raise `Cancelled`.
        accounts: A table that describes the network's accounts, and adds none.
        any_rule: If false, the network serves only the rules that `options.values` is for, and may
            be a third of the size.
        store: An empty file, open for writing and reading, in which the network is also saved.
        folder: Where to build a large network, in place of the usual temporary folder.
    """
    with Scratch(folder) as scratch:
        assembly = Assembly(options.values, any_rule, store, scratch, watching_memory(progress))
        return _read(
            [path] if isinstance(path, str | PathLike) else path, options, accounts, assembly
        )


def _read(
    paths: Sequence[Path],
    options: NetworkOptions,
    accounts: Path | AccountsFile | None,
    assembly: Assembly,
) -> NetworkReading:
    progress, scratch = assembly.progress, assembly.scratch
    progress("Reading links", 0)
    report = Report(options.skip_bad_rows)
    files = _open(paths, options)
    if (file := files[0]).holds_posts:
        links = links_of_posts(files, report, progress)
    else:
        edges = file.edges(report, progress)
        links = read_links(edges, file.source, options, report, progress, scratch)
    progress("Building the network", None)
    described = file.with_own_accounts_sheet(links.accounts, report)
    if accounts is not None:
        table = accounts if isinstance(accounts, AccountsFile) else AccountsFile(accounts)
        described = with_accounts_file(described, table, report, options.edition)
    rows = len(links.sources)
    loops = sum(
        int(np.count_nonzero(links.sources[part] == links.targets[part]))
        for part in slices(links.sources)
    )
    links = _directed(replace(links, accounts=described), options.direction, report, scratch)
    network = assembly.network(links)
    if activity := activity_of(links, report):
        network = replace(network, activity=activity)
        report.note(
            "times_kept",
            f"Kept the times of {counted(len(activity), 'reaction')}, "
            f"{span_in_words(activity.times[0], activity.times[-1])}.",
            reactions=len(activity),
        )

    if loops:
        report.note(
            "self_links",
            f"Dropped {counted(loops, 'link')} from an account to itself.",
            links=loops,
        )
    merged = rows - loops - network.link_count // (2 if links.direction == "both" else 1)
    merged = merged if links.mutual is None else repeats_among_mixed(links, scratch)
    if merged and links.timing is None:
        report.note(
            "repeated_links",
            f"Merged {counted(merged, 'repeated row')} into the same links.",
            rows=merged,
        )
    skipped = sum(each.count for each in report.skipped)
    ins, outs = network.in_degrees(), network.out_degrees()
    _warn_if_garbled(described, report)
    if not network.link_count:
        report.warn("no_links", "No account is linked to another, so each reaches only itself.")
    if not file.holds_posts:
        if not file.states_direction(links.direction):
            report.add(*reversal_warning(network.accounts, ins, outs, links.direction))
        usual = sum(each.count for each in report.skipped if each.reason in (BORROWED, SAME_POST))
        if skipped - usual > max(rows / 10, _FEW_ROWS):
            report.warn(
                "many_rows_skipped",
                f"{skipped:,} of the {rows + skipped:,} rows were skipped.",
                skipped=skipped,
                rows=rows + skipped,
            )
    return NetworkReading(
        network,
        links.direction,
        report.notes,
        format="Posts" if file.holds_posts else file.format or "",
        rows_read=rows + skipped,
        rows_merged=merged,
        rows_skipped=skipped,
        skipped=report.skipped,
        kinds=links.kinds_found,
    )


def _warn_if_garbled(accounts: Accounts, report: Report) -> None:
    """Western names have an accent here and there. A run of them is another script, misread."""
    if any(note.code in (WESTERN_NOTE.code, MIXED_NOTE.code) for note in report.notes):
        names = accounts.table["name"]
        if len(odd := names.filter(pc.match_substring_regex(names, "[^ -~]{4}"))):
            report.warn(
                "garbled_names",
                f"Names such as {quoted(odd[0].as_py())} look garbled. Choose the file's "
                'encoding, such as windows-1251 or gbk, or save it as "CSV UTF-8".',
            )


def _open(paths: Sequence[Path], options: NetworkOptions) -> list[NetworkFile]:
    files = [NetworkFile(path, options) for path in paths]
    if not files:
        raise InputError("No file was given. Choose a file of links or of posts.")
    if len(files) == 1:
        files[0].open_table()
        return files
    for number, file in enumerate(files, 1):
        file.open_table()
        if not (file.holds_posts or file.could_be_posts()):
            raise InputError(
                f"Several files make one network only if they all hold posts, and file {number} "
                "does not. Join the links into one file."
            )
        file.holds_posts = True
    return files


def _directed(links: Links, choice: str, report: Report, scratch: Scratch) -> Links:
    """Turn the links so that each source influences its target."""
    if choice != "auto":
        links = replace(links, direction=choice, reason="", mutual=None)
    if links.direction == "reverse":
        links = replace(links, sources=links.targets, targets=links.sources)

    if not len(links.sources):
        return links
    first, second = map(quoted, links.accounts.shown(_example(links)))
    way = {"forward": "forward", "reverse": "in reverse", "both": "both ways"}[links.direction]
    example = f"{first} influences {second}"
    if links.direction == "both":
        example = f"{first} and {second} influence each other"
    reason = f", as {links.reason}" if links.reason else ""
    note = f"Links were read {way}{reason}: {example}."
    if choice == "auto" and not links.reason and links.timing:
        note += (
            " The file does not say which account reacted. If it is the first, as when a row means "
            '"follows" or "reposts", choose the direction "reverse".'
        )
    elif choice == "auto" and not links.reason:
        note += ' If a row means "follows" or "reposts", choose the direction "reverse".'
    is_guess = choice == "auto" and not links.reason
    report.note("direction", note, direction=links.direction, guessed=is_guess)

    if (mutual := links.mutual) is None:
        return links
    count = sum(int(np.count_nonzero(mutual[part])) for part in slices(mutual))
    report.note(
        "undirected_rows",
        f"Read {counted(count, 'row')} marked as undirected both ways.",
        rows=count,
    )

    def extended(column: Column, mirror: Column) -> Column:
        spool = Spool(column.dtype, scratch)
        for part in slices(column):
            spool.append(column[part])
        for part in slices(mutual):
            spool.append(mirror[part][mutual[part]])
        return spool.column()

    if timing := links.timing:
        kinds = None if timing.kinds is None else extended(timing.kinds, timing.kinds)
        timing = replace(timing, times=extended(timing.times, timing.times), kinds=kinds)
    return replace(
        links,
        timing=timing,
        sources=extended(links.sources, links.targets),
        targets=extended(links.targets, links.sources),
        values=None if links.values is None else extended(links.values, links.values),
        lines=None if links.lines is None else extended(links.lines, links.lines),
    )


def _example(links: Links) -> list[int]:
    """The first row that links two accounts, if any does."""
    for part in slices(links.sources):
        sources, targets = links.sources[part], links.targets[part]
        if (differ := sources != targets).any():
            return [sources[differ.argmax()], targets[differ.argmax()]]
    return [links.sources[:1][0]] * 2
