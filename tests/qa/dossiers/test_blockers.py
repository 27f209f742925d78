import json
import re

import pytest

from qa.anchors.divisions import put_division
from qa.anchors.operations import Change, put_anchors
from qa.dossiers.blockers import blockers
from qa.dossiers.scope import Scope
from qa.dossiers.signed_summaries import put_summaries
from qa.files.operations import store_file
from qa.projects.items import Batch
from qa.projects.queries import find_numbered
from qa.projects.subjects import Division
from tests import stock
from tests.gauges import watch_over
from tests.paper import build_dossier, pages_of
from tests.readings import DESIGN, complete


def status(command, *arguments):
    done = command("status", "--json", *arguments)
    return done.returncode, json.loads(done.stdout)


def groups(scope):
    return {group.key: group.total for group in blockers(scope)}


def test_the_demo_has_d1_ready_and_lists_what_blocks_d2(demo, command):
    assert status(command, "--project", "SL-DEMO", "--division", "D1") == (0, {"ready": True, "blockers": []})
    code, answer = status(command, "--project", "SL-DEMO", "--division", "D2")
    assert (code, answer["ready"]) == (1, False)
    assert {"subject": "MX3-8", "message": "Not started", "group": "unrecorded"} in answer["blockers"]
    assert {it["group"] for it in answer["blockers"]} >= {
        "held",
        "defects",
        "sampling",
        "untested",
        "unsigned",
    }


def test_a_project_is_not_ready_without_anchors_or_without_records(site, command):
    assert status(command, "--project", "P")[0] == 1
    site.add_anchor("MS-1")
    code, answer = status(command, "--project", "P")
    assert (code, answer["blockers"][0]["subject"]) == (1, "MS-1")


def test_a_batch_rejected_late_blocks_a_division_that_was_ready(demo):
    scope = Scope(demo.project, find_numbered(demo.project, Division, "D1"))
    demo.save(find_numbered(demo.project, Batch, "GJX-01"), "rejection", {"cause": "召回"}, by="supervisor")
    assert groups(scope) == {"rejected": 4, "held": 4}


def test_every_line_of_the_screen_leads_somewhere(demo):
    client = demo.client("manager")
    page = client.get("/p/SL-DEMO/acceptance").text
    links = {link.replace("&amp;", "&") for link in re.findall(r'row-link flex-nowrap" href="([^"]+)"', page)}
    assert len(links) > 15
    assert {client.get(link).status_code for link in links} == {200}


@pytest.mark.slow
def test_thousands_of_anchors_make_one_group_that_can_be_paged(site):
    put_anchors(site.actor("manager"), [Change(number=f"A{n}") for n in range(1, 251)])
    client = site.client("viewer")
    assert client.get("/p/P/acceptance").text.count("Not started") == 5
    assert re.findall(r"<strong>(A\d+)", client.get("/p/P/acceptance/unrecorded?page=3").text)[::49] == [
        "A201",
        "A250",
    ]


@pytest.mark.slow
def test_the_project_is_ready_once_the_works_are_rated_and_their_papers_are_in(site):
    anchor, manager = site.add_anchor("MS-1", DESIGN | {"design_anchoring_kn": 1000}), site.actor("manager")
    put_division(manager, "EMPTY")
    complete(site, anchor)
    for kind in ("bond-grout", "free-grout"):
        cubes = stock.cast(site, kind, kind, anchor, at=site.record(anchor, "sl212-f2").worked_at)
        stock.sign_all(site, stock.crush(site, cubes, 39.6, at=stock.EARLY + 70 * stock.DAY))
        site.sign(site.record(anchor, "sl212-f6", kind[:4]))
    works, scope = anchor.division.parent, Scope(site.project)
    site.sign(site.record(anchor.unit, "sl212-f1"))
    site.sign(site.record(anchor.division, "sl212-division"))
    site.sign(site.save(works, "sl212-works", {"appearance_pct": 90}, by="inspector").record)
    assert groups(scope) == {"monitoring": 1, "ratings": 3, "pictures": 1, "reports": 2}
    reasons = dict.fromkeys(site.project.standard.exemptions.fields, "不适用")
    site.sign(site.save(anchor.division, "sl212-exemptions", reasons, by="supervisor").record, "supervisor")
    assert groups(scope) == {"monitoring": 1, "ratings": 2}
    watch_over(site, anchor, site.record(anchor, "sl212-f5").worked_at)
    site.sign(put_summaries(site.actor("inspector"), anchor.division))
    cover, *pages = pages_of(build_dossier(scope))
    assert "不具备验收条件" in cover
    assert any(page.startswith("缺项清单") and "施工总结报告" in page for page in pages)

    paper = [store_file(manager, stock.certificate("OUR-SUMMARY"), "总结.pdf")]
    site.save(works, "sl212-works-papers", {"summary": paper, "certificates": paper}, by="manager")
    pages = pages_of(build_dossier(scope))
    assert (groups(scope), "不具备" in pages[0]) == ({}, False)
    assert "施工总结（10.2.6-1）1" in pages[1]
    assert any("OUR-SUMMARY" in page for page in pages[2:4])
    assert any(page.startswith("停止点放行记录") for page in pages)
