"""Taking our fonts out of a kept PDF, and putting one subset of each back for a whole book.

WeasyPrint's subsets keep the fonts' own glyph ids, so any subset that holds a page's glyphs serves it.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import pikepdf
import pylopdf_fonts_zh_cn as files
import uharfbuzz

SERIF, SANS = "Sheet Serif", "Sheet Sans"
PATHS = {SERIF: files.serif_path(), SANS: files.sans_path()}
_GLYPHS = pikepdf.Name("/AnchorQAGlyphs")
_UNNEEDED_TABLES = (b"GSUB", b"GPOS", b"GDEF", b"BASE", b"VORG", b"vhea", b"vmtx")


@cache
def face(family: str) -> uharfbuzz.Face:
    return uharfbuzz.Face(uharfbuzz.Blob.from_file_path(PATHS[family]))


def take_out(document: pikepdf.Pdf) -> None:
    """Each font's descriptor is left with the list of its glyphs."""
    for font in document.objects:
        if isinstance(font, pikepdf.Dictionary) and font.get("/Subtype") == "/CIDFontType0":
            descriptor = font.FontDescriptor
            if str(descriptor.FontFamily) in PATHS:
                del descriptor["/FontFile3"]
                descriptor[_GLYPHS] = pikepdf.String(array("H", _glyphs_in(font.W)).tobytes())


def _glyphs_in(widths: pikepdf.Object) -> Iterator[int]:
    """WeasyPrint writes each run as its first glyph and the list of its widths."""
    runs = iter(widths.as_list())
    for first, run in zip(runs, runs, strict=True):
        yield from range(int(first), int(first) + len(run))


def put_back(book: pikepdf.Pdf, fonts: Iterable[pikepdf.Object]) -> None:
    bare: dict[str, list[pikepdf.Object]] = defaultdict(list)
    glyphs: dict[str, set[int]] = defaultdict(set)
    for font in fonts:
        descriptor = font.DescendantFonts[0].get("/FontDescriptor") if "/DescendantFonts" in font else None
        if descriptor is not None and _GLYPHS in descriptor:
            family = str(descriptor.FontFamily)
            bare[family].append(descriptor)
            glyphs[family].update(array("H", bytes(descriptor[_GLYPHS])))
            del descriptor[_GLYPHS]
    for family, descriptors in bare.items():
        file = book.make_stream(_subset(family, glyphs[family]), Subtype=pikepdf.Name.OpenType)
        for descriptor in descriptors:
            descriptor.FontFile3 = file


def _subset(family: str, glyphs: set[int]) -> bytes:
    wanted, flags = uharfbuzz.SubsetInput(), uharfbuzz.SubsetFlags
    wanted.glyph_set.update(glyphs)
    wanted.flags = flags.RETAIN_GIDS | flags.DESUBROUTINIZE | flags.NO_HINTING | flags.NOTDEF_OUTLINE
    wanted.drop_table_tag_set.update(int.from_bytes(tag) for tag in _UNNEEDED_TABLES)
    return bytes(uharfbuzz.subset(face(family), wanted).blob.data)
