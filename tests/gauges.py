"""A monitored anchor: locked off at 1,060 kN, with a design anchoring force of 1,000 kN."""

from datetime import timedelta

from qa.monitoring.operations import Taken, add_readings
from qa.monitoring.queries import get_watch
from tests.readings import DESIGN
from tests.site import WORKED_AT

HOUR = timedelta(hours=1)
WIRES = {"kn_per_digit": -1.2, "kn_per_degree": 0.8, "zero_hz": [2050, 2110, 1995], "zero_temperature_c": 20}


def monitored(site, number="MS-1", *, locked_at=WORKED_AT, design=None, lock_off=1060, **cell):
    anchor = site.add_anchor(
        number, DESIGN | {"design_tension_kn": 1000, "design_anchoring_kn": 1000} | (design or {})
    )
    site.save(anchor, "cell-installation", cell, part="1", by="tester", at=locked_at - HOUR)
    site.save(anchor, "sl212-f5", {"load_cell_kn": lock_off}, at=locked_at)
    return get_watch(site.project, anchor.id)


def read(site, watch, loads, since=WORKED_AT):
    """`loads` gives each load by its hours after the lock-off."""
    taken = [Taken(watch, since + hours * HOUR, {"load_kn": kn}) for hours, kn in loads.items()]
    return add_readings(site.actor("tester"), taken)


def watch_over(site, anchor, at):
    """All that acceptance asks of monitoring, for an anchor that has been locked off."""
    site.sign(
        site.save(anchor, "cell-installation", {"channel": "1"}, part="1", by="tester", at=at).record,
        "tester",
        "supervisor",
    )
    read(site, get_watch(site.project, anchor.id), {0: 1060, 1: 1060}, since=at)
    said = {"steady": True, "sufficient": True, "analysis": "Steady."}
    conclusion = site.save(anchor.division, "monitoring-conclusion", said, by="manager", at=at + 2 * HOUR)
    site.sign(conclusion.record, "manager", "supervisor")
