"""A sheet that is printed onto its blank is the sheet that WeasyPrint would have laid out whole."""

import subprocess
from io import BytesIO

import lxml.html
import pytest
import zxingcpp
from flask_babel import force_locale
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageFilter
from sqlalchemy import select

from qa.common.site import data_folder
from qa.db.database import all_of
from qa.files.operations import store_file
from qa.printing import blanks
from qa.printing.merging import as_pdf, html_as_pdf
from qa.printing.overprinting import overprinted
from qa.printing.text import width_of, wrapped
from qa.records.models import Record
from qa.sheets.attachments import attachment_drafts
from qa.sheets.sheet import Sheet
from tests.paper import drawn_text, pages_of, pictures_of, text_of
from tests.readings import DESIGN, HOLE


def whole(html):
    return html_as_pdf(html.replace(" data-overprinted", ""))


def signed_hole(site, number, **values):
    site.sign(record := site.save(site.add_anchor(number, DESIGN), "sl212-f2", HOLE | values).record)
    return Sheet([record])


def words_of(pdf):
    """Each with its left and right edge, as Poppler finds them."""
    found = subprocess.run(
        ["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
    words = lxml.html.fromstring(found.decode()).iter("word")
    return [(it.text, float(it.get("xmin")), float(it.get("xmax"))) for it in words]


@pytest.mark.slow
def test_each_official_form_has_the_same_text_in_the_same_order(demo):
    one_of_each = {it.form_key: it for it in all_of(select(Record))}
    sheets = [Sheet.showing(it) for it in one_of_each.values() if it.form.code and not it.form.ledger]
    with force_locale("zh"):
        made = [it.html() for sheet in sheets for it in (sheet, *sheet.companions)]
    plain = [it for it in made if "<svg" not in it]
    assert len(plain) >= 8
    for html in plain:
        assert overprinted(html) is not None
        read = (
            subprocess.run(["pdftotext", "-raw", "-", "-"], input=it, capture_output=True, check=True).stdout
            for it in (html_as_pdf(html), whole(html))
        )
        ours, theirs = ("".join(it.decode().split()) for it in read)
        assert ours == theirs


def test_the_ink_lies_in_the_same_places(site):
    html = signed_hole(site, "MS-1").html()
    ours, theirs = (
        pictures_of(it)[0].filter(ImageFilter.BoxBlur(10)) for it in (html_as_pdf(html), whole(html))
    )
    assert ImageChops.difference(ours, theirs).getextrema()[1] < 40


def test_sheets_that_share_a_blank_each_show_their_own_values_and_code(site):
    blanks.blank_of.cache_clear()
    first, second = signed_hole(site, "MS-1", depth_m=40.11), signed_hole(site, "左岸-22", depth_m=40.19)
    first.pdf()
    kept = sorted(data_folder().glob("sheets/parts/*"))
    blanks.blank_of.cache_clear()  # as another process would find it
    drawn, (page,) = drawn_text(pdf := second.pdf()), pictures_of(pdf, 200)
    assert sorted(data_folder().glob("sheets/parts/*")) == kept != []
    assert all(it in drawn for it in ("锚索孔编号左岸-22", "（40.19）", f"校验码{second.fingerprint}"))
    assert not any(it in drawn for it in ("MS-1", "40.11", "?", blanks.MARK))
    assert [it.text for it in zxingcpp.read_barcodes(page)] == [second.check_address]


def test_long_text_stays_within_its_cell_and_the_next_page_names_the_sheet(site):
    sheet = signed_hole(site, "MS-1", geology="〓" + "W" * 300 + "岩体完整，局部有夹层。" * 170 + "终孔")
    assert overprinted(sheet.html()) is not None
    pages, words = pages_of(pdf := sheet.pdf()), words_of(pdf)
    assert [it.startswith("MS-1F-2锚索孔工序质量评定表（续）") for it in pages] == [False, True]
    assert ["".join(pages).count(it) for it in ("〓", "W", "夹", "终")] == [1, 300, 170, 1]
    mm = 72 / 25.4  # the cell begins at 18% of the 174 mm between the margins, and has 2 mm of padding
    edges = [edge / mm for text, *both in words if "W" in text or "夹" in text for edge in both]
    assert 22 + 0.18 * 174 + 1.9 < min(edges) < max(edges) < 196 - 1.9


def test_text_that_needs_shaping_is_left_to_weasyprint(site):
    sheet = signed_hole(site, "MS-1", geology="Cafe\u0301\t〓")
    assert all(it in text_of(sheet.pdf()) for it in ("Caf", "〓", "40.17"))


def test_a_picture_keeps_its_place_and_its_proportions(site):
    picture = Image.new("RGB", (1200, 1600), "black")
    picture.paste("white", (100, 100, 600, 500))
    picture.save(jpeg := BytesIO(), "JPEG")
    stored = store_file(site.actor("recorder"), jpeg.getvalue(), "a.jpg")
    (draft,) = attachment_drafts(site.project, "孔口", [stored] * 3, photos=True)
    ours, theirs = pictures_of(as_pdf(draft), 40), pictures_of(whole(draft.make()), 40)
    assert len(ours) == 2  # two to a page
    for pair in zip(ours, theirs, strict=True):
        assert ImageChops.difference(*(it.filter(ImageFilter.BoxBlur(4)) for it in pair)).getextrema()[1] < 40


@given(st.text("孔深 （）。，aW.1-\n", max_size=80), st.floats(10, 200))
def test_wrapping_loses_nothing_and_overruns_no_line(text, room):
    lines = wrapped(text, room, 9)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(width_of(it, 9) <= room + 0.2 for it in lines)
