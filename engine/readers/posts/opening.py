"""Picks the reader for a file of posts by its content."""

from contextlib import suppress
from pathlib import Path

from engine.readers.formats.refusals import refuse_by_start
from engine.readers.options import FIRST_EDITION
from engine.readers.posts.files import PostFile, PostsOptions, TableFile
from engine.readers.posts.json_file import JsonFile, NestedTable, has_nested_comments
from engine.readers.posts.json_records import is_json
from engine.readers.tables.source import Source
from engine.utils.errors import InputError


def open_posts(path: Path, options: PostsOptions) -> PostFile:
    source = Source(path, options.encoding)
    if not source.workbook:
        refuse_unusable(source, options.edition)
        if is_json(source.start()):
            return JsonFile(path, options)
    file = TableFile(path, options)
    if options.edition != FIRST_EDITION and has_nested_comments(file.sample):
        with suppress(InputError):  # Its rows may still be posts, by their values.
            return NestedTable(path, options)
    return file


def refuse_unusable(source: Source, edition: int) -> None:
    if edition != FIRST_EDITION:
        refuse_by_start(source.start())
