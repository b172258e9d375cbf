"""Takes the rows of a log that are of the chosen kinds and dates, and keeps their times."""

from collections import Counter

import numpy as np
import pyarrow as pa

from engine.network.spill import Scratch, Spool
from engine.readers.kinds import OTHER, REACTIONS, check_chosen, kind_of, kinds_in_words
from engine.readers.links import Timing
from engine.readers.networks.log_columns import Log
from engine.readers.networks.log_times import Untimed
from engine.readers.options import NetworkOptions
from engine.readers.period import NO_TIME, nothing_in_period
from engine.readers.report import Report
from engine.readers.tables.layout import Layout
from engine.readers.tables.splitting import Mask, Rows
from engine.utils.arrays import Bytes, Counts
from engine.utils.errors import InputError
from engine.utils.wording import counted, listed

_MOST_KINDS = 255


class LogRows:
    """For each batch call `choose`, and then `keep` with those of its rows that gave a link."""

    def __init__(
        self, log: Log, options: NetworkOptions, report: Report, scratch: Scratch | None = None
    ) -> None:
        self._log, self._report = log, report
        self._period, self._chosen = options.period, options.chosen_kinds
        self._times, self._kinds = Spool(np.int64, scratch), Spool(np.uint8, scratch)
        self._numbers: dict[str, int] = {}
        self._batch: tuple[Counts | None, Bytes | None] = None, None
        self._ends: list[int] = []
        self._other_kinds = self._other_dates = 0
        self._found: Counter[str] = Counter()
        if self._period.is_limited and not log.times:
            raise nothing_in_period("row", NO_TIME, NO_TIME)
        if self._chosen and log.columns.kind is None:
            problem = "Kinds of reaction were chosen, but the file has no column of kinds"
            if set(self._chosen) - set(REACTIONS):
                raise InputError(f"{problem}. Choose that column.", field="kind_column")
            report.warn("no_kind_column", f"{problem}, so every row was used.")
            self._chosen = None

    @property
    def kinds_found(self) -> dict[str, int]:
        """The rows of each kind so far, chosen or not, the commonest kind first."""
        return dict(self._found.most_common())

    def choose(self, rows: Rows) -> Rows:
        columns, times, kinds = self._log.columns, None, None
        if columns.kind is not None:
            kinds = self._number(rows.column(columns.kind))
            if self._chosen:
                wanted = np.array([kind in self._chosen for kind in self._numbers], bool)[kinds]
                self._other_kinds += int(np.count_nonzero(~wanted))
                rows, kinds = rows.where(wanted), kinds[wanted]
        if self._log.times and len(rows):
            written = columns.written_times(rows)
            untimed: Untimed = "skipped" if self._period.is_limited else "link only"
            times = self._log.times.read(rows, written, self._report, untimed)
            if len(known := times[times != NO_TIME]):
                self._ends += [int(known.min()), int(known.max())]
            wanted = self._period.holds(times)
            self._other_dates += int(np.count_nonzero(~wanted & (times != NO_TIME)))
            rows, times = rows.where(wanted), times[wanted]
            kinds = None if kinds is None else kinds[wanted]
        self._batch = times, kinds
        return rows

    def keep(self, which: Mask) -> None:
        times, kinds = self._batch
        if times is not None:
            self._times.append(times[which])
            if kinds is not None:
                self._kinds.append(kinds[which])

    def check(self, layout: Layout, is_whole_file: bool) -> None:
        """Say what was read and left out, or why nothing is left."""
        columns, report = self._log.columns, self._report
        report.add(*self._log.notes)
        if self._log.times or self._chosen:
            roles = {"times": columns.time, "times of day": columns.clock, "kinds": columns.kind}
            taken = [f"{r} from {layout.describe(c)}" for r, c in roles.items() if c is not None]
            report.note("log_columns", f"Took {listed(taken)}.")
            if self._found and is_whole_file:
                check_chosen(self._chosen or (), self.kinds_found, report)
                report.note(
                    "kinds_found",
                    f"The file has {kinds_in_words(self.kinds_found)}.",
                    kinds=dict(self.kinds_found),
                )
        if self._other_kinds:
            report.note(
                "other_kinds",
                f"Left out {counted(self._other_kinds, 'row')} of kinds not chosen.",
                rows=self._other_kinds,
            )
        if self._other_dates:
            report.note(
                "other_dates",
                f"Left out {counted(self._other_dates, 'row')} outside the chosen dates.",
                rows=self._other_dates,
            )
        if self._period.is_limited and is_whole_file and not len(self._times):
            ends = self._ends or [NO_TIME]
            raise nothing_in_period("row", min(ends), max(ends))
        if self._log.times and is_whole_file and not self._ends:
            report.warn(
                "no_readable_times", "None of the times could be read, so the links have no times."
            )

    def timing(self) -> Timing | None:
        """None unless some row has a time."""
        if not self._ends:
            return None
        kinds = None if self._log.columns.kind is None else self._kinds.column()
        return Timing(self._times.column(), kinds, tuple(self._numbers))

    def _number(self, cells: pa.Array) -> Bytes:
        distinct = cells.dictionary_encode()
        numbers = []
        for kind in map(kind_of, distinct.dictionary.to_pylist()):
            is_new = kind not in self._numbers and kind not in (self._chosen or ())
            if is_new and len(self._numbers) >= _MOST_KINDS - len(self._chosen or ()):
                self._report.note(
                    "many_kinds", f'There are very many kinds, so the later ones are "{OTHER}".'
                )
                kind = OTHER
            numbers.append(self._numbers.setdefault(kind, len(self._numbers)))
        kinds = np.array(numbers, np.uint8)[np.asarray(distinct.indices)]
        self._found.update(dict(zip(self._numbers, np.bincount(kinds).tolist(), strict=False)))
        return kinds
