import re

import pytest

import forms
from qa.anchors.operations import Change, put_anchors
from qa.common import clock
from qa.imports.importing import run_import
from qa.imports.loggers import logger
from qa.monitoring.curves import curves
from qa.monitoring.operations import acknowledge, alarms_seen
from qa.monitoring.printing import curves_drafts
from qa.printing.merging import as_pdf
from qa.printing.plots import draw
from qa.status.watches import loads_of
from qa.tables.headings import Layout
from tests.gauges import HOUR, WIRES, monitored, read
from tests.paper import text_of
from tests.site import WORKED_AT

READINGS = "/api/v1/projects/P/readings"


def take_in(site, text, answers=None, **options):
    return run_import(
        site.actor("tester"),
        logger(site.project),
        text.encode("gb18030"),
        options,
        Layout(answers=answers or {}),
    )


def loads(watch):
    return [(f"{it.at:%d %H:%M}", float(it.kn)) for it in loads_of(watch)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("采集时间,测点,f1(Hz),f2(Hz),f3(Hz),温度(℃)\n2026/5/5 8:00,PR-1,1840,0,1778,12", {}),
        ("日期;时间;荷载(MN)\n2026年5月5日;08:00;0.97498", {"anchor": "ms-1"}),
        ("Timestamp\tPR-1 (kN)\tBattery\n2026-05-05T00:00:00Z\t974.98\t12.1", {}),
        ("日期,锚索编号,锚固力\n2026.5.5 8:00,MS-1,974.98kN", {}),
    ],
)
def test_a_loggers_file_in_each_shape_and_a_second_time(site, text, options):
    watch = monitored(site, channel="PR-1", **WIRES)
    assert take_in(site, text, **options).outcome.summary == "Readings: 1 new, 0 already held."
    assert take_in(site, text, **options).outcome.summary == "Readings: 0 new, 1 already held."
    assert loads(watch) == [("05 00:00", 974.98)]


def test_every_fault_is_named_and_nothing_is_taken(site):
    watch = monitored(site)
    text = "time,channel,load,f1\n2026-05-05,MS-1,1000,\n2026-05-06,X,1000,"
    text += "\n2099-01-01,MS-1,1000,\n2026-05-07,MS-1,,1800"
    assert [(it.line, it.column.letter) for it in take_in(site, text).reading.faults] == [
        (3, "B"),
        (4, "A"),
        (5, "D"),
    ]
    assert loads(watch) == []


@pytest.mark.slow
def test_a_year_of_hourly_readings_plots_without_hiding_a_spike(site):
    start = WORKED_AT - 8760 * HOUR
    watch = monitored(site, locked_at=start)
    lines = (
        f"{(start + n * HOUR).isoformat()},{ {4321: 1400, 6000: 800}.get(n, 1050 - n % 3) }"
        for n in range(1, 8761)
    )
    text = "\n".join(["time,load", *lines])
    assert [take_in(site, text, anchor="MS-1").outcome.changes for _ in range(2)] == [8760, 0]
    (plot,) = curves(site.project, "MS-1", [watch])
    line = re.search(r'class="measured" points="([^"]+)"', draw(plot, "en"))[1]
    heights = [float(point.split(",")[1]) for point in line.split()]
    assert (min(heights), max(heights)) == (12, 222)  # the axis runs from 800 to 1,400
    assert len(heights) < 2000
    assert "荷载升至1400kN，高于预警值1260kN" in text_of(
        as_pdf(*curves_drafts(site.project, "MS-1", [watch]))
    )


@pytest.mark.slow
def test_kept_curves_follow_whatever_they_show(site):
    watch = monitored(site)
    changes = [
        lambda: read(site, watch, {1: 1050}),
        lambda: read(site, watch, {2: 1041}),
        lambda: read(site, watch, {3: 700}),
        lambda: acknowledge(site.actor("supervisor"), watch, alarms_seen(watch), "Looked into"),
        lambda: put_anchors(site.actor("manager"), [Change(anchor=watch.anchor, number="MS-9")]),
        lambda: put_anchors(site.actor("manager"), [Change(anchor=watch.anchor, location="Crest")]),
    ]
    printed = set()
    for change in changes:
        change()
        printed.add(text_of(as_pdf(*curves_drafts(site.project, "D", [watch]))))
    assert len(printed) == len(changes)


def test_the_api_takes_all_or_none_and_a_resend_adds_nothing(site):
    watch, client = monitored(site), site.client("tester")
    good = {"anchor": "MS-1", "at": "2026-05-09T08:00:00", "load_kn": 900}
    refused = client.post(READINGS, json=[good, good | {"anchor": "X"}, good | {"at": 5}])
    assert (refused.status_code, set(refused.json["faults"])) == (422, {"2.anchor", "3.at"})
    assert client.post(READINGS, json=good | {"lode": 1}).json["faults"] == {"1.lode": "there is no such key"}
    answers = [client.post(READINGS, json=[good]) for _ in range(2)]
    assert [(it.status_code, it.json["added"], it.json["alarms"]) for it in answers] == [
        (201, 1, ["MS-1"]),
        (200, 0, ["MS-1"]),
    ]
    assert site.client("viewer").post(READINGS, json=good).status_code == 403
    assert loads(watch) == [("09 00:00", 900)]


@pytest.mark.parametrize(
    "text",
    [
        "时间,荷载\n2026-05-13 08:00,990\n2026-05-13 09:00,-9999\n",
        "时间,荷载,温度\n2026-05-13 08:00,990,12\n2026-05-13 09:00,99",
        "时间,荷载\n2026-05-13 08:00,990\n2026-05-13 09:00,9\0\0\0\0",
        "Time (UTC),Load\n2026-05-12 24:00,990",
        "Date Time Load\n13/05/2026 08:00 990",
        'Time,Load\n"May 13, 2026 8:00 AM",990',
        "Time,Load\n46155.3333333,990",
        "Time,Load\n202605130800,990",
        "Year,Day,HHMM,Load\n2026,133,800,990",
        "年,月,日,时,本次测值,初始值\n2026,5,13,8,990,1060",
        # With K = 0.8, 825 digits below each zero give 990 kN at 20 °C.
        "时间,F1,F2,F3,Temp (°F)\n2026-05-13 08:00,3377.5,NAN,3155.025,68\n2026-05-13 09:00,0,0,0,0\n",
        '"TOA5","A"\n"TIMESTAMP","Load_Avg"\n"TS","kN"\n"","Avg"\n"2026-05-13 08:00:00",990\n"2026-05-13 0',
    ],
)
def test_one_reading_however_a_logger_writes_it(site, text):
    watch = monitored(site, **WIRES)
    assert list(map(str, take_in(site, text, anchor="MS-1").reading.faults)) == []
    assert (loads(watch), watch.alarmed) == ([("13 00:00", 990)], False)


@pytest.mark.parametrize(
    ("text", "answer", "read_as"),
    [
        ("Time,Load\n06/05/2026 08:00,990", {"first": "day"}, ("06 00:00", 990)),
        # 3,000 Ω is 25 °C, which adds 4 kN.
        (
            "时间,模数1,模数2,模数3,温度\n2026-05-13 08:00,3377.5,3627.1,3155.025,3000",
            {"thermistor": "3k"},
            ("13 00:00", 994),
        ),
        (
            "时间,频率1,频率2,频率3,温度\n2026-05-13 08:00,3377.5,3627.1,3155.025,20",
            {"wires": "moduli"},
            ("13 00:00", 990),
        ),
    ],
)
def test_a_file_that_can_be_read_in_two_ways_asks(site, text, answer, read_as):
    watch = monitored(site, **WIRES)
    assert (list(take_in(site, text, anchor="MS-1").reading.questions), loads(watch)) == (list(answer), [])
    take_in(site, text, answer, anchor="MS-1")
    assert loads(watch) == [(read_as[0], pytest.approx(read_as[1], abs=0.1))]


def test_the_title_names_the_cell_and_is_not_overridden(site):
    watch, text = monitored(site, channel="PR-1"), "测力计PR-1观测记录\n时间,荷载\n2026-05-13 08:00,990"
    monitored(site, "MS-2")
    assert "the file says “MS-1”" in take_in(site, text, anchor="MS-2").reading.faults[0].cause
    take_in(site, text)
    assert loads(watch) == [("13 00:00", 990)]


@pytest.mark.parametrize(
    ("constants", "values", "kn"),
    [
        ({"certificate_unit": "lb", "per_digit": -397, "zero_digits": 7309}, {"digits": 5497}, 3199.9),
        # (1e-6 × (5000² − 7000²) − 0.1 × −2000) t = 176 t
        (
            {"certificate_unit": "t", "per_digit": -0.1, "per_digit_squared": 1e-6, "zero_digits": 7000},
            {"digits": 5000},
            1726,
        ),
        # −8 × −120 + 2 × (5 × (80 − 76) − 15)
        (
            {
                "certificate_unit": "kN",
                "per_ratio": -8,
                "zero_ratio": 10050,
                "per_degree": 2,
                "zero_temperature_c": 15,
            }
            | {"degrees_per_ohm": 5, "ohms_at_zero": 76},
            {"ratio": 9930, "resistance_ohm": 80},
            970,
        ),
    ],
)
def test_a_certificate_is_typed_as_it_stands(site, constants, values, kn):
    checked = forms.check({"form": "load-cell", "design": constants, "values": values})
    watch = monitored(site, **constants)
    typed = {f"{key}-{watch.anchor_id}": it for key, it in values.items()}
    client = site.client("tester")
    assert all(f'name="{it}"' in client.get("/p/P/monitoring/round").text for it in typed)
    client.submit("/p/P/monitoring/round", typed | {"at": "2026-05-13T08:00"})
    assert [checked["derived"]["load_kn"], loads(watch)[0][1]] == pytest.approx([kn, kn], abs=0.05)


def test_a_logger_that_stops_raises_an_alarm_until_it_is_answered(site):
    read(site, watch := monitored(site), dict.fromkeys(range(1, 5), 1050))
    with clock.at(WORKED_AT + 27 * HOUR):
        assert not watch.is_silent
    assert "gone silent" in site.client("supervisor").get("/p/P/").text
    acknowledge(site.actor("tester"), watch, alarms_seen(watch), "Battery")
    assert not watch.is_silent
    read(site, watch, {5: 1050})
    assert watch.is_silent


def test_readings_go_out_as_they_came_in(site, command):
    read(site, monitored(site), {1: 1050.5, 2: 1049})
    exported = command("export", "readings", "--project", "P", "--anchor", "MS-1").stdout
    assert exported.splitlines()[1].startswith(
        f"MS-1,{site.project.local(WORKED_AT + HOUR):%Y-%m-%d %H:%M:%S},1050.5"
    )
    assert take_in(site, exported).outcome.summary == "Readings: 0 new, 2 already held."
    client = site.client("viewer")
    first = client.get(f"{READINGS}?limit=1&anchor=MS-1").json
    assert [it["load_kn"] for page in (first, client.get(first["next"]).json) for it in page["items"]] == [
        1050.5,
        1049,
    ]
