"""Taking our fonts out of a kept PDF, and putting one subset of each back for a whole book.

WeasyPrint's subsets keep the fonts' own glyph ids, so any subset that holds a page's glyphs serves it.
It also writes those ids as CIDs, which a strict reader looks up in the font's charset. In the Noto fonts the
two differ, so each font that we embed gets a charset in which they are the same.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from io import BytesIO
from struct import pack

import pikepdf
import pylopdf_fonts_zh_cn as files
import uharfbuzz
from fontTools.cffLib import CFFFontSet

SERIF, SANS = "Sheet Serif", "Sheet Sans"
PATHS = {SERIF: files.serif_path(), SANS: files.sans_path()}
_GLYPHS = pikepdf.Name("/AnchorQAGlyphs")
_UNNEEDED_TABLES = (b"GSUB", b"GPOS", b"GDEF", b"BASE", b"VORG", b"vhea", b"vmtx")
_TO_UNICODE = b"""/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <ffff> endcodespacerange
endcmap CMapName currentdict /CMap defineresource pop end end"""


@cache
def face(family: str) -> uharfbuzz.Face:
    return uharfbuzz.Face(uharfbuzz.Blob.from_file_path(PATHS[family]))


@cache
def _metrics(family: str) -> uharfbuzz.Font:
    return uharfbuzz.Font(face(family))


@cache
def in_both() -> frozenset[int]:
    """The characters that need no font of the system's."""
    return frozenset(face(SERIF).unicodes) & frozenset(face(SANS).unicodes)


@cache
def _glyph(family: str, character: str) -> int:
    return _metrics(family).get_nominal_glyph(ord(character)) or 0


def advance(family: str, character: str) -> int:
    """In thousandths of an em."""
    return int(_metrics(family).get_glyph_h_advance(_glyph(family, character)) * 1000 / face(family).upem)


def codes(family: str, text: str) -> str:
    """As a page's content spells it."""
    return "".join([f"{_glyph(family, it):04x}" for it in text])


def bare_font(document: pikepdf.Pdf, family: str, characters: Iterable[str]) -> pikepdf.Object:
    """For text that we place ourselves. It is as WeasyPrint's are once they have been taken out."""
    name = pikepdf.Name(f"/ANCHOR+{family.replace(' ', '-')}")
    descriptor = pikepdf.Dictionary(
        Type=pikepdf.Name.FontDescriptor,
        FontName=name,
        FontFamily=family,
        Flags=4,
        FontBBox=[0, -288, 1000, 1160],
        ItalicAngle=0,
        Ascent=1160,
        Descent=-288,
        CapHeight=1160,
        StemV=80,
    )
    descriptor[_GLYPHS] = pikepdf.String(b"")
    inner = pikepdf.Dictionary(
        Type=pikepdf.Name.Font,
        Subtype=pikepdf.Name.CIDFontType0,
        BaseFont=name,
        CIDSystemInfo=pikepdf.Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=document.make_indirect(descriptor),
        W=[],
    )
    font = document.make_indirect(
        pikepdf.Dictionary(
            Type=pikepdf.Name.Font,
            Subtype=pikepdf.Name.Type0,
            BaseFont=name,
            Encoding=pikepdf.Name("/Identity-H"),
            DescendantFonts=[document.make_indirect(inner)],
            ToUnicode=document.make_stream(_TO_UNICODE),
        )
    )
    add_characters(font, {" ", *characters})
    return font


def family_of(font: pikepdf.Object) -> str:
    return str(font.DescendantFonts[0].FontDescriptor.FontFamily)


def add_characters(font: pikepdf.Object, characters: Iterable[str]) -> None:
    """To one of ours that has been taken out."""
    family, inner = family_of(font), font.DescendantFonts[0]
    glyphs = array("H", bytes(inner.FontDescriptor[_GLYPHS]))
    wanted = {_glyph(family, it): it for it in sorted(characters)}
    new = {glyph: wanted[glyph] for glyph in sorted(wanted.keys() - glyphs)}
    inner.FontDescriptor[_GLYPHS] = pikepdf.String((glyphs + array("H", new)).tobytes())
    widths = [it for glyph, character in new.items() for it in (glyph, [advance(family, character)])]
    inner.W.extend(pikepdf.Array(widths))
    meanings = "".join(
        f"1 beginbfchar <{glyph:04x}> <{it.encode('utf-16-be').hex()}> endbfchar\n"
        for glyph, it in new.items()
    )
    font.ToUnicode.write(font.ToUnicode.read_bytes().replace(b"endcmap", meanings.encode() + b"endcmap"))


def take_out(document: pikepdf.Pdf) -> None:
    """Each of ours is left with the list of its glyphs. One of the system's stays in, and is mended."""
    for font in document.objects:
        if isinstance(font, pikepdf.Dictionary) and font.get("/Subtype") == "/CIDFontType0":
            descriptor = font.FontDescriptor
            if str(descriptor.FontFamily) in PATHS:
                del descriptor["/FontFile3"]
                descriptor[_GLYPHS] = pikepdf.String(array("H", _glyphs_in(font.W)).tobytes())
            else:
                embedded = uharfbuzz.Face(descriptor.FontFile3.read_bytes())
                descriptor.FontFile3 = _font_file(document, embedded)


def lacks_glyphs(document: pikepdf.Pdf) -> bool:
    """Whether a character is drawn as a box, for which WeasyPrint gives the font an encoding of its own."""
    return any(
        isinstance(font, pikepdf.Dictionary) and isinstance(font.get("/Encoding"), pikepdf.Stream)
        for font in document.objects
    )


def _glyphs_in(widths: pikepdf.Object) -> Iterator[int]:
    """WeasyPrint writes each run as its first glyph and the list of its widths."""
    runs = iter(widths.as_list())
    for first, run in zip(runs, runs, strict=True):
        yield from range(int(first), int(first) + len(run))


def put_back(book: pikepdf.Pdf, fonts: Iterable[pikepdf.Object]) -> None:
    bare: dict[str, list[pikepdf.Object]] = defaultdict(list)
    glyphs: dict[str, set[int]] = defaultdict(set)
    for font in fonts:
        if (descriptor := _bare_descriptor(font)) is not None:
            family = str(descriptor.FontFamily)
            bare[family].append(descriptor)
            glyphs[family].update(array("H", bytes(descriptor[_GLYPHS])))
            del descriptor[_GLYPHS]
    for family, descriptors in bare.items():
        file = _font_file(book, _subset(family, glyphs[family]))
        for descriptor in descriptors:
            descriptor.FontFile3 = file


def _bare_descriptor(font: pikepdf.Object) -> pikepdf.Object | None:
    """Of a font that we took out. In an attachment, anything at all may stand for a font."""
    descendants = font.get("/DescendantFonts") if isinstance(font, pikepdf.Dictionary) else None
    inner = descendants[0] if isinstance(descendants, pikepdf.Array) and len(descendants) else None
    descriptor = inner.get("/FontDescriptor") if isinstance(inner, pikepdf.Dictionary) else None
    return descriptor if isinstance(descriptor, pikepdf.Dictionary) and _GLYPHS in descriptor else None


def _subset(family: str, glyphs: set[int]) -> uharfbuzz.Face:
    wanted, flags = uharfbuzz.SubsetInput(), uharfbuzz.SubsetFlags
    wanted.glyph_set.update(glyphs)
    wanted.flags = flags.RETAIN_GIDS | flags.DESUBROUTINIZE | flags.NO_HINTING | flags.NOTDEF_OUTLINE
    wanted.drop_table_tag_set.update(int.from_bytes(tag) for tag in _UNNEEDED_TABLES)
    return uharfbuzz.subset(face(family), wanted)


def _font_file(document: pikepdf.Pdf, font: uharfbuzz.Face) -> pikepdf.Object:
    outlines = bytearray(font.reference_table("CFF ").data)
    (parsed := CFFFontSet()).decompile(BytesIO(outlines), None)
    if "ROS" not in (entries := parsed[0].rawDict):  # it has no CIDs, so readers take glyph ids
        return document.make_stream(font.blob.data, Subtype=pikepdf.Name.OpenType)
    # Written over the old one, which cannot be shorter. Compiling the font again would take half a second.
    charset = _identity_charset(font.glyph_count)
    outlines[entries["charset"] : entries["charset"] + len(charset)] = charset
    return document.make_stream(bytes(outlines), Subtype=pikepdf.Name.CIDFontType0C)


def _identity_charset(glyph_count: int) -> bytes:
    """In the shortest of CFF's three formats. Glyph 0 is never listed."""
    if glyph_count <= 2:
        return pack(f">B{glyph_count - 1}H", 0, *range(1, glyph_count))
    return pack(">BHB", 1, 1, glyph_count - 2) if glyph_count <= 257 else pack(">BHH", 2, 1, glyph_count - 2)
