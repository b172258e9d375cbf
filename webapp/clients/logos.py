"""A logo is decoded and written anew, so that only its pixels are kept."""

from io import BytesIO

from PIL import Image, ImageOps

from engine.facade.basics import InputError

MOST_BYTES = 5 * 2**20
MOST_PIXELS = 25_000_000
BOX = (600, 300)
"""Enough for a logo two inches wide on a slide or in print."""


def clean_logo(content: bytes) -> bytes:
    """A PNG or JPEG file, upright and shrunk to fit `BOX`."""
    if len(content) > MOST_BYTES:
        raise _refusal(f"The logo is larger than {MOST_BYTES // 2**20} MB. Save a smaller copy.")
    too_large = _refusal(
        f"The logo has more than {MOST_PIXELS // 10**6} million pixels. Save a smaller copy."
    )
    try:
        with Image.open(BytesIO(content), formats=["PNG", "JPEG"]) as image:
            if image.width * image.height > MOST_PIXELS:
                raise too_large
            return _written_anew(image)
    except Image.DecompressionBombError:
        raise too_large from None
    except InputError:
        raise
    except (OSError, ValueError, SyntaxError):  # Pillow's ways to say that a file is damaged
        raise _refusal(
            "The logo is not a PNG or JPEG picture, or it is damaged. Save it as a PNG file. "
            'In PowerPoint, right-click the logo and choose "Save as Picture".'
        ) from None


def _written_anew(image: Image.Image) -> bytes:
    kind = "PNG" if image.format == "PNG" else "JPEG"
    upright = ImageOps.exif_transpose(image)
    if upright.mode.startswith("I"):  # 16 bits of grey, which `convert` would clip to white
        upright = upright.point(lambda grey: grey / 256)
    pixels = upright.convert("RGBA" if kind == "PNG" else "RGB")
    pixels.thumbnail(BOX)
    pixels.info.clear()
    written = BytesIO()
    pixels.save(written, kind, quality=92)
    return written.getvalue()


def _refusal(message: str) -> InputError:
    return InputError(message, field="logo")
