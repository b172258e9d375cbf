"""Files that are sent to be saved."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "gexf": "application/gexf+xml",
    "json": "application/json",
}


def stem_of(campaign_name: str) -> str:
    return slugify(campaign_name, allow_unicode=True)[:60] or "campaign"


def attachment(content: bytes, stem: str, extension: str) -> HttpResponse:
    return HttpResponse(
        content,
        content_type=CONTENT_TYPES[extension],
        headers={"Content-Disposition": content_disposition_header(True, f"{stem}.{extension}")},
    )
