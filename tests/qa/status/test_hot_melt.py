from io import BytesIO

import openpyxl
import pytest

from forms import FORMS
from qa.anchors.operations import cancel_anchors
from qa.common.errors import Invalid
from qa.db.transactions import operation
from qa.dossiers.blockers import blockers
from qa.dossiers.chapters import drafts_of
from qa.dossiers.scope import Scope
from qa.dossiers.signed_summaries import put_summaries
from qa.printing.merging import as_pdf
from qa.records.queries import unwaived
from qa.status.queries import defects_from
from tests import hot_melt, stock
from tests.hot_melt import DESIGN, READY, add_row, save
from tests.paper import pages_of
from tests.site import WORKED_AT
from tests.stock import DAY, EARLY


def holds(record, code):
    return [held.about for held in unwaived(record) if held.code == code]


def test_production_waits_for_three_trials_with_none_failed(melt):
    hole = save(melt, add_row(melt, 1, 1)[0], "hole")
    trials = [melt.add_anchor(f"SY-{n}", DESIGN | {"trial": True}) for n in range(4)]
    for trial, at, held in zip(
        trials, (EARLY, EARLY, WORKED_AT + DAY, EARLY), (True, True, True, False), strict=True
    ):
        save(melt, trial, "trial", at=at)
        assert hole.held is held
    save(melt, trials[2], "trial", {"recovered_strands": 3}, at=EARLY)
    assert hole.held


@pytest.mark.slow
def test_a_fault_holds_the_next_step_and_opens_a_defect(melt):
    hot_melt.prepare(melt)
    (anchor,) = add_row(melt, 1, 1)
    save(melt, anchor, "d1", part="after_delivery")
    save(melt, anchor, "hole")
    fault = {"resistance_ohm": [6, "OL", 6, 6], "fault": "断路", "fault_location": "孔口"}
    test = save(melt, anchor, "d1", fault, part="before_installing")
    assert holds(save(melt, anchor, "tendon"), "step") == ["tcecs1629-d1/before_installing"]
    melt.sign(test, "tester")
    assert (len(defects_from(test)), anchor.summary["marks"]) == (1, ["fault"])


@pytest.mark.parametrize(("mpa", "held"), [(28, []), (27.9, ["grout"])])
def test_locking_needs_four_fifths_of_the_grouts_strength(melt, mpa, held):
    (anchor,) = add_row(melt, 1, 1)
    stock.crush(melt, stock.cast(melt, "grout", "S-1", anchor), mpa, at=EARLY + 7 * DAY)
    assert holds(save(melt, anchor, "lock-off", {"jack_set": None}), "strength") == held


@pytest.mark.slow
def test_recovery_needs_its_rows_signed_preconditions_and_the_rows_below(melt):
    (upper,), lower = add_row(melt, 1, 1), add_row(melt, 2, 3)
    record = save(melt, upper, "d2")
    ready = melt.save(upper.division, "tcecs1629-row", READY, part="1", at=EARLY).record
    assert "tcecs1629-row/1" in holds(record, "step")
    melt.sign(ready)
    assert "tcecs1629-row/1" not in holds(record, "step")

    save(melt, lower[0], "d2", at=EARLY)
    save(melt, lower[1], "d2", at=WORKED_AT + DAY)
    assert holds(record, "lower-row") == ["M2-2"]
    save(melt, lower[1], "d2", at=EARLY)
    assert holds(record, "lower-row") == ["M2-3"]
    cancel_anchors(melt.actor("manager"), lower[2:], "Not built")
    assert holds(record, "lower-row") == []


def test_more_strands_than_there_were_are_refused_but_a_later_design_breaks_nothing(melt):
    (anchor,) = add_row(melt, 1, 1)
    with pytest.raises(Invalid, match="Strands recovered"):
        save(melt, anchor, "d2", {"recovered_strands": 5})
    record = save(melt, anchor, "d2")
    melt.add_anchor("M1-1", {"strands": 3})
    assert record.head.content["design"]["strands"] == "3"


def test_the_demos_lot_is_accepted_once_its_top_row_is_out(demo):
    demo.code = "HM-DEMO"
    assert {group.key for group in blockers(Scope(demo.project))} == {"unrecorded", "ratings"}
    for n in range(1, 5):
        stock.sign_all(demo, save(demo, demo.anchor(f"M1-{n}"), "d2", at=demo.now))
    lot = demo.record(demo.anchor("M1-1").division, "tcecs1629-lot")
    assert round(lot.head.verdict.derived["recovery_pct"], 2) == round(
        lot.head.verdict.derived["recovered"] / 48 * 100, 2
    )
    assert lot.head.verdict.derived["recovered"] == 47
    demo.sign(lot)
    (unsigned,) = blockers(Scope(demo.project))  # the register was signed before the top row was out
    assert any("What stays in the ground" in it.message for it in unsigned.lines(0, 9))
    demo.sign(put_summaries(demo.actor("inspector"), lot.subject))
    assert blockers(Scope(demo.project)) == []

    save(
        demo,
        demo.anchor("M1-1"),
        "d2",
        {"recovered_strands": 2, "reason": "卡阻", "treatment": "留置"},
        at=demo.now,
        reason="Miscounted",
    )
    assert lot.stage == "draft"
    stock.sign_all(demo, demo.record(demo.anchor("M1-1"), "tcecs1629-d2"))
    assert lot.result == "fail"  # 45 of 48


def test_the_steel_left_exports_with_its_position_as_numbers(demo):
    book = demo.client("owner").get("/p/HM-DEMO/tables/steel-left?format=xlsx").data
    headings, *rows = openpyxl.load_workbook(BytesIO(book)).active.values
    (left,) = (dict(zip(headings, row, strict=True)) for row in rows)
    assert [left[it] for it in ("Anchor", "Collar x", "Elevation", "Strands left", "Length left")] == [
        "M3-2",
        124.8,
        -2.8,
        1,
        14.5,
    ]


@pytest.mark.slow
def test_the_conductivity_sheet_of_many_anchors_breaks_cleanly_across_pages(melt):
    anchors = add_row(melt, 1, 60)
    operation(
        lambda: [save(melt, anchor, "d1", {"tester": None}, part="after_delivery") for anchor in anchors]
    )()
    (draft,) = drafts_of(Scope(melt.project), FORMS["tcecs1629-d1"])
    pages = pages_of(as_pdf(draft))
    assert sum(page.count("6.1、6.2") for page in pages) == 60
    assert len(pages) > 2
    for page in pages:
        assert "锚杆编号" in page
        assert page.count("进场后") == page.count("锁定后") == page.count("M1-") > 0
