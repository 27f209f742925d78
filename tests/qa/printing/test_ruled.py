import re

import pytest

from forms.text import Text
from qa.dossiers.scope import Scope
from qa.dossiers.summaries import Listing
from qa.dossiers.table_drafts import listing_drafts
from qa.printing.merging import as_pdf
from qa.printing.ruled import RuledTable
from tests.paper import pages_of

HEADINGS = [Text.same(it) for it in ("编号", "说明", "荷载/kN")]


def drafts_for(site, rows):
    return list(listing_drafts(Scope(site.project), Listing(Text.same("汇总表"), HEADINGS, rows, "共计若干")))


@pytest.mark.slow
def test_a_long_table_prints_each_row_once_and_ends_with_its_signatures(site):
    rows = [[f"MS-{n}", "孔口（返浆）正常 <b>&" * (n % 9), None] for n in range(1, 301)]
    drafts = drafts_for(site, rows)
    assert [type(it.make()) for it in drafts] == [*[bytes] * (len(drafts) - 1), str]
    *full, last = pages = pages_of(as_pdf(*drafts))
    assert len(re.findall(r"MS-\d", "".join(pages))) == 300
    assert "".join(pages).count("孔") == sum(n % 9 for n in range(1, 301))
    assert all("汇总表" in it and "荷载/kN" in it and "签字" not in it for it in full)
    assert all(it in last for it in ("MS-300", "共计若干", "签字"))


def test_a_short_heading_stays_on_one_line_beside_long_cells():
    table = RuledTable(
        "", ("", ""), ["文件编号", "题名", "责任者"], [["", "很长的题名" * 40, "很长的名称" * 40]]
    )
    assert table.widths[0] >= 4 * 8 + 2 * 72 / 25.4  # four characters of 8 pt, and a millimetre on each side


def test_a_column_is_as_wide_as_a_specification_with_its_signs():
    table = RuledTable("", ("", ""), ["规格", "甲", "乙"], [["1×7-15.20-1860", "很长" * 90, "很长" * 90]])
    assert table.widths[0] >= 14 * 4 + 2 * 72 / 25.4  # characters of half an em on average


def test_a_table_without_rows_takes_no_page(site):
    assert drafts_for(site, []) == []


@pytest.mark.parametrize("cell", ["𠮷ก", "很长" * 3000])
def test_what_cannot_be_drawn_directly_is_left_to_weasyprint(site, cell):
    first, *_ = drafts_for(site, [["MS-1", cell, 1], *[["MS-2", "", 2]] * 80])
    assert cell in first.make()
