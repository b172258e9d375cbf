"""Reads a network file: picks its reader, applies the direction, and says what was done."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from engine.building import ConflictingProbabilities, network_from_links
from engine.errors import InputError
from engine.network import Network
from engine.progress import Progress, silent
from engine.readers.edge_columns import EDGE_TABLE
from engine.readers.edges import read_edge_table
from engine.readers.links import Links
from engine.readers.options import NetworkOptions
from engine.readers.report import Report
from engine.readers.table import Table
from engine.readers.wording import counted, quoted


@dataclass(frozen=True)
class NetworkReading:
    network: Network
    direction: str
    """The one applied: forward, reverse or both."""
    notes: list[str]


def read_network(
    path: Path,
    options: NetworkOptions = NetworkOptions(),
    progress: Progress = silent,
) -> NetworkReading:
    """Read a network, or raise an `InputError` that names the cause and the mend."""
    progress("Reading links", 0)
    report = Report(options.skip_bad_rows)
    table = Table.open(path, EDGE_TABLE, options.encoding, options.sheet, options.separator, options.header)
    links = read_edge_table(table, options.values, report, progress)
    progress("Building the network", None)
    links = _directed(links, options.direction, report)
    network = _build(links, options.values)
    _report_merges(links, network, report)
    return NetworkReading(network, links.direction, report.notes)


def _directed(links: Links, choice: str, report: Report) -> Links:
    """Turn the links so that each source influences its target."""
    if choice != "auto":
        links = replace(links, direction=choice, reason="", mutual=None)
    if links.direction == "reverse":
        links = replace(links, sources=links.targets, targets=links.sources)

    row = int((links.sources != links.targets).argmax())
    first, second = map(quoted, links.accounts.names([links.sources[row], links.targets[row]]))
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
    try:
        return network_from_links(
            links.accounts,
            links.sources,
            links.targets,
            strengths=links.values if meaning == "strength" else None,
            probabilities=links.values if meaning == "probability" else None,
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


def _report_merges(links: Links, network: Network, report: Report) -> None:
    if loops := int(np.count_nonzero(links.sources == links.targets)):
        report.note(f"Dropped {counted(loops, 'link')} from an account to itself.")
    distinct = network.link_count // (2 if links.direction == "both" else 1)
    if repeats := len(links.sources) - loops - distinct:
        report.note(f"Merged {counted(repeats, 'repeated row')} into the same links.")
