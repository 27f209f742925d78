"""The five construction records (6.8.2 to 6.8.6), judged by table 13.2.2."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from forms.design import measured
from forms.facts import Facts, Term, designed, in_design, never
from forms.fields import Check, Flag, Moment, Number, Words
from forms.form import PROCESS_SLOTS, Form, Section
from forms.laboratory.common import NOTES, cube_strength
from forms.limits import DESIGN, as_designed, at_least, between, should, within
from forms.links import PHOTOS, Link
from forms.loadtests.curves import load_against_displacement
from forms.loadtests.held import HeldTest, held_test
from forms.mechanics.creep import Window
from forms.monitoring.plan import retensionings
from forms.sjg73.design import ANCHOR_DESIGN, prestressed
from forms.sources import HoursSince
from forms.text import Text

_TABLE = "13.2.2"
_like_design = partial(measured, ANCHOR_DESIGN)
_note = partial(Words, required=never, repeats=True)
_figure = partial(Number, required=never)
_TIMES = (
    Moment("began_at", Text("开始时间", "Began"), required=never),
    Moment("ended_at", Text("结束时间", "Ended"), required=never),
)


def _process(sections: Sequence[Section], **declared: Any) -> Form:
    return Form(design=ANCHOR_DESIGN, slots=PROCESS_SLOTS, sections=(*sections, PHOTOS), **declared)


def _short_by_at_most(key: str, share: str, least_m: str) -> Term:
    """The larger of the two is allowed."""
    return lambda facts: (whole := facts.design.number(key)) - max(whole * Decimal(share), Decimal(least_m))


def _longest_outside(facts: Facts) -> Decimal:
    return facts.design.number("exposed_length_m") + facts.design.number("hole_depth_m") * Decimal("0.02")


def days_since(form: Form, key: str, label: Text, least: str, clause: str) -> Number:
    rules = (should(at_least(least, clause)),) if least else ()
    return Number(
        key,
        label,
        "d",
        sign="any",
        many=False,
        places=1,
        required=never,
        source=HoursSince(form.key, per=24),
        rules=rules,
    )


HOLE = _process(
    [
        Section(
            Text("钻孔", "The hole"),
            (
                Number(
                    "position_mm",
                    Text("孔位偏差", "Off position"),
                    "mm",
                    sign="any",
                    rules=(between("-100", "100", _TABLE),),
                ),
                Number(
                    "diameter_mm",
                    Text("孔径", "Diameter"),
                    "mm",
                    design=designed("hole_diameter_mm"),
                    rules=(at_least(DESIGN - "10", _TABLE),),
                ),
                Number(
                    "depth_m",
                    Text("孔长", "Depth"),
                    "m",
                    design=designed("hole_depth_m"),
                    rules=(at_least(_short_by_at_most("hole_depth_m", "0.02", "0.1"), _TABLE),),
                ),
                _like_design("inclination_deg", sign="any", rules=(within("2", _TABLE),)),
            ),
        ),
        Section(
            Text("钻进情况", "Drilling"),
            (
                *_TIMES,
                _note("weather", Text("天气", "Weather")),
                _note("rig", Text("机械型号", "Rig")),
                _figure("casing_m", Text("套管跟进深度", "Depth of casing"), "m"),
                Words("ground", Text("地层类别", "Ground"), required=never, long=True),
                NOTES,
            ),
        ),
    ],
    key="sjg73-hole",
    name=Text("钻孔", "Hole"),
    title=Text("锚杆钻孔记录", "Drilling"),
)
TENDON = _process(
    [
        Section(
            Text("制作", "Making"),
            (
                Link("batches", Text("锚筋批号", "Batch of steel"), "batch", ("steel",)),
                _like_design("strands", rules=(at_least(DESIGN, "6.8.3"),)),
                _like_design(
                    "cut_length_m",
                    rules=(at_least(_short_by_at_most("cut_length_m", "0.01", "0.05"), _TABLE),),
                ),
                _like_design("bond_length_m", required=never, clause="6.8.3"),
                _like_design("free_length_m", required=never, applies=prestressed, clause="6.8.3"),
                _like_design("jacking_length_m", required=never, applies=prestressed, clause="6.8.3"),
                _like_design("spacer_m", required=in_design("spacer_m"), rules=(as_designed("6.8.3"),)),
                Check("corrosion_protection", Text("防腐层", "Protection from corrosion"), clause=_TABLE),
                Check(
                    "bag_airtight",
                    Text("囊袋膨胀挤压筒不漏气", "The bag, if any, is airtight"),
                    clause=_TABLE,
                    required=never,
                ),
            ),
        ),
        Section(
            Text("安装", "Installation"),
            (
                Number(
                    "installed_m",
                    Text("入孔深度", "Length in the hole"),
                    "m",
                    design=designed("length_m"),
                    clause="6.8.3",
                ),
                _like_design("exposed_length_m", rules=(between(DESIGN, _longest_outside, _TABLE),)),
                Check(
                    "length_tested",
                    Text("锚筋长度无损检测", "Length, by a third party's test"),
                    clause=_TABLE,
                    required=never,
                ),
                NOTES,
            ),
        ),
    ],
    key="sjg73-tendon",
    name=Text("杆体制安", "Tendon"),
    title=Text("锚杆杆体制作安装记录", "Making and installing the tendon"),
)
GROUTING = _process(
    [
        Section(
            Text("注浆", "Grouting"),
            (
                Link("batches", Text("材料批号", "Batches used"), "batch", ("cement", "admixture")),
                _note("pump", Text("注浆设备型号", "Pump")),
                _note("method", Text("注浆工艺", "Method")),
                *_TIMES,
                Number("water_cement", Text("水灰比", "Water/cement ratio"), repeats=True),
                Number("pressure_mpa", Text("注浆压力", "Pressure"), "MPa"),
                Number("volume_l", Text("注浆量", "Volume grouted"), "L"),
                *cube_strength(at_least(DESIGN, _TABLE)),
            ),
        ),
        Section(
            Text("二次注浆（如有）", "Second grouting, if any"),
            (
                _figure("interval_h", Text("两次注浆间歇", "Time since the first"), "h"),
                _figure("second_pressure_mpa", Text("二次注浆压力", "Its pressure"), "MPa"),
                _figure("second_volume_l", Text("二次注浆量", "Its volume"), "L"),
                NOTES,
            ),
        ),
    ],
    key="sjg73-grouting",
    name=Text("注浆", "Grouting"),
    title=Text("锚杆注浆记录", "Grouting"),
)


def _at_the_last_load(facts: Facts, load: Decimal) -> list[Window]:
    loads = [row.get("peak_kn", 0) for row in facts.values.get("cycles", ())]
    return (
        [Window(5, 15, most_mm=Decimal("0.95"))]
        if load >= (max(loads) if loads else _TENSIONING_LOAD(facts))
        else []
    )


_TENSIONING_LOAD = designed("design_tension_kn", times="1.25")
TENSIONING = held_test(
    HeldTest(
        clause="6.5.4",
        test_load=_TENSIONING_LOAD,
        load_rule=should,
        shares=("0.5", "0.75", "1.0"),
        shares_of=designed("design_tension_kn"),
        initial=designed("design_tension_kn", times="0.1"),
        windows=_at_the_last_load,
        windows_clause="6.5.4",
        unloads=False,
        applies=lambda facts: not facts.values.get("accepted_before"),
    ),
    before=(
        Link("batches", Text("锚具批号", "Batch of anchorages"), "batch", ("anchorage",)),
        Check("cured", Text("已达到最短养护期", "The least curing time has passed"), clause="6.5.3"),
        days_since(GROUTING, "cured_d", Text("养护时间", "Cured for"), "", "6.5.3"),
        Flag(
            "accepted_before",
            Text("已通过验收试验，直接锁定", "It has passed an acceptance test, and is only locked"),
            required=never,
        ),
    ),
    after=(
        Number(
            "release_kn", Text("放张荷载", "Release load"), "kN", many=False, repeats=True, clause="6.8.5"
        ),
        Number(
            "locked_kn",
            Text("实测锁定力", "Load locked"),
            "kN",
            many=False,
            required=never,
            design=designed("lock_kn"),
        ),
        retensionings("13.3.7"),
    ),
    make=_process,
    plots=(load_against_displacement,),
    key="sjg73-tensioning",
    name=Text("张拉锁定", "Tensioning"),
    title=Text("锚杆张拉锁定记录", "Tensioning and lock-off"),
    states=("design_tension_kn", "lock_kn"),
)
RECOVERY = _process(
    [
        Section(
            Text("拆除回收", "Recovery"),
            (
                _note("method", Text("可回收锚杆类型", "Kind of removable anchor")),
                *_TIMES,
                _like_design("strands", rules=(should(at_least(DESIGN, "6.8.6")),)),
                Number(
                    "recovered_m",
                    Text("各根拆出长度", "Length of each that came out"),
                    "m",
                    design=designed("cut_length_m"),
                    clause="6.8.6",
                ),
                NOTES,
            ),
        ),
    ],
    key="sjg73-recovery",
    name=Text("锚筋回收", "Recovery"),
    title=Text("锚筋拆除回收记录", "Recovery of the tendon"),
)
