"""A build that takes parts from the last one gives what a fresh one would."""

import shutil
import zipfile
from io import BytesIO

import pytest

from qa.anchors.divisions import put_division
from qa.anchors.operations import Change, cancel_anchors, put_anchors
from qa.common.site import data_folder
from qa.dossiers import volumes
from qa.dossiers.archiving import write_archive
from qa.dossiers.scope import Scope
from qa.dossiers.states import state_of, state_of_project
from qa.evidence import archive_checks
from qa.signoff.operations import send_back, void_record
from tests.paper import pages_of
from tests.readings import DESIGN, HOLE


@pytest.mark.both_databases
def test_whatever_is_done_to_an_anchor_changes_its_state_and_no_others(site):
    manager, (anchor, other) = site.actor("manager"), [site.add_anchor(it, DESIGN) for it in "AB"]

    def hole():
        return site.record(anchor, "sl212-f2")

    changes = [
        lambda: None,
        lambda: site.save(anchor, "sl212-f2", HOLE),
        lambda: site.sign(hole(), "inspector"),
        lambda: send_back(site.actor("supervisor"), hole().head, "Look again"),
        lambda: site.save(anchor, "sl212-f2", HOLE | {"depth_m": 40.2}, reason="Misread"),
        lambda: site.save(anchor, "sl212-f2", HOLE, base=None),  # it loses a conflict
        lambda: void_record(site.actor("supervisor"), hole().head, "Wrong anchor"),
        lambda: put_anchors(manager, [Change(anchor=anchor, location="Crest")]),
        lambda: cancel_anchors(manager, [anchor], "Not needed"),
    ]
    states = [
        (change(), [state_of(Scope(site.project), [it.parent_id]) for it in (anchor, other)])[1]
        for change in changes
    ]
    assert [len(set(it)) for it in zip(*states, strict=True)] == [len(changes), 1]
    before = state_of_project(site.project)
    put_division(manager, "D0", "Left bank", division=other.division)
    assert state_of_project(site.project) != before


@pytest.mark.slow
def test_after_a_correction_only_its_volume_is_bound_again(site, monkeypatch, tmp_path):
    def build():
        with (path := tmp_path / "archive.zip").open("wb") as file:
            write_archive(Scope(site.project), file, hands=1)
        archive = zipfile.ZipFile(BytesIO(path.read_bytes()))
        return {it: archive.read(it) for it in archive.namelist()}

    def read(files):
        return {
            name: pages_of(it)[1:] if name.endswith(".pdf") else it
            for name, it in files.items()
            if name[0] in "dv"
        }

    monkeypatch.setattr(volumes, "PAGES_A_VOLUME", 1)
    monkeypatch.setattr("qa.dossiers.chapters._SUBJECTS_AT_ONCE", 1)
    anchors = [site.add_anchor(it, DESIGN) for it in ("MS-1", "MS-2")]
    for anchor in anchors:
        site.sign(site.save(anchor, "sl212-f2", HOLE).record)
    first = build()
    site.sign(site.save(anchors[0], "sl212-f2", HOLE | {"depth_m": 40.23}, reason="Misread").record)
    second = build()
    bound = {name: "".join(pages_of(it)) for name, it in second.items() if name[8:11].isdigit()}
    (corrected,), (untouched,) = ([name for name in bound if it in bound[name]] for it in ("40.23", "40.17"))
    assert second[corrected] != first[corrected]
    assert second[untouched] == first[untouched]  # a new one would bear a new signature

    monkeypatch.setattr(archive_checks, "_MANY_SUBJECTS", 0)
    with (tmp_path / "archive.zip").open("rb") as file:
        report = archive_checks.verify_archive(file, hands=2)
    assert (report.faults, report.revisions) == ([], 3)
    shutil.rmtree(data_folder() / "sheets" / "parts")
    fresh, kept = read(build()), read(second)
    assert {name for name in fresh if fresh[name] != kept[name]} <= {
        "volumes/001.pdf"
    }  # the cover has the time


@pytest.mark.slow
def test_kept_sheets_that_were_deleted_are_rendered_again(site):
    site.sign(site.save(site.add_anchor("MS-1", DESIGN), "sl212-f2", HOLE).record)
    for _ in range(2):
        write_archive(Scope(site.project), file := BytesIO(), hands=1)
        assert "40.17" in "".join(pages_of(zipfile.ZipFile(file).read("volumes/001.pdf")))
        for path in (data_folder() / "sheets").glob("??/*.pdf"):
            path.unlink()
