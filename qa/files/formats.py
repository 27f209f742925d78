"""Telling what a file is by its content, and turning it into something that prints."""

from io import BytesIO

import pi_heif
import pikepdf
from PIL import Image, ImageOps

from qa.core.errors import Invalid
from qa.core.language import _
from qa.files.models import PDF

pi_heif.register_heif_opener()

_PICTURES = ("JPEG", "PNG", "WEBP", "HEIF")
_PRINT_PIXELS = 1600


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
    except (pikepdf.PdfError, OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError):
        raise Invalid(_("This is not a readable PDF or picture (JPEG, PNG, WebP or HEIC).")) from None


def upright(content: bytes, pixels: int = _PRINT_PIXELS) -> bytes:
    """A JPEG that is the right way up, however the camera stored it."""
    picture = ImageOps.exif_transpose(Image.open(BytesIO(content), formats=_PICTURES)).convert("RGBA")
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
        document.flatten_annotations()
        for page in document.pages:
            for key in ("/Annots", "/AA"):
                if key in page:
                    del page[key]
        document.save(plain := BytesIO())
    return plain.getvalue()
