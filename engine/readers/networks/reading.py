"""Reads a network file: picks its reader, applies the direction, and says what was done."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from engine.building import ConflictingProbabilities, network_from_links
from engine.errors import InputError
from engine.network import Network
from engine.progress import Progress, silent
from engine.readers.accounts.attributes import AccountsFile, with_accounts_file
from engine.readers.links import Links
from engine.readers.networks.edges import read_links
from engine.readers.networks.files import NetworkFile, links_of_posts
from engine.readers.networks.nodexl import BORROWED, SAME_POST
from engine.readers.networks.reversal import reversal_warning
from engine.readers.options import AUTOMATIC, NetworkOptions
from engine.readers.report import Report, Skipped
from engine.readers.tables.decoding import MIXED_NOTE, WESTERN_NOTE
from engine.readers.wording import counted, quoted

_FEW_ROWS = 5


@dataclass(frozen=True)
class NetworkReading:
    network: Network
    direction: str
    """The one applied: forward, reverse or both."""
    notes: list[str]
    warnings: list[str]
    """The notes that the user should not miss."""
    format: str
    """As in a preview, or "Posts"."""
    rows_read: int
    """The rows that gave a link or were skipped. In posts, each reaction is a row."""
    rows_merged: int
    """Those that repeat a link."""
    rows_skipped: int
    self_links: int
    skipped: list[Skipped]


def read_network(
    path: Path | Sequence[Path],
    options: NetworkOptions = AUTOMATIC,
    progress: Progress = silent,
    accounts: Path | AccountsFile | None = None,
) -> NetworkReading:
    """Read a network, or raise an `InputError` that names the cause and the mend.

    Several files make one network if they all hold posts. `accounts` is a table that describes
    the network's accounts, and adds none.
    """
    progress("Reading links", 0)
    report = Report(options.skip_bad_rows)
    files = _open([path] if isinstance(path, str | PathLike) else path, options)
    if (file := files[0]).holds_posts:
        links = links_of_posts(files, report, progress)
    else:
        links = read_links(file.edges(report, progress), file.source, options, report, progress)
    progress("Building the network", None)
    described = file.with_own_accounts_sheet(links.accounts, report)
    if accounts is not None:
        table = accounts if isinstance(accounts, AccountsFile) else AccountsFile(accounts)
        described = with_accounts_file(described, table, report)
    rows = len(links.sources)
    loops = int(np.count_nonzero(links.sources == links.targets))
    links = _directed(replace(links, accounts=described), options.direction, report)
    network = _build(links, options.values)

    if loops:
        report.note(f"Dropped {counted(loops, 'link')} from an account to itself.")
    merged = rows - loops - network.link_count // (2 if links.direction == "both" else 1)
    if merged := merged if links.mutual is None else _repeats(links, rows):
        report.note(f"Merged {counted(merged, 'repeated row')} into the same links.")
    skipped = sum(each.count for each in report.skipped)
    ins, outs = network.in_degrees(), network.out_degrees()
    _warn_if_garbled(network, report)
    if not network.link_count:
        report.warn("No account is linked to another, so each reaches only itself.")
    if not file.holds_posts:
        report.warn(*reversal_warning(network.accounts, ins, outs, links.direction))
        usual = sum(each.count for each in report.skipped if each.reason in (BORROWED, SAME_POST))
        if skipped - usual > max(rows / 10, _FEW_ROWS):
            report.warn(f"{skipped:,} of the {rows + skipped:,} rows were skipped.")
    return NetworkReading(
        network,
        links.direction,
        report.notes,
        report.warnings,
        format="Posts" if file.holds_posts else file.format or "",
        rows_read=rows + skipped,
        rows_merged=merged,
        rows_skipped=skipped,
        self_links=loops,
        skipped=report.skipped,
    )


def _warn_if_garbled(network: Network, report: Report) -> None:
    """Western names have an accent here and there. A run of them is another script, misread."""
    if {WESTERN_NOTE, MIXED_NOTE} & set(report.notes):
        names = network.accounts.table["name"]
        if len(odd := names.filter(pc.match_substring_regex(names, "[^ -~]{4}"))):
            report.warn(
                f"Names such as {quoted(odd[0].as_py())} look garbled. Choose the file's "
                'encoding, such as windows-1251 or gbk, or save it as "CSV UTF-8".'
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


def _directed(links: Links, choice: str, report: Report) -> Links:
    """Turn the links so that each source influences its target."""
    if choice != "auto":
        links = replace(links, direction=choice, reason="", mutual=None)
    if links.direction == "reverse":
        links = replace(links, sources=links.targets, targets=links.sources)

    if not len(links.sources):
        return links
    row = int((links.sources != links.targets).argmax())
    first, second = map(quoted, links.accounts.shown([links.sources[row], links.targets[row]]))
    way = {"forward": "forward", "reverse": "in reverse", "both": "both ways"}[links.direction]
    example = f"{first} influences {second}"
    if links.direction == "both":
        example = f"{first} and {second} influence each other"
    note = f"Links were read {way}{f', as {links.reason}' * bool(links.reason)}: {example}."
    if choice == "auto" and not links.reason:
        note += ' If a row means "follows" or "reposts", choose the direction "reverse".'
    report.note(note)

    if (mutual := links.mutual) is None:
        return links
    report.note(f"Read {counted(int(mutual.sum()), 'row')} marked as undirected both ways.")
    rows = np.concatenate([np.arange(len(mutual)), np.flatnonzero(mutual)])
    return replace(
        links,
        sources=np.concatenate([links.sources, links.targets[mutual]]),
        targets=np.concatenate([links.targets, links.sources[mutual]]),
        values=None if links.values is None else links.values[rows],
        lines=None if links.lines is None else links.lines[rows],
    )


def _build(links: Links, meaning: str) -> Network:
    strengths = links.values if meaning == "strength" else None
    if meaning == "learned":
        strengths = np.ones(len(links.sources))
        if links.direction == "both":
            raise InputError(
                'Learned probabilities go one way. Choose the direction "auto", or another rule.',
                field="direction",
            )
    try:
        return network_from_links(
            links.accounts,
            links.sources,
            links.targets,
            strengths=strengths,
            probabilities=links.values if meaning in ("probability", "learned") else None,
            both_ways=links.direction == "both",
        )
    except ConflictingProbabilities as conflict:
        if links.lines is None or links.values is None:
            raise
        same = (links.sources == conflict.source) & (links.targets == conflict.target)
        if links.direction == "both":
            same |= (links.sources == conflict.target) & (links.targets == conflict.source)
        lines, values = links.lines[same], links.values[same]
        other = np.abs(values - values[0]).argmax()
        source, target = map(quoted, links.accounts.names([conflict.source, conflict.target]))
        raise InputError(
            f"Lines {lines[0]} and {lines[other]} give the link from {source} to {target} the "
            f"probabilities {values[0]:.10g} and {values[other]:.10g}, but repeated rows must "
            'agree. Keep one of them, or choose "strength" to add them up.',
            field="probabilities",
        ) from None


def _repeats(links: Links, rows: int) -> int:
    """How many of the file's rows repeat another, where some rows go both ways."""
    assert links.mutual is not None
    ends = np.stack([links.sources[:rows], links.targets[:rows]]).astype(np.int64)
    ends[:, links.mutual] = np.sort(ends[:, links.mutual], axis=0)
    keys = (ends[0] << 32 | ends[1] << 1 | links.mutual)[ends[0] != ends[1]]
    return len(keys) - len(np.unique(keys))
