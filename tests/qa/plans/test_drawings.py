from io import BytesIO

import ezdxf
import pikepdf
import pytest

from forms.declare.outlines import Kept
from qa.anchors.operations import Change, cancel_anchors, put_anchors
from qa.common.errors import Conflict, Forbidden, Invalid, Refusal
from qa.dossiers.chapters import drafts_of
from qa.dossiers.papers import missing_uploads
from qa.dossiers.scope import Scope
from qa.plans import operations
from qa.plans.colours import colourings
from qa.plans.queries import backdrop_of, numbers_in, pins_of, plan_of
from qa.printing.merging import as_pdf, html_as_pdf
from tests import gauges, hot_melt, stock
from tests.drawings import dxf, numbered, on_backdrop
from tests.paper import pages_of
from tests.readings import DESIGN, HOLE


@pytest.fixture
def division(site):
    changes = [
        Change(number=f"MS1-{n}", design=DESIGN | {"chainage": f"K0+{4 * n:03}", "elevation_m": 1900})
        for n in range(1, 6)
    ]
    return put_anchors(site.actor("manager"), changes).added[0].division


def upload(site, division, content):
    operations.put_drawing(
        site.actor("manager"), division, content, "展示图", plan.sha256 if (plan := plan_of(division)) else ""
    )
    return plan_of(division).sha256


def pinned(division):
    return {number: it for key, number in numbers_in(division).items() if (it := pins_of(division).get(key))}


def shown(site, division, colour):
    client, address = site.client("viewer"), f"/api/pages/P/drawing/{division.id}"
    said = client.get(f"{address}/colours?colour={colour}").json
    groups = {int(key): (kind, note) for kind, note, ids in said["groups"] for key in ids.split(",")}
    looks = {
        number: groups.get(key, (0, ""))
        for key, number, *_ in client.get(f"{address}/layout").json["anchors"]
    }
    return {number: (said["legend"][kind]["label"], note) for number, (kind, note) in looks.items()}


@pytest.mark.both_databases
def test_anchors_place_themselves_on_the_symbols_beside_their_numbers(site, division):
    def draw(space):
        space.add_circle((10, 40), 0.5)
        space.add_text("MS1-1", height=1).set_placement((11, 41))
        space.add_text("MS1-1", height=1).set_placement((80, 5))  # in the schedule
        space.add_point((30, 40))
        space.add_mtext(r"{\fSimSun;ＭＳ1－2#}", dxfattribs={"insert": (31, 42), "char_height": 1})
        space.doc.blocks.new("锚").add_circle((0, 0), 0.5)
        space.add_blockref("锚", (50, 40)).add_attrib("NO", "ms1-3", (51, 41), {"height": 1})
        for x in (20, 40):  # which of the two, nobody can tell
            space.add_text("MS1-4", height=1).set_placement((x, 20))
        space.doc.layers.add("old").freeze()
        space.add_text("MS1-5", height=1, dxfattribs={"layer": "old"}).set_placement((60, 20))
        space.add_text("EL1900 马道", height=1).set_placement((60, 30))

    upload(site, division, dxf(draw))
    assert pinned(division) == {f"MS1-{n}": on_backdrop(20 * n - 10, 40) for n in (1, 2, 3)}
    assert [it.text for it in backdrop_of(division, with_picture=False).captions] == [
        "MS1-4",
        "MS1-4",
        "EL1900 马道",
    ]


def test_an_old_dxf_in_gbk_and_a_binary_one_are_read(site, division, tmp_path):
    document = ezdxf.new("R2000")
    document.encoding = "gbk"
    for n, text in enumerate(("马道", "MS1-1")):
        document.modelspace().add_text(text).set_placement((50 * n, 0))
    for form in ("asc", "bin"):
        document.saveas(path := tmp_path / f"{form}.dxf", fmt=form)
        assert "马道".encode("gbk") in path.read_bytes()
        upload(site, division, path.read_bytes())
        assert ([*pinned(division)], backdrop_of(division, with_picture=False).captions[0].text) == (
            ["MS1-1"],
            "马道",
        )


@pytest.mark.slow
@pytest.mark.parametrize(("turn", "place"), [(0, (0.25, 0.5)), (90, (0.5, 0.25))])
def test_a_pdf_places_anchors_by_its_text_however_its_page_is_turned(site, division, turn, place):
    html = "<style>@page { size: 200mm 100mm !important; margin: 0 !important }</style>"
    html += '<p style="position: absolute; left: 0; top: 48mm; width: 100mm; text-align: center">MS1-2</p>'
    with pikepdf.open(BytesIO(html_as_pdf(html))) as document:
        document.pages[0].Rotate = turn
        document.save(pdf := BytesIO())
    upload(site, division, pdf.getvalue())
    plan, ((x, y),) = plan_of(division), pinned(division).values()
    assert (x / plan.width, y / plan.height) == pytest.approx(place, abs=0.02)


def endless(space):
    space.doc.blocks.new("A").add_blockref("A", (1, 1))
    space.add_blockref("A", (0, 0))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"AC1032\0\0", "DWG"),
        (b"number,x", "not a readable DXF"),
        (b"0\nSECTION\n2\nENTITIES\nx\ny\n", "damaged"),
        (b"0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "empty"),
        (endless, "too much in it"),
    ],
)
def test_what_is_no_drawing_is_refused_with_its_cause(site, division, content, cause):
    with pytest.raises(Refusal, match=cause):
        upload(site, division, dxf(content) if callable(content) else content)
    assert plan_of(division) is None


def test_on_a_picture_a_row_is_placed_between_its_ends_and_the_rest_by_coordinates(site, division):
    inspector, seen = site.actor("inspector"), upload(site, division, stock.picture())
    with pytest.raises(Invalid, match="Pin MS1-1 first"):
        operations.place_row(inspector, division, seen, "MS1-1", "MS1-3")
    with pytest.raises(Invalid, match="First pin two"):
        operations.place_by_coordinates(inspector, division, seen, in_plan=False)
    for number, x in (("MS1-1", 2), ("MS1-3", 6)):
        operations.move_pin(inspector, division, seen, number, (x, 5))
    assert operations.place_row(inspector, division, seen, "MS1-3", "MS1-1") == 1
    assert operations.place_by_coordinates(inspector, division, seen, in_plan=False) == 2
    assert list(pinned(division).values()) == [(2 * n, 5) for n in range(1, 6)]
    for place in ((-1, 5), (float("nan"), 5)):
        with pytest.raises(Invalid, match="outside"):
            operations.move_pin(inspector, division, seen, "MS1-1", place)
    with pytest.raises(Forbidden):
        operations.move_pin(site.actor("recorder"), division, seen, "MS1-1", None)


def test_a_pin_goes_only_on_the_drawing_that_was_seen_and_the_same_file_again_keeps_the_pins(site, division):
    manager, first = site.actor("manager"), numbered(MS1_1=(10, 10))
    seen = upload(site, division, first)
    operations.move_pin(manager, division, seen, "MS1-1", (7, 7))
    operations.put_drawing(manager, division, first, "again", "")
    assert pinned(division) == {"MS1-1": (7, 7)}
    with pytest.raises(Conflict):
        operations.put_drawing(manager, division, stock.picture(), "from a stale page", "")
    upload(site, division, numbered(MS1_2=(10, 10)))
    with pytest.raises(Conflict):
        operations.move_pin(manager, division, seen, "MS1-1", (7, 7))
    assert [*pinned(division)] == ["MS1-2"]


def test_with_no_drawing_the_elevation_is_true_and_follows_the_design(site, division):
    site.add_anchor("MS1-5", {"chainage": "K0+030", "elevation_m": 1893})
    pins = pinned(division)
    assert [b - a for a, b in zip(pins["MS1-1"], pins["MS1-5"], strict=True)] == pytest.approx([26, 7])
    site.add_anchor("MS1-5", {"elevation_m": 1903})
    assert pinned(division)["MS1-5"][1] - pinned(division)["MS1-1"][1] == pytest.approx(-3)


def test_without_chainages_the_walls_of_a_pit_are_unfolded(melt):
    corners = {"N-1": (20, 0), "N-2": (20, 3), "S-1": (0, 0), "S-2": (0, 3), "W-1": (5, -2), "W-2": (9, -2)}
    for number, (x, y) in corners.items():
        division = melt.add_anchor(number, {"x_m": x, "y_m": y, "elevation_m": 1, "wall": number[0]}).division
    across = [x for x, _ in pinned(division).values()]
    assert [it - across[0] for it in across] == pytest.approx([0, 3, 8, 11, 16, 20])


def test_the_page_gets_every_change_of_a_pin_or_an_anchor(site, division):
    def first():
        return client.get(f"/api/pages/P/drawing/{division.id}/layout").json["anchors"][0][1:]

    client, manager, seen = (
        site.client("viewer"),
        site.actor("manager"),
        upload(site, division, stock.picture()),
    )
    assert first() == ["MS1-1"]
    operations.move_pin(manager, division, seen, "MS1-1", (3, 4))
    assert first() == ["MS1-1", 3, 4]
    put_anchors(manager, [Change(anchor=site.anchor("MS1-1"), number="MS1-0")])
    assert first() == ["MS1-0", 3, 4]


def test_the_demos_finished_division_is_coloured_by_its_grades(demo):
    division = demo.anchor("MS1-1").division
    coloured = colourings(demo.project.standard)["grade"].apply(division)
    labels = [coloured.legend[coloured.by_anchor[it].kind].label for it in numbers_in(division)]
    assert labels == [demo.anchor(it).unit.grade.title() for it in numbers_in(division).values()]


@pytest.mark.both_databases
def test_pins_are_classed_by_what_the_records_say(site, division):
    site.save(site.anchor("MS1-1"), "sl212-f2", HOLE | {"depth_m": 39})
    for part, litres in (("bond", 100), ("free", 500)):
        site.save(
            site.anchor("MS1-2"), "sl212-f6", {"volume_l": litres, "theoretical_volume_l": 100}, part=part
        )
    site.save(site.add_anchor("MS1-3", {"lock_kn": 1000}), "sl212-f5", {"lock_force_kn": 900})
    watch = gauges.monitored(site)
    gauges.read(site, watch, {24: 703})
    cancel_anchors(site.actor("manager"), [site.anchor("MS1-5")], "Not needed")
    assert shown(site, division, "progress")["MS1-1"][0] == "Needs attention"
    assert shown(site, division, "lock")["MS1-3"] == ("< 95%", "90%")
    assert shown(site, division, "load")[watch.anchor.number] == ("Alarm", "703 kN")
    grout = shown(site, division, "grout")
    assert (grout["MS1-2"], grout["MS1-1"], "MS1-5" in grout) == (
        ("≥ 300%", "300%"),
        ("Not grouted", ""),
        False,
    )


def test_a_drawing_with_every_anchor_on_it_is_the_as_built_plan(melt):
    first, _ = hot_melt.add_row(melt, 1, 2)
    division = first.division
    seen = upload(melt, division, numbered(M1_1=(10, 10)))
    assert "as_built" in [it.key for _, it in missing_uploads(division)]
    operations.move_pin(melt.actor("manager"), division, seen, "M1-2", on_backdrop(20, 10))
    assert [it.key for _, it in missing_uploads(division)] == ["method_statement"]
    (draft,) = drafts_of(Scope(melt.project, division), Kept.PLANS)
    (page,) = pages_of(as_pdf(draft))
    assert all(it in page for it in ("竣工展示图", "M1-1", "M1-2", "图例", "监理单位"))
    put_anchors(melt.actor("manager"), [Change(anchor=first, number="M1-9")])
    (page,) = pages_of(as_pdf(*drafts_of(Scope(melt.project, division), Kept.PLANS)))
    assert ("M1-9" in page, "M1-1" in page) == (True, False)  # not the one that was kept


def test_a_crowded_drawing_prints_in_parts_that_name_every_anchor_once(site):
    changes = [
        Change(number=f"A{n:03}Z", design={"chainage": str(2 * n), "elevation_m": 10}) for n in range(90)
    ]
    division = put_anchors(site.actor("manager"), changes).added[0].division
    whole, *parts = pages_of(site.client("viewer").get(f"/p/P/drawing/{division.id}/plan.pdf").data)
    assert ("总图" in whole, "A001Z" in whole, len(parts) > 1) == (True, False, True)
    assert {"".join(parts).count(it.number) for it in changes} == {1}
