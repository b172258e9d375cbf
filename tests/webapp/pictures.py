"""Files to upload as logos."""

from io import BytesIO

from PIL import Image


def picture(kind="PNG", size=(40, 20), mode="RGB", colour="red", **options):
    written = BytesIO()
    Image.new(mode, size, colour).save(written, kind, **options)
    return written.getvalue()
