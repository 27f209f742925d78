"""PDF pages as pictures."""

import re
import sys
import threading
from collections.abc import Iterator
from contextlib import closing
from io import BytesIO

import pikepdf
from PIL import Image

_MOST_PIXELS = 2500  # along a page
_pdfium = threading.Lock()  # it is not safe across threads


def page_pictures(pdf: bytes, dpi: int = 150) -> Iterator[tuple[Image.Image, tuple[float, float]]]:
    """Each with its size in points."""
    import pypdfium2

    with _pdfium, closing(pypdfium2.PdfDocument(pdf)) as document:
        for page in document:
            size = page.get_size()
            yield page.render(scale=min(dpi / 72, _MOST_PIXELS / max(size))).to_pil().convert("RGB"), size


def first_page(pdf: bytes, pixels: int) -> tuple[Image.Image, list[tuple[str, tuple[float, float], float]]]:
    """As a picture with so many pixels along it, and each of its words with its centre and its size there."""
    import pypdfium2

    with _pdfium, closing(pypdfium2.PdfDocument(pdf)) as document:
        page = document[0]
        bitmap, text = page.render(scale=pixels / max(page.get_size())), page.get_textpage()
        placed, words = bitmap.get_posconv(page), []
        codes = (pypdfium2.raw.FPDFText_GetUnicode(text, n) for n in range(text.count_chars()))
        for word in re.finditer(r"\S+", "".join(chr(min(it, sys.maxunicode)) for it in codes)):
            first, last = text.get_charbox(word.start()), text.get_charbox(word.end() - 1)
            (left, low), (right, high) = placed.to_bitmap(*first[:2]), placed.to_bitmap(*last[2:])
            size = min(abs(right - left), abs(high - low))
            words.append((word[0], ((left + right) / 2, (low + high) / 2), size))
        return bitmap.to_pil().convert("RGB"), words


def image_object(document: pikepdf.Pdf, content: bytes) -> pikepdf.Object:
    """Of a JPEG in RGB, which goes in as it is, or of a picture in black and white."""
    with Image.open(BytesIO(content)) as picture:
        said = {"Type": pikepdf.Name.XObject, "Subtype": pikepdf.Name.Image}
        size = {"Width": picture.width, "Height": picture.height}
        if picture.mode == "1":
            return document.make_stream(
                picture.tobytes(), **said, **size, ColorSpace=pikepdf.Name.DeviceGray, BitsPerComponent=1
            )
    return document.make_stream(
        content,
        **said,
        **size,
        ColorSpace=pikepdf.Name.DeviceRGB,
        BitsPerComponent=8,
        Filter=pikepdf.Name.DCTDecode,
    )


def as_pictures(pdf: bytes) -> bytes:
    """The same pages, with nothing in them but a picture each."""
    with pikepdf.new() as document:
        for picture, (width, height) in page_pictures(pdf):
            picture.save(jpeg := BytesIO(), "JPEG", quality=80)
            image = image_object(document, jpeg.getvalue())
            page = document.add_blank_page(page_size=(min(max(width, 3), 14400), min(max(height, 3), 14400)))
            page.obj.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Page=image))
            page.obj.Contents = document.make_stream(
                f"q {width:.2f} 0 0 {height:.2f} 0 0 cm /Page Do Q".encode()
            )
        document.save(file := BytesIO())
    return file.getvalue()
