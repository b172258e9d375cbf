"""Errors, notes, progress and wording. It loads quickly."""

from engine.utils.arrays import Counts, Flags, Floats, Ids
from engine.utils.currencies import CURRENCIES, currency_in, currency_sign
from engine.utils.errors import Cancelled, InputError
from engine.utils.memory import describe_size, parse_size
from engine.utils.notes import Level, Note, dump_notes, load_notes, warnings_in
from engine.utils.progress import Progress, silent
from engine.utils.uncoded_notes import recognise
from engine.utils.wording import counted, examples, listed, quoted

__all__ = [
    "CURRENCIES",
    "Cancelled",
    "Counts",
    "Flags",
    "Floats",
    "Ids",
    "InputError",
    "Level",
    "Note",
    "Progress",
    "counted",
    "currency_in",
    "currency_sign",
    "describe_size",
    "dump_notes",
    "examples",
    "listed",
    "load_notes",
    "parse_size",
    "quoted",
    "recognise",
    "silent",
    "warnings_in",
]
