"""Telling what a file is by its content, and turning it into something that prints."""

import warnings
from io import BytesIO

import pi_heif
import pikepdf
from PIL import Image, ImageOps

from qa.core.errors import Invalid, TooLarge
from qa.core.language import _
from qa.files.models import PDF

pi_heif.register_heif_opener()

_PICTURES = ("JPEG", "PNG", "WEBP", "HEIF")
_PRINT_PIXELS = 1600
MOST_MEGAPIXELS, MOST_PAGES = 120, 1000
Image.MAX_IMAGE_PIXELS = MOST_MEGAPIXELS * 10**6


def media_type_of(content: bytes) -> str:
    """Only what a dossier can print is taken. Reading it all now means that printing cannot fail later."""
    try:
        if content.lstrip()[:5] == b"%PDF-":
            plain_pages(content)
            return PDF
        upright(content)
        return Image.open(BytesIO(content), formats=_PICTURES).get_format_mimetype() or "image/jpeg"
    except pikepdf.PasswordError:
        raise Invalid(_("This PDF has a password. Attach a copy without one.")) from None
    except Image.DecompressionBombError:
        raise TooLarge(_("A picture may have %(most)s megapixels at most.", most=MOST_MEGAPIXELS)) from None
    except (pikepdf.PdfError, OSError, ValueError, SyntaxError, EOFError):
        raise Invalid(_("This is not a readable PDF or picture (JPEG, PNG, WebP or HEIC).")) from None


def upright(content: bytes, pixels: int = _PRINT_PIXELS) -> bytes:
    """A JPEG that is the right way up, however the camera stored it."""
    with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
        stored = Image.open(BytesIO(content), formats=_PICTURES)
    if stored.width * stored.height > MOST_MEGAPIXELS * 10**6:
        raise Image.DecompressionBombError
    stored.draft("RGB", (pixels, pixels))
    picture = ImageOps.exif_transpose(stored).convert("RGBA")
    picture.thumbnail((pixels, pixels))
    paper, jpeg = Image.new("RGB", picture.size, "white"), BytesIO()
    paper.paste(picture, mask=picture)
    paper.save(jpeg, "JPEG", quality=80)
    return jpeg.getvalue()


def plain_pages(content: bytes) -> bytes:
    """The pages as they look, seals included, without their links and scripts."""
    with pikepdf.open(BytesIO(content)) as document:
        if not document.pages:
            raise ValueError("no pages")
        if len(document.pages) > MOST_PAGES:
            raise TooLarge(_("A PDF may have %(most)s pages at most.", most=MOST_PAGES))
        document.flatten_annotations()
        for page in document.pages:
            for key in ("/Annots", "/AA"):
                if key in page:
                    del page[key]
        document.save(plain := BytesIO())
    return plain.getvalue()
