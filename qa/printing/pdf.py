"""HTML to PDF, in fonts that ship with the program."""

import threading
from base64 import b64encode
from functools import cache
from io import BytesIO
from typing import Any, NamedTuple

import pikepdf

from qa.common.errors import Refusal
from qa.common.language import _
from qa.common.site import PACKAGE
from qa.printing import archival, fonts

_FONTS = {family: path.as_uri() for family, path in fonts.PATHS.items()}
# Signs that people type but the fonts lack, and their nearest that the fonts have.
STAND_INS = str.maketrans(dict.fromkeys("ϕ⌀∅ɸ", "Φ") | dict.fromkeys("☑✔", "√") | dict.fromkeys("✗✘☒", "×"))
# Pango's font map, which all renderings share, is not safe across threads.
_press = threading.Lock()


class Rectangle(NamedTuple):
    """In CSS pixels, from the top left of its page."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left


class LaidOut(NamedTuple):
    document: pikepdf.Pdf
    boxes: list[dict[str, Rectangle]]  # on each page, of the elements that have an id


def render_pdf(html: str) -> bytes:
    """WeasyPrint's own. Not for handing out: only merging makes its fonts right for every reader."""
    with _press:
        return bytes(_rendered(html).write_pdf())


def laid_out(html: str) -> LaidOut:
    """To be merged. It lacks our fonts' outlines, which merging puts in."""
    with _press:
        rendered = _rendered(html)
        rendered.fonts = _WithoutOutlines()
        document = pikepdf.open(BytesIO(rendered.write_pdf(uncompressed_pdf=True)))
    fonts.take_out(document)
    archival.drop_interpolation(document)
    return LaidOut(
        document, [{key: Rectangle(*it) for key, it in page.anchors.items()} for page in rendered.pages]
    )


def _rendered(html: str) -> Any:
    weasyprint, fetcher, font_config, stylesheet = _engine()
    source = weasyprint.HTML(string=html.translate(STAND_INS), url_fetcher=fetcher)
    return source.render(font_config, stylesheets=[stylesheet])


class _WithoutOutlines(dict[object, Any]):
    """WeasyPrint has no switch for this, and subsetting takes a quarter of a sheet's time."""

    def __setitem__(self, key: object, font: Any) -> None:
        if font.family in _FONTS:
            font.file_content, font.clean = b"OTTO", lambda *_: None
        super().__setitem__(key, font)


@cache
def _stylesheet() -> str:
    return (PACKAGE / "static" / "print.css").read_text(encoding="utf-8")


@cache
def _engine() -> tuple[Any, Any, Any, Any]:
    # Imported late: it is slow, and everything but printing works without its system libraries.
    try:
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
    except OSError as error:
        raise Refusal(_("Printing needs the Pango libraries (libpango-1.0-0, libpangoft2-1.0-0).")) from error

    class OwnAssetsOnly(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url not in _FONTS.values() and not url.startswith("data:image/"):
                raise ValueError(f"not one of our assets: {url[:80]}")
            return super().fetch(url, headers)

    fetcher, font_config = OwnAssetsOnly(), FontConfiguration()
    faces = "".join(
        f'@font-face {{ font-family: "{name}"; src: url("{url}") }}' for name, url in _FONTS.items()
    )
    stylesheet = weasyprint.CSS(string=faces + _stylesheet(), font_config=font_config, url_fetcher=fetcher)
    return weasyprint, fetcher, font_config, stylesheet


def qr_picture(text: str) -> str:
    """A pixel a module: the stylesheets keep its edges sharp."""
    import qrcode

    # Trying all eight masks would take eight times as long, and readers take any.
    code = qrcode.QRCode(error_correction=qrcode.constants.ERROR_CORRECT_M, box_size=1, mask_pattern=2)
    code.add_data(text)
    code.make_image().save(picture := BytesIO())
    return "data:image/png;base64," + b64encode(picture.getvalue()).decode()
