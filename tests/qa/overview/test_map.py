from qa.anchors.operations import cancel_anchors
from qa.overview.queries import maps
from tests.forms.records import HOLE


def test_the_process_bars_count_the_whole_division_though_only_one_anchor_is_shown(site):
    signed, drafted, cancelled, untouched = (site.add_anchor(number, HOLE["design"]) for number in "ABCD")
    for anchor in (signed, drafted, cancelled):
        site.save(anchor, "sl212-f2", HOLE["values"])
    site.sign(site.record(signed, "sl212-f2"))
    cancel_anchors(site.actor("manager"), [cancelled], "Left out of the design")

    (drawn,) = maps(site.project, [untouched.division], [untouched])

    drilling, *later = ((it.due, it.begun, it.signed) for it in drawn.processes)
    assert (drawn.size, drilling, set(later)) == (3, (3, 2, 1), {(3, 0, 0)})


def test_a_record_that_lacks_a_design_value_leads_the_inspector_to_give_it(site):
    design = {key: value for key, value in HOLE["design"].items() if key != "azimuth_deg"}
    anchor = site.add_anchor("A", design)
    address = f"/p/P/records/{site.save(anchor, 'sl212-f2', HOLE['values']).record_id}"

    way = f"/p/P/anchors/{anchor.id}/complete?keys=azimuth_deg"
    assert way in site.client("inspector").get(address).text
    assert way not in site.client("recorder").get(address).text
