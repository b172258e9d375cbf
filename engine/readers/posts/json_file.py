"""Posts in JSON, or in a table that holds their comments as JSON does."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.readers.formats.conventions import DECLARED, Conventions
from engine.readers.formats.titles import ROLES, ranked
from engine.readers.options import EDITION
from engine.readers.posts.cells import PARTS
from engine.readers.posts.columns import find_post_columns
from engine.readers.posts.files import Cells, PostFile, PostsOptions, TableFile, first_filled
from engine.readers.posts.json_records import Record, records
from engine.readers.posts.objects import (
    CONTEXT,
    REPLIES,
    Flat,
    Flattener,
    Includes,
    Nested,
    conventions_of,
    list_in,
    unflattened,
    whole,
)
from engine.readers.posts.sample import Columns, Sample
from engine.readers.posts.thread_columns import PARENT_ROLES
from engine.readers.report import Report
from engine.readers.tables.source import Source
from engine.readers.tables.splitting import Rows
from engine.utils.errors import InputError

_SAMPLE_POSTS = 300
_MOST_SAMPLED_RECORDS = 20_000
_MOST_SAMPLED_PATHS = 400
_BATCH_POSTS = 4000
_BATCH_LETTERS = 2 << 20
# UTF-8 that was escaped byte by byte, as in Meta's downloads.
_BYTE_WISE = r"[\xc2-\xf4][\x80-\xbf]"
_DAMAGED = "is not complete JSON. The export may have been cut short: make it again."


class JsonFile(PostFile):
    format = "JSON"

    def __init__(self, path: Path, options: PostsOptions) -> None:
        super().__init__(self._open(path, options), options)
        self._known = conventions_of(
            (each.value for each in islice(self._top(), 20)), options.edition
        )
        flattener = Flattener(self._known, lambda _: True, options.text_column)
        posts: list[Flat] = []
        self._is_reply: list[bool] = []
        damaged = None
        for record in islice(self._records(), _MOST_SAMPLED_RECORDS):
            damaged = damaged or (record if record.damaged else None)
            found = flattener.posts(record.value, record.line, {})
            for post, parent in islice(found, _SAMPLE_POSTS - len(posts)):
                posts.append(post)
                self._is_reply.append(bool(parent))
            if len(posts) == _SAMPLE_POSTS:
                break
        if not posts:
            raise InputError(
                f"Line {damaged.line} {_DAMAGED}"
                if damaged
                else "The file is JSON, but no posts were found in it. Each post needs an author "
                'and a text, as in {"author": "ana", "text": "Hello"}.'
            )
        paths = list(dict.fromkeys(path for post in posts for path in post))
        paths = sorted(paths, key=lambda path: not self._is_wanted(path))[:_MOST_SAMPLED_PATHS]
        rows = [[whole(post.get(path, "")).strip() for path in paths] for post in posts]
        self.sample = Sample(paths, rows, len(paths))

    def _open(self, path: Path, options: PostsOptions) -> Source:
        return Source(path, options.encoding)

    def again(self) -> PostFile:
        return type(self)(self.source.path, self.options)

    def _find_columns(self) -> Columns:
        """Posts and the comments inside them may each have fields of their own."""
        found: Columns = {}
        problem = None
        for level in sorted(set(self._is_reply), reverse=True):
            rows = [
                r for r, own in zip(self.sample.rows, self._is_reply, strict=True) if own == level
            ]
            sample, chosen = replace(self.sample, rows=rows), self.options.chosen
            if len(rows) < len(self._is_reply):
                header = [
                    name if sample.values(c) or not self.sample.values(c) else ""
                    for c, name in enumerate(sample.header)
                ]
                sample = replace(sample, header=header)
                chosen = {role: name for role, name in chosen.items() if sample.has(name)}
            try:
                columns = find_post_columns(sample, self._known, chosen, by_content=False)
            except InputError as error:
                problem = error
                continue
            for role, own in columns.items():
                found[role] = list(dict.fromkeys([*found.get(role, []), *own]))
        if problem and not found:
            advice = problem.field == "author_column" and self._known.export.no_author
            raise InputError(advice or str(problem), field=problem.field)
        return found

    def batches(self, report: Report) -> Iterator[Cells]:
        used = {self.sample.header[c] for columns in self.columns.values() for c in columns}
        flattener = Flattener(
            self._known,
            lambda path: path in used or self._is_wanted(path),
            self.options.text_column,
        )
        places: list[tuple[int, str]] = []
        posts: list[Nested] = []
        letters = 0
        for record in self._records():
            found, owner = False, flattener.owner
            for post in flattener.posts(record.value, record.line, {}):
                found = True
                places.append((record.line, record.start))
                posts.append(post)
                letters += sum(map(len, post[0].values()))
                if len(posts) == _BATCH_POSTS or letters > _BATCH_LETTERS:
                    yield self._cells(places, posts)
                    places, posts, letters = [], [], 0
            if not found and owner is flattener.owner and not self.source.stopped_early:
                _report_no_post(record, report)
        if posts:
            yield self._cells(places, posts)
        report.add(*self.source.notes)

    def _top(self) -> Iterator[Record]:
        return records(self.source.chunks())

    def _records(self) -> Iterator[Record]:
        for record in self._top():
            if record.within == ("data",) and "author_id" in record.value:
                yield replace(record, value=self._includes.joined(record.value))
            elif not any(map(CONTEXT.fullmatch, record.within)):
                yield record

    @cached_property
    def _includes(self) -> Includes:
        """Those of a page that is too large to hold. They may come last, so they take a pass."""
        includes = Includes(self._known)
        for record in records(Source(self.source.path, self.options.encoding).chunks()):
            if record.within == ("includes",):
                includes.add(record.value)
            elif len(record.within) == 2 and record.within[0] == "includes":
                includes.add({record.within[1]: [record.value]})
        return includes

    def _is_wanted(self, path: str) -> bool:
        return bool(self._known.roles_of(path)) or path in self.options.chosen.values()

    @cached_property
    def _paths(self) -> dict[str, list[str]]:
        """For each role its chosen fields, and those that posts of another shape have instead."""
        header, paths = self.sample.header, {}
        for role in ROLES:
            chosen = self.columns.get(role, [])
            shaped = [row for row in self.sample.rows if any(row[column] for column in chosen)]
            others = [path for c, path in enumerate(header) if not any(row[c] for row in shaped)]
            paths[role] = [header[column] for column in chosen]
            paths[role] += self._stand_ins(role, others if chosen else [])
        return paths

    def _stand_ins(self, role: str, paths: Iterable[str]) -> list[str]:
        chosen, declared = self.options.chosen, self._known.export.roles
        if role in chosen or role == "clock" or (role in PARENT_ROLES and "reacts_to" in chosen):
            return []
        vague = {"text": 3 if self._known.is_first else 4, "author": 3}.get(role, 9)
        # Only values can confirm some guesses, and a declaration needs none.
        if role in declared or role in ("title", "thread_id", "thread_author"):
            vague = DECLARED + 1
        ranks = {path: self._known.roles_of(path).get(role, 9) for path in paths}
        return sorted((path for path in ranks if ranks[path] < vague), key=ranks.__getitem__)

    def _cells(self, places: list[tuple[int, str]], nested: list[Nested]) -> Cells:
        posts, parents = zip(*nested, strict=True)
        # Fields that are rare may not be in the sample.
        new = sorted(set().union(*posts).difference(self.sample.header))
        by_role = {}
        for role in ROLES:
            paths = self._paths[role] + self._stand_ins(role, new)
            if role.endswith(("text", "_id")):
                paths.sort(key=lambda path: self._known.roles_of(path).get(role, 9))
            if paths:
                by_role[role] = self._column(role, paths, posts)
        above = sorted(set().union(*parents))
        for role in PARTS if above and "reacts_to" not in self.options.chosen else ():
            # What holds the comments may be no post itself, and yet name their post.
            others = [above[c] for c in ranked(above, f"thread_{role}", EDITION)]
            if paths := self._paths[role] + self._stand_ins(role, above) + others:
                by_role[f"nest_{role}"] = self._column(f"nest_{role}", paths, parents)
        return Cells(_rows(places), by_role)

    def _column(self, role: str, paths: list[str], posts: Sequence[Flat]) -> pa.Array:
        columns = [_strings([post.get(path, "") for post in posts]) for path in paths]
        cells = first_filled(role, columns, self._known)
        if self._known.is_first or not role.endswith(("text", "title", "author")):
            return cells
        odd = pc.match_substring_regex(cells, _BYTE_WISE)
        mended = [_from_bytes(text) for text in cells.filter(odd).to_pylist()]
        return pc.replace_with_mask(cells, odd, pa.array(mended, cells.type)) if mended else cells


class NestedTable(JsonFile):
    """JSON that was saved as a table, with each post's comments in columns of its row."""

    format = "table"

    def _open(self, path: Path, options: PostsOptions) -> Source:
        self._table, self._report = TableFile(path, options).table, Report(skip_bad_rows=True)
        return self._table.source

    def batches(self, report: Report) -> Iterator[Cells]:
        self._report = report
        return super().batches(report)

    def _top(self) -> Iterator[Record]:
        header = list(map(_as_path, self._table.layout.header))
        for rows in self._table.batches(self._report):
            for row in range(len(rows)):
                cells = [
                    list_in(cell, self._known) or cell if cell.startswith("[{") else cell
                    for cell in rows.row(row)
                ]
                value = unflattened(zip(header, cells, strict=False))
                yield Record(int(rows.lines[row]), rows.written(row)[:80], value)


def has_nested_comments(sample: Sample) -> bool:
    """Whether a table has comments with authors, as `comments/0/author` or as a list in a cell."""
    for column, name in enumerate(sample.header):
        top, _, field = _as_path(name).replace("/1/", "/0/").partition("/0/")
        if REPLIES.fullmatch(top):
            lists = (list_in(cell, Conventions(EDITION)) for cell in sample.values(column)[:20])
            fields = [
                key for each in lists if each and isinstance(each[0], dict) for key in each[0]
            ]
            if ranked([field, *fields], "author", EDITION):
                return True
    return False


def _as_path(name: str) -> str:
    """`Reply_1_Text` and `comments[0].text` are other ways to write `replies/1/text`."""
    return re.sub(r"(?i)^(?:\w*comments?|repl(?:y|ies))[\W_]+(\d+)[\W_]+", r"replies/\1/", name)


def _from_bytes(text: str) -> str:
    try:
        return text.encode("latin-1").decode()
    except UnicodeError:
        return text


def _report_no_post(record: Record, report: Report) -> None:
    row, mask = _rows([(record.line, record.start)]), np.ones(1, bool)
    if record.damaged:
        report.reject(row, mask, "of damaged JSON", lambda _: _DAMAGED)
    else:
        report.skip(row, mask, "without a post")


def _rows(places: list[tuple[int, str]]) -> Rows:
    """Rows with no cells, for the report to take line numbers and quotations from."""
    starts = [_one_line(start) for _, start in places]
    positions = np.cumsum([0, *map(len, starts[:-1])], dtype=np.int32)
    none = np.zeros(len(places), np.int32)
    lines = np.array([line for line, _ in places], np.int64)
    return Rows(
        b"".join(starts), _strings([""]), none, none, none, lines, positions, none.astype(np.uint8)
    )


def _one_line(start: str) -> bytes:
    """The lines of an indented record are joined, but the next record is left out."""
    if "\n" in start:
        start = re.sub(r"\n\s+", " ", start).partition("\n")[0]
    return f"{start}\n".encode()


def _strings(values: list[str]) -> pa.Array:
    try:
        array = pa.array(values, pa.large_string())
    except UnicodeEncodeError:
        array = pa.array(map(whole, values), pa.large_string())
    return pc.ascii_trim_whitespace(array)
