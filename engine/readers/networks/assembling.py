"""From a file's rows to its network: in memory if they are few, and on disk if not."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from engine.network.build import ConflictingProbabilities, network_from_links
from engine.network.build_on_disk import Batch, Recipe, write_network
from engine.network.external_sort import Block, Runs
from engine.network.graph import Network
from engine.network.spill import Scratch, require_memory, slices
from engine.network.storage import map_network, write_whole
from engine.readers.links import Links
from engine.utils.errors import InputError
from engine.utils.progress import Progress
from engine.utils.wording import quoted

_LINK_BYTES = 24
_ACCOUNT_BYTES = 32


@dataclass(frozen=True)
class Assembly:
    meaning: str
    """That of the rows' values, as in `NetworkOptions`."""
    any_rule: bool
    store: IO[bytes] | None
    scratch: Scratch
    progress: Progress

    def network(self, links: Links) -> Network:
        if self.meaning == "learned" and links.direction == "both":
            raise InputError(
                'Learned probabilities go one way. Choose the direction "auto", or another rule.',
                field="direction",
            )
        count_repeats = self.any_rule or self.meaning == "strength"
        values = None if links.values is None else self.meaning
        recipe = Recipe(values, links.direction == "both", count_repeats)
        # Learning has held far more than its links in memory.
        fits = len(links.sources) <= self.scratch.rows or self.meaning == "learned"
        is_held = isinstance(links.sources, np.ndarray)
        try:
            return (self._in_memory if fits and is_held else self._on_disk)(links, recipe)
        except ConflictingProbabilities as conflict:
            raise _with_lines(conflict, links) from None

    def _in_memory(self, links: Links, recipe: Recipe) -> Network:
        rows = len(links.sources) * (1 + recipe.both_ways)
        require_memory(_LINK_BYTES * rows + _ACCOUNT_BYTES * len(links.accounts))
        values = None if links.values is None else links.values[:]
        strengths = values if self.meaning == "strength" else None
        network = network_from_links(
            links.accounts,
            links.sources[:],
            links.targets[:],
            strengths=np.ones(len(links.sources)) if self.meaning == "learned" else strengths,
            probabilities=values if self.meaning in ("probability", "learned") else None,
            both_ways=recipe.both_ways,
            count_repeats=recipe.count_repeats,
        )
        if self.store:
            self.progress("Storing the network", None)
            write_whole(network, self.store)
        return network

    def _on_disk(self, links: Links, recipe: Recipe) -> Network:
        def batches() -> Iterator[Batch]:
            for part in slices(links.sources):
                self.progress("Sorting the links", part.start / len(links.sources))
                values = None if links.values is None else links.values[part]
                yield links.sources[part], links.targets[part], values

        file = self.store or self.scratch.file()
        write_network(links.accounts, batches(), recipe, file, self.scratch, self.progress)
        return map_network(file)


def _with_lines(conflict: ConflictingProbabilities, links: Links) -> InputError:
    """Say which rows disagree: the link's first, and the one that is furthest from it."""
    if links.lines is None or links.values is None:
        return conflict
    found: list[tuple[int, float, int, int]] = []
    for part in slices(links.sources):
        sources, targets = links.sources[part], links.targets[part]
        same = (sources == conflict.source) & (targets == conflict.target)
        if links.direction == "both":
            same |= (sources == conflict.target) & (targets == conflict.source)
        if same.any():
            columns = links.lines[part], links.values[part], sources, targets
            rows = list(zip(*(column[same].tolist() for column in columns), strict=True))
            first = (found or rows)[0]
            found = [first, max(found + rows, key=lambda row: abs(row[1] - first[1]))]
    (line, value, *ends), (other_line, other, *_) = found
    source, target = map(quoted, links.accounts.names(ends))
    return InputError(
        f"Lines {line} and {other_line} give the link from {source} to {target} the "
        f"probabilities {value:.10g} and {other:.10g}, but repeated rows must "
        'agree. Keep one of them, or choose "strength" to add them up.',
        field="probabilities",
    )


def repeats_among_mixed(links: Links, scratch: Scratch) -> int:
    """How many of the file's rows repeat another, where some rows go both ways."""

    def blocks() -> Iterator[Block]:
        assert links.mutual is not None
        for part in slices(links.mutual):
            mutual = links.mutual[part]
            ends = np.stack([links.sources[part], links.targets[part]]).astype(np.int64)
            ends[:, mutual] = np.sort(ends[:, mutual], axis=0)
            yield Block((ends[0] << 32 | ends[1] << 1 | mutual)[ends[0] != ends[1]], np.empty(0))

    repeats, last = 0, -1
    for keys, _ in Runs(blocks(), scratch).merged():
        repeats += int(np.count_nonzero(np.diff(keys, prepend=last) == 0))
        last = keys[-1]
    return repeats
