"""A finished run as a file. All of it comes from the run itself, so pruning its data loses none."""

import json
from dataclasses import asdict

from django.http import HttpResponse

from engine.facade.basics import InputError, dump_notes
from engine.facade.results import Result
from webapp.campaigns.changes import out_of_date
from webapp.campaigns.models import Run
from webapp.campaigns.snapshot import settings_of
from webapp.downloads import attachment, stem_of
from webapp.results import wording
from webapp.results.exports.gexf import as_gexf
from webapp.results.exports.spreadsheets import as_csv, as_xlsx


def export(run: Run, extension: str, k: int | None = None, ours: bool = False) -> HttpResponse:
    """The first k accounts, or all of them, as a download.

    Where the run scored the analyst's list, `ours` takes the list that it was compared with.
    """
    if extension not in WRITERS:
        choices = ", ".join(WRITERS)
        raise InputError(f"There is no such export. Choose one of {choices}.", field="extension")
    if run.result is None:
        raise InputError("This run has no result to export. Choose a run that has finished.")
    result, stem = run.read_result(), file_stem(run)
    if result.ours:
        result, stem = (result.ours, f"{stem}-our-list") if ours else (result, f"{stem}-your-list")
    size = len(result.seeds)
    k = size if k is None else k
    if not 1 <= k <= size:
        raise InputError(f"k must be from 1 to {size:,}, the length of this list.", field="k")
    stem += f"-first-{k}" if k < size else ""
    return attachment(WRITERS[extension](run, result, k), stem, extension)


def file_stem(run: Run) -> str:
    return stem_of(run.campaign.name)


def _as_json(run: Run, result: Result, k: int) -> bytes:
    """The result stays whole whatever k is, since that is what the settings would give again."""
    chosen = {
        "sentence": wording.headline(run, result, k),
        "caveat": wording.caveat(result),
        "seeds": result.seeds[:k],
        "forecast": result.forecast and result.forecast["curve"][k - 1],
    }
    content = {
        "campaign": run.campaign.name,
        "run": run.pk,
        "created_at": run.created_at.isoformat(),
        "settings": settings_of(run),
        "chosen": asdict(result.curve[k - 1]) | chosen,
        "result": run.result,
        "outcome": run.outcome,
        "out_of_date": dump_notes(out_of_date(run))["coded_notes"],
    }
    return json.dumps(content, ensure_ascii=False).encode()


WRITERS = {"csv": as_csv, "xlsx": as_xlsx, "gexf": as_gexf, "json": _as_json}
