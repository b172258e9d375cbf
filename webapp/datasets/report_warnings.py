"""Warnings in a version's report, which has them under `warnings` and again under `notes`."""

from collections.abc import Sequence
from typing import Any

from engine.facade.basics import Note, dump_notes, load_notes


def with_warnings(report: dict[str, Any], warnings: Sequence[Note]) -> dict[str, Any]:
    """A copy of `report` in which `warnings` come first, unless it has them already."""
    for key in ("warnings", "notes"):
        old = load_notes(report, key)
        report = report | dump_notes([*(each for each in warnings if each not in old), *old], key)
    return report
