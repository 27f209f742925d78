"""An act applies to what its page showed, once."""

import json
from io import BytesIO

import pytest
from sqlalchemy import select

from forms.declare.form import Role
from qa.accounts.models import Event, Token
from qa.accounts.queries import find_user
from qa.anchors.limit_operations import set_grading, set_limit
from qa.anchors.operations import cancel_anchors, put_type
from qa.db.database import all_of, count_of
from qa.db.settings import site_address
from qa.demo.cast import PASSWORD
from qa.dossiers.scope import Scope
from qa.jobs.operations import ask_for_dossier, claim
from qa.jobs.queries import changes_since
from qa.projects.facts import ChainEntry
from qa.projects.operations import add_member
from qa.signoff.conflicts import open_conflicts, resolve
from qa.status.queries import users_of
from tests import gauges, readings, stock
from tests.pages import OpenPage, form_in
from tests.qa.loadtests.test_sampling import TEST, lot
from tests.readings import DESIGN, HOLE
from tests.site import Site


def test_the_second_editor_of_a_type_is_told_and_undoes_nothing(site):
    put_type(site.actor("manager"), "T", DESIGN)
    anchor = site.add_anchor("A", type_name="T")
    record = site.save(anchor, "sl212-f2", HOLE).record
    first, second = (
        OpenPage(site.client(it), f"/p/P/settings/types/{anchor.type_id}") for it in ("manager", "admin")
    )
    assert "Give a reason." in first.send(hole_depth_m="45").text
    first.send_again(reason="Notice 7")
    assert "(m): 40 → 45" in second.send(lock_kn="900", reason="Notice 8").text
    assert second.send_again().status_code == 302
    assert (anchor.design["hole_depth_m"], anchor.design["lock_kn"], record.result) == ("45", "900", "fail")


def test_the_second_editor_of_a_cube_set_likewise(site):
    first, other = (site.add_anchor(it, DESIGN) for it in "AB")
    cubes = stock.cast(site, "bond-grout", "S-1", first)
    pages = [OpenPage(site.client(it), f"/p/P/items/{cubes.id}/edit") for it in ("tester", "inspector")]
    pages[0].send(anchors="A, B")
    assert "Anchors: A → A, B" in pages[1].send(witness="李").text
    pages[1].send_again()
    assert (users_of(cubes), cubes.design["witness"]) == ([first, other], "李")


MEANWHILE = {
    "design or the limits": lambda site, it: site.add_anchor("A", {"hole_depth_m": 45}),
    "the limits": lambda site, it: set_limit(
        site.actor("manager"), "sl212-f2", "depth_m", {"min": "41", "reference": "7"}
    ),
    "Two versions": lambda site, it: site.save(it, "sl212-f2", HOLE | {"depth_m": 39}, base=None),
    "has been redone": lambda site, it: site.save(it, "sl212-f2", HOLE, occurrence=2, reason="Again"),
    "has been cancelled": lambda site, it: cancel_anchors(site.actor("manager"), [it], "Dropped"),
}


@pytest.mark.parametrize("said", MEANWHILE)
def test_a_signature_is_refused_if_anything_has_changed(site, said):
    site.sign(record := site.save(site.add_anchor("A", DESIGN), "sl212-f2", HOLE).record, "inspector")
    client = site.client("supervisor")
    page, batch = OpenPage(client, f"/p/P/records/{record.id}", "password"), OpenPage(client, "/p/P/review")
    MEANWHILE[said](site, record.subject)
    assert batch.send(revision=record.head.uuid, password=PASSWORD).status_code == 422
    refused = page.send(deed="sign", password=PASSWORD, opinion="同意验收")
    assert (said in refused.text, "同意验收" in refused.text, record.stage) == (True, True, "rated")


def test_one_signature_sent_three_times_fills_one_slot(site):
    set_grading(site.actor("manager"), "per-item", "sl176", three_checks=True)
    add_member(site.actor("manager"), "recorder", "", [Role.MANAGER, Role.INSPECTOR])
    record = site.save(site.add_anchor("A", DESIGN), "sl212-f2", HOLE).record
    page = OpenPage(site.client("recorder"), f"/p/P/records/{record.id}", "password")
    assert [page.send(deed="sign", password=PASSWORD).status_code for _ in range(3)] == [302, 422, 422]
    assert list(record.head.signatures) == ["first-check"]


def test_a_late_correction_of_redone_work_is_a_conflict(site):
    anchor = site.add_anchor("A", DESIGN)
    old = site.save(anchor, "sl212-f2", HOLE | {"depth_m": 39})
    redone = site.save(anchor, "sl212-f2", HOLE, occurrence=2, reason="Deepened")
    late = site.save(anchor, "sl212-f2", HOLE | {"depth_m": 38}, base=old.uuid)
    assert (late.lost, all_of(open_conflicts(site.project))) == (True, [late])
    resolve(site.actor("recorder"), late, old, adopt=True)
    assert [it.record.head.values["depth_m"] for it in (old, redone)] == ["38", "40.17"]


@pytest.mark.parametrize("change", ["limit", "company"])
def test_an_issued_dossier_is_outdated_by_limits_and_settings(site, change):
    job = ask_for_dossier(site.actor("manager"), Scope(site.project), ".pdf")
    claim()
    assert changes_since(job) == 0
    if change == "limit":
        MEANWHILE["the limits"](site, None)
    else:
        OpenPage(site.client("manager"), "/p/P/settings").send(contractor="另一公司")
    assert changes_since(job) == 1


def test_an_import_is_of_what_was_previewed(site):
    page = OpenPage(site.client("manager"), "/p/P/imports/anchors")
    page.send(pasted="锚索编号\t孔深(m)\nA\t40")
    page.fields = form_in(page.response, "seen")
    site.add_anchor("A", {"hole_depth_m": 45})
    assert "changed after the preview" in page.send(confirm="y").text
    assert site.anchor("A").design == {"hole_depth_m": "45"}


# Every route that takes a POST or a PUT is named here, by how it guards what was seen.
CHANGES_NOTHING_STORED = {
    *("accounts.set_up", "accounts.log_in", "accounts.log_out", "backups.listing", "backups.restore"),
    *("entry.judge_entry", "entry.read_cells", "tablets.decode", "evidence.verify", "status.rebuild_cache"),
    *("loadtests.begin", "monitoring.fit", "jobs.issued", "jobs.job", "jobs.again", "signing.settings"),
}
ADDS_ONCE = {
    *("alerts.add", "alerts.change", "portfolio.copy", "reports.close"),
    *("projects.add", "projects.people", "anchors.add", "registers.add", "monitoring.take_round"),
    *(
        "api_files.upload",
        "loads.post_readings",
        "dossiers.summarise",
        "dossiers.summarise_works",
        "owner_forms.listing",
        "jobs.fill",
        "proof.permits",
    ),
}
NAMES_WHAT_IT_REPLACES = {  # a base revision, or the password; each has tests of its own
    *(
        "api.put_revision",
        "paperwork.scan",
        "imports.run",
        "accounts.account",
        "drawings.draw",
        "owner_forms.mapping",
        "plans.upload",
        "plans.place",
        "plans.pin",
    ),
}


def editing_pages(site, pit):
    """By route: who opens which address, and what they type."""
    put_type(site.actor("manager"), "T", DESIGN)
    done, outdated, held = (site.add_anchor(it, type_name="T") for it in "ABC")
    site.sign(site.save(outdated, "sl212-f2", HOLE).record)
    site.add_anchor("B", {"hole_depth_m": 45})
    site.sign(rated := site.save(done, "sl212-f2", HOLE).record, "inspector")
    tendon = site.save(held, "sl212-f3", readings.TENDON)
    site.save(held, "sl212-f4", readings.PIER)
    lost = site.save(held, "sl212-f4", {}, base=None)
    gauges.read(site, watch := gauges.monitored(site), {24: 903})
    cubes, division = stock.cast(site, "bond-grout", "S-1", done), lot(pit, 20)
    why = {"reason": "Why", "password": PASSWORD}
    ticked = why | {"revision": rated.head.uuid}
    manager = {
        "anchors.edit": (f"anchors/{done.id}/edit", why | {"location": "坡顶"}),
        "anchors.cancel": (f"anchors/{outdated.id}/cancel", why),
        "anchors.complete": (f"anchors/{held.id}/complete?keys=lock_kn", {"lock_kn": 1100}),
        "anchors.bulk": ("anchors/bulk", why | {"location": "坡脚"}),
        "anchors.edit_type": (f"settings/types/{done.type_id}", why | {"name": "U"}),
        "anchors.edit_works": (f"settings/works/{done.within('works').id}", {"name": "左岸"}),
        "anchors.edit_division": (f"settings/divisions/{done.division_id}", {"name": "边坡"}),
        "anchors.limits": ("settings/limits", {"three_checks": "y"}),
        "anchors.edit_limit": ("settings/limits/item?item=sl212-f6/volume_l", {"min": 1, "reference": "7"}),
        "trends.schedule": (
            "settings/schedule",
            {f"{it}-{done.division_id}": "2026-05-01" for it in ("first", "last")},
        ),
        "filing.archive": ("settings/archive", {"retention": "永久"}),
        "filing.signers": ("settings/signers", {"sl212-works": "operator"}),
        "proof.settings": ("settings/proof", {"witness": "y"}),
        "projects.details": ("settings", {"name": "大坝"}),
        "projects.edit_member": (
            f"settings/people/{site.project.memberships[-1].id}",
            {"printed_name": "王"},
        ),
        "registers.edit": (f"items/{cubes.id}/edit", {"witness": "李"}),
        "registers.cancel": (f"items/{cubes.id}/cancel", why),
    }
    supervisor = {
        "paperwork.rejudged": ("rejudged", why),
        "paperwork.holds": (f"holds?record={tendon.record_id}", why),
        "signoff.queue": ("review", ticked),
        "signoff.void": (f"records/{rated.id}/void", why),
        "monitoring.watch": (f"monitoring/{watch.anchor_id}", {"action": "Seen"}),
        "monitoring.waive": (f"monitoring/{watch.anchor_id}/waive", why),
    }
    again = why | {"at": "2026-05-06 09:30", "after_kn": 1060}
    unsigned = site.save(site.add_anchor("Z", DESIGN), "sl212-f2", HOLE).record
    return {
        "signoff.together": (
            "inspector",
            f"/p/P/review/{unsigned.subject_id}",
            {"password": PASSWORD, "revision": unsigned.head.uuid},
        ),
        "paperwork.requests": ("inspector", "/p/P/requests", ticked),
        **{key: ("supervisor", f"/p/P/{address}", typed) for key, (address, typed) in supervisor.items()},
        "signoff.review": (
            "inspector",
            f"/p/P/records/{tendon.record_id}",
            {"deed": "send_back", "opinion": "No"},
        ),
        "conflicts.choose": ("recorder", f"/p/P/conflicts/{lost.uuid}", {"keep": "y"}),
        "monitoring.retension": ("recorder", f"/p/P/monitoring/{watch.anchor_id}/retension", again),
        **{key: ("manager", f"/p/P/{address}", typed) for key, (address, typed) in manager.items()},
        "anchors.needs": ("manager", "/p/P/settings/needs?type=0", {"lock_kn": 1000}),
        "loadtests.draw": ("supervisor", f"/p/S/tests/draw/{division.id}/{TEST}", {}),
        "loadtests.lower": (
            "supervisor",
            f"/p/S/tests/lower/{division.id}/sjg73-lift-off",
            why | {"number": 2},
        ),
        "accounts.site": ("admin", "/site", {"address": "https://site.example"}),
        "accounts.edit_user": ("admin", f"/site/users/{find_user('viewer').id}", {"full_name": "赵"}),
        "accounts.tokens": ("viewer", "/account/tokens", {}),
        "portfolio.close": ("admin", "/p/Q/settings/close", {}),
    }


def older(fields):
    """What an earlier page would have sent."""
    stale = {name: "9:9:9:9" for name in fields if name.startswith("seen")}
    stale |= {"rival": ""} if "rival" in fields else {}
    if "shown" in fields:
        return {"shown": json.dumps(json.loads(fields["shown"][0]) | {"since": "changed"})}
    return stale


def stored():
    return [*(count_of(select(it)) for it in (ChainEntry, Event, Token)), find_user("viewer").full_name]


@pytest.mark.slow
def test_every_route_that_edits_or_signs_checks_what_was_seen_and_acts_once(site):
    pages = editing_pages(site, Site(site.app, "S"))
    routes = {it.endpoint for it in site.app.url_map.iter_rules() if {"POST", "PUT", "DELETE"} & it.methods}
    assert routes == {*pages, *CHANGES_NOTHING_STORED, *ADDS_ONCE, *NAMES_WHAT_IT_REPLACES}
    clients = {login: site.client(login) for login, _, _ in pages.values()}
    for route, (login, address, typed) in pages.items():
        client = clients[login]
        ticks = {"ids": site.anchor("C").id, "action": "edit"}
        fields = (
            form_in(client.submit(address, ticks) if route == "anchors.bulk" else client.get(address)) | typed
        )
        before = stored(), site_address()
        client.post(address, data=fields | older(fields))
        assert (stored(), site_address()) == before, route
        client.post(address, data=fields)
        assert (once := (stored(), site_address())) != before, route
        client.post(address, data=fields)
        assert (stored(), site_address()) == once, route


def test_a_defect_and_a_scan_sent_twice_are_stored_once(site):
    site.sign(record := site.save(site.add_anchor("A", DESIGN), "sl212-f2", HOLE).record)
    page = OpenPage(site.client("inspector"), "/p/P/registers/new/defect")
    assert len({page.send(description="裂缝", anchors="A").location for _ in range(2)}) == 1
    for _ in range(2):
        page.client.submit(
            "/p/P/scans", {"revision": record.head.uuid, "scan": (BytesIO(stock.picture()), "章.png")}
        )
    assert len(record.head.scans) == 1
