import re
import zipfile
from io import BytesIO

import openpyxl
import pikepdf
import pytest
from PIL import ImageChops

from qa.anchors.divisions import put_division
from qa.anchors.operations import Change, put_anchors
from qa.db.settings import store_setting
from qa.dossiers import archiving, volumes
from qa.dossiers.archiving import write_archive
from qa.dossiers.scope import Scope
from qa.printing.merging import html_as_pdf
from qa.printing.pdf import render_pdf
from qa.printing.rendering import RenderedPdf
from qa.projects.operations import describe_project
from qa.projects.queries import find_numbered
from qa.projects.subjects import Division
from qa.sheets.sheet import Sheet
from tests.paper import pages_of, pictures_of
from tests.readings import DESIGN, HOLE


def test_an_archive_is_bound_in_volumes_that_split_no_anchor(demo, monkeypatch):
    monkeypatch.setattr(volumes, "PAGES_A_VOLUME", 24)
    monkeypatch.setattr(archiving, "_MANY_TASKS", 3)  # so that fresh processes bind them
    told = []
    write_archive(
        Scope(demo.project, find_numbered(demo.project, Division, "D1")),
        file := BytesIO(),
        told.append,
        hands=2,
    )
    assert (told == sorted(told), told[-1]) == (True, 1)
    archive = zipfile.ZipFile(file)
    _, *index = openpyxl.load_workbook(archive.open("tables/volumes.xlsx")).active.values
    assert len(index) > 2
    assert "案卷目录" in pages_of(archive.read("volumes/index.pdf"))[0]
    homes = {}
    for number, (name, *_, length) in enumerate(index, 1):
        content = archive.read(f"volumes/{name}")
        cover, contents, *body, closing = pages_of(content)
        assert f"第{number}卷，共{len(index)}卷" in cover
        assert all(it in contents for it in ("卷内目录", "文件编号", "责任者", "题名", "页号"))
        assert ("卷内备考表" in closing, f"{length}页" in closing, len(body)) == (True, True, length)
        assert length <= 24
        assert all(str(n) in page[-60:] for n, page in enumerate(body, 1))
        for page in (it for it in body if re.match("表F-[1-6]", it)):
            homes.setdefault(re.search(r"MS1-\d", page)[0], set()).add(number)
        with pikepdf.open(BytesIO(content)) as book:
            assert (
                len(
                    {
                        it.FontFile3.objgen
                        for it in book.objects
                        if isinstance(it, pikepdf.Dictionary) and "/FontFile3" in it
                    }
                )
                == 2
            )
    assert [len(it) for it in homes.values()] == [1] * 4


def test_a_page_more_before_a_long_chapter_moves_none_of_its_volumes():
    def split(front):
        sheets = [RenderedPdf(("试块", f"SK-{n}"), "", bundle=f"SK-{n}", pages=2) for n in range(200)]
        found = volumes.in_volumes([RenderedPdf(("缺项清单",), "", pages=front), *sheets])
        return [[it.bundle for it in own] for own in found]

    assert split(1) == split(4)
    assert list(map(len, split(1))) == [1, 90, 90, 20]


@pytest.mark.slow
def test_a_kept_sheet_looks_as_it_would_with_its_own_fonts(site):
    record = site.save(site.add_anchor("MS-1", DESIGN), "sl212-f2", HOLE).record
    site.sign(record)
    html = Sheet([record]).html().replace(" data-overprinted", "")
    kept, plain = (pictures_of(pdf)[0].convert("L") for pdf in (html_as_pdf(html), render_pdf(html)))
    assert ImageChops.difference(kept, plain).getbbox() is None


@pytest.mark.slow
def test_whatever_changes_a_sheet_changes_its_key(site):
    manager, anchor = site.actor("manager"), site.add_anchor("MS-1", DESIGN, type_name="A")
    record = site.save(anchor, "sl212-f2", HOLE).record
    site.sign(record)
    project = {
        "name": "P",
        "contract_number": "",
        "companies": {},
        "time_zone": "Asia/Shanghai",
        "bilingual_sheets": False,
    }

    def describe(**changed):
        project.update(changed)
        describe_project(manager, **project)

    changes = [
        lambda: None,
        lambda: describe(name="Another"),
        lambda: describe(contract_number="C-9"),
        lambda: describe(companies={"contractor": "乙方"}),
        lambda: describe(time_zone="Pacific/Honolulu"),
        lambda: describe(bilingual_sheets=True),
        lambda: store_setting("address", "http://site.test"),
        lambda: put_anchors(manager, [Change(anchor=anchor, number="MS-9")]),
        lambda: put_anchors(manager, [Change(anchor=anchor, location="Crest")]),
        lambda: put_division(manager, "D0", "Left bank", division=anchor.division),
        lambda: site.sign(site.save(anchor, "sl212-f2", HOLE, reason="Again").record),
        lambda: site.save(anchor, "sl212-f2", HOLE, occurrence=2, reason="Redrilled"),
    ]
    shown = {}
    for change in changes:
        change()
        sheet = Sheet([record])
        assert shown.setdefault(sheet.draft.kept_at, sheet.html()) == sheet.html()
    assert len(shown) == len(changes)
