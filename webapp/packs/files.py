"""A pack as a file to send."""

from django.http import HttpResponse

from webapp.downloads import attachment
from webapp.packs.pack import Pack

FORMATS = {"deck": "pptx", "workbook": "xlsx"}


def download(pack: Pack, format: str) -> HttpResponse:
    # python-pptx takes a while to import, which every command and worker would pay for.
    from webapp.packs.deck import as_pptx
    from webapp.packs.workbook import as_xlsx

    content = as_pptx(pack) if format == "deck" else as_xlsx(pack)
    return attachment(content, f"{pack.stem}-{format}", FORMATS[format])
