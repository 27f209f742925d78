"""F-5: tensioning and lock-off. Every judged item is a key item."""

from decimal import Decimal
from functools import partial

from forms.facts import Facts, Term, designed, in_values, never
from forms.fields import Choice, Computed, Number, Table, Words
from forms.form import PROCESS_SLOTS, Figure, Form, Section
from forms.grading import grade_process
from forms.limits import Span, at_least, at_most, between, should
from forms.links import PHOTOS, Link
from forms.monitoring.plan import retensionings
from forms.sl212 import pull
from forms.sl212.design import ANCHOR_DESIGN
from forms.sources import Linked, Named, ValueOf
from forms.text import Text

_reading = partial(Number, many=False)
_judged = partial(Computed, key_item=True, point_name=Text("第 {n} 级", "stage {n}"))
_note = partial(Words, required=never)
_linked = partial(Number, many=False, required=never, sign="any")
_instrument = partial(Link, register="instrument", many=False)


def _by_medium(ground: int, concrete: int) -> Term:
    return lambda facts: Decimal(concrete if facts.design.need("medium") == "concrete" else ground)


def _cell_against_jack(facts: Facts) -> Decimal:
    stated = "lock_force_kn" in facts.values
    jack = facts.values.number("lock_force_kn") if stated else pull.forces_kn(facts)[-1]
    return 100 * facts.values.number("load_cell_kn") / jack if jack else Decimal(0)


def _change_to(facts: Facts, load_kn: Decimal) -> Decimal:
    return pull.percent_of_tension(facts, load_kn - facts.values.number("load_cell_kn"))


def _largest_draw_in(facts: Facts) -> Decimal:
    return max(draw_in for draw_in in pull.draw_ins_mm(facts).values() if draw_in is not None)


_BAND = between(_by_medium(95, 94), _by_medium(110, 106), "8.4.11")

_SET_UP = (
    _instrument("jack_set", Text("张拉千斤顶与压力表", "Jack and gauge"), varieties=("jack",)),
    _linked(
        "mpa_per_mn",
        Text("标定斜率", "Calibration: slope"),
        "MPa/MN",
        source=Linked("jack_set", "mpa_per_mn"),
    ),
    _linked(
        "intercept_mpa",
        Text("标定截距", "Calibration: intercept"),
        "MPa",
        source=Linked("jack_set", "intercept_mpa"),
    ),
    _linked(
        "gauge_range_mpa",
        Text("压力表量程", "Range of the gauge"),
        "MPa",
        sign="positive",
        source=Linked("jack_set", "gauge_range_mpa"),
    ),
    Link("batches", Text("锚具批号", "Batch of anchorages"), "batch", ("anchorage",)),
    _linked(
        "modulus_mpa",
        Text("实测弹性模量", "Tested modulus"),
        "MPa",
        sign="positive",
        source=Linked("batches", "modulus_mpa", "sl212-f3"),
    ),
    _linked(
        "strand_area_mm2",
        Text("实测截面积", "Tested area"),
        "mm²",
        sign="positive",
        source=Linked("batches", "strand_area_mm2", "sl212-f3"),
    ),
    _reading(
        "jack_strand_m",
        Text("千斤顶内钢绞线长度", "Length of strand in the jack"),
        "m",
        clause="D.0.2",
        key_item=True,
        repeats=True,
        hint=Text("工作锚至工具锚的距离", "From the working anchor head to the jack's grips"),
    ),
    Number(
        "cut_length_m",
        Text("钢绞线下料长度", "Cut length"),
        "m",
        required=never,
        source=ValueOf("sl212-f3", "cut_length_m"),
    ),
)
_STAGES = Table(
    "stages",
    Text("分级张拉", "Stages"),
    (
        _reading("force_kn", Text("张拉力", "Load"), "kN"),
        _reading("gauge_mpa", Text("压力表读数", "Gauge"), "MPa"),
        _reading("piston_mm", Text("活塞外露长度", "Piston"), "mm"),
        _reading("far_piston_mm", Text("另一端活塞", "Far piston"), "mm", applies=pull.from_both_ends),
        _reading("load_min", Text("加荷时间", "Loading"), "min"),
        _reading("hold_min", Text("持荷时间", "Hold"), "min"),
        _reading("reset_piston_mm", Text("倒顶后活塞", "Piston after a reset"), "mm", required=never),
        _reading(
            "far_reset_piston_mm",
            Text("另一端倒顶后", "Far piston after a reset"),
            "mm",
            applies=pull.from_both_ends,
            required=never,
        ),
    ),
    clause="8.4.6",
    key_item=True,
    plan=pull.plan,
    hint=Text(
        "第 1 级为预紧。只有在该级之后倒顶，才填写倒顶后活塞。",
        "Stage 1 is the pre-tension. Fill in a reset only if the jack was reset after that stage.",
    ),
)
_OF_THE_STAGES = (
    _judged(
        "pre_tension",
        Text("预紧力占设计张拉力", "Pre-tension, of design tension"),
        "%",
        compute=lambda facts: pull.percent_of_tension(facts, pull.forces_kn(facts)[0]),
        rules=(between("10", "20", "8.4.5"),),
    ),
    _judged(
        "final_force",
        Text("末级荷载占设计张拉力", "Last load, of design tension"),
        "%",
        compute=lambda facts: pull.percent_of_tension(facts, pull.forces_kn(facts)[-1]),
        rules=(at_least("100", "8.4.7"),),
    ),
    _judged(
        "gauge_mpa",
        Text("压力表读数", "Gauge reading"),
        "MPa",
        clause="8.4.10",
        compute=partial(pull.column, key="gauge_mpa"),
    ),
    _judged(
        "gauge_range",
        Text("末级读数占压力表量程", "Last reading, of the gauge's range"),
        "%",
        applies=in_values("gauge_range_mpa"),
        compute=pull.percent_of_gauge_range,
        rules=(should(between("20", "75", "4.6.2")),),
    ),
    _judged(
        "load_rate",
        Text("加载速率（每分钟占设计张拉力）", "Rate of loading (share of design tension a minute)"),
        "%",
        compute=pull.load_rates,
        rules=(should(at_most("10", "8.4.8")),),
    ),
    _judged(
        "hold_min",
        Text("持荷时间", "Hold"),
        "min",
        compute=partial(pull.column, key="hold_min", first=2),
        rules=(at_least("5", "8.4.9").on(Span.EARLIER), at_least("10", "8.4.9").on(Span.LAST)),
    ),
    _judged(
        "elongation",
        Text("实测伸长值占理论值", "Measured ÷ theoretical elongation"),
        "%",
        compute=pull.elongation_pcts,
        rules=(should(_BAND).on(Span.EARLIER), _BAND.on(Span.LAST)),
    ),
)
_LOCK_OFF = (
    _reading(
        "locked_piston_mm",
        Text("锁定后活塞外露长度", "Piston after lock-off"),
        "mm",
        clause="D.0.2",
        key_item=True,
    ),
    _reading(
        "far_locked_piston_mm",
        Text("另一端锁定后活塞外露长度", "Far piston after lock-off"),
        "mm",
        clause="D.0.2",
        key_item=True,
        applies=pull.from_both_ends,
    ),
    _judged(
        "draw_in_mm",
        Text("回缩量", "Draw-in"),
        "mm",
        compute=pull.draw_ins_mm,
        # Wedges cannot draw out, so a negative figure is a misreading.
        rules=(at_most("5", "8.4.9"), should(at_least("0", "8.4.9"))),
        point_name=Text("第 {n} 端", "end {n}"),
    ),
    Number(
        "wedge_stagger_mm",
        Text("夹片错牙", "Wedge stagger"),
        "mm",
        key_item=True,
        rules=(at_most("2", "8.4.14"),),
    ),
    Choice(
        "incident",
        Text("张拉中的异常", "Incident while tensioning"),
        _INCIDENTS := {
            "none": Text("无", "None"),
            "broken_wire": Text("断丝", "Broken wire"),
            "slipped_wire": Text("滑丝", "Slipped wire"),
            "cracked_wedge": Text("夹片裂纹", "Cracked wedge"),
            "oil_leak": Text("千斤顶漏油", "Jack leaking oil"),
            "gauge_fault": Text("压力表反常", "Gauge misbehaving"),
            "cracked_pier": Text("锚墩裂缝", "Cracked pier"),
            "bond_slip": Text("锚固段滑移", "Bond length slipping"),
        },
        failing=frozenset(_INCIDENTS) - {"none"},
        clause="8.4.17",
        key_item=True,
        required=never,
    ),
)
_LOAD_CELL = (
    _instrument("cell_fitted", Text("测力计", "Load cell"), varieties=("load-cell",), repeats=False),
    _linked(
        "cell_range_kn",
        Text("测力计量程", "Range of the load cell"),
        "kN",
        key_item=True,
        source=Linked("cell_fitted", "range_kn"),
        rules=(at_least(designed("design_tension_kn", times="1.5"), "4.6.3"),),
    ),
    _reading(
        "lock_force_kn",
        Text("锁定时千斤顶出力", "Jack load at lock-off"),
        "kN",
        required=never,
        hint=Text("不填时取末级荷载", "If blank, the last stage's load"),
    ),
    _reading("load_cell_kn", Text("锁定后测力计读数", "Load cell after lock-off"), "kN", required=never),
    _judged(
        "load_cell",
        Text("测力计读数占千斤顶出力", "Load cell, of jack load"),
        "%",
        applies=in_values("load_cell_kn"),
        compute=_cell_against_jack,
        rules=(between("90", "110", "8.4.12"),),
    ),
    _reading("load_48h_kn", Text("48h 内测力计读数", "Load cell within 48 h"), "kN", required=never),
    _judged(
        "change_48h",
        Text("48h 内变化占设计张拉力", "Change in 48 h, of design tension"),
        "%",
        applies=lambda facts: "load_48h_kn" in facts.values and "retensionings" not in facts.values,
        compute=lambda facts: _change_to(facts, facts.values.number("load_48h_kn")),
        rules=(between("-10", "20", "8.4.13"),),
    ),
    retensionings("8.4.13"),
    _judged(
        "retensioned",
        Text("补偿张拉后较锁定时的变化", "After re-tensioning: change from lock-off, of design tension"),
        "%",
        applies=lambda facts: {"retensionings", "load_cell_kn"} <= facts.values.keys(),
        compute=lambda facts: _change_to(facts, facts.values.rows("retensionings")[-1].number("after_kn")),
        rules=(between("-10", "20", "8.4.13"),),
    ),
)
_EQUIPMENT = (
    _instrument(
        "pre_jack_set", Text("预紧千斤顶与压力表", "Pre-tension jack and gauge"), varieties=("jack",)
    ),
    _note(
        "pre_jack",
        Text("预紧千斤顶型号/编号", "Pre-tension jack"),
        repeats=True,
        source=Named("pre_jack_set"),
    ),
    _note("pre_pump", Text("预紧油泵型号/编号", "Pre-tension pump"), repeats=True),
    _note(
        "pre_gauge",
        Text("预紧压力表型号/编号", "Pre-tension gauge"),
        repeats=True,
        source=Named("pre_jack_set", "gauge"),
    ),
    _note("jack", Text("张拉千斤顶型号/编号", "Jack"), repeats=True, source=Named("jack_set")),
    _note("pump", Text("油泵型号/编号", "Pump"), repeats=True),
    _note("gauge", Text("压力表型号/编号", "Gauge"), repeats=True, source=Named("jack_set", "gauge")),
    _note("cell", Text("测力计型号/编号", "Load cell: model and number"), source=Named("cell_fitted")),
)
_CREW = (
    _note("description", Text("张拉情况描述", "How the pull went"), long=True),
    _note("operator", Text("操作", "Operated by"), repeats=True),
    _note("measurer", Text("测量", "Measured by"), repeats=True),
)

F5 = Form(
    key="sl212-f5",
    code="F-5",
    name=Text("张拉", "Tensioning"),
    title=Text("锚索张拉工序质量评定表", "Quality rating of tensioning"),
    design=ANCHOR_DESIGN,
    sections=(
        Section(Text("准备", "Set-up"), _SET_UP),
        Section(Text("张拉", "The pull"), (_STAGES, *_OF_THE_STAGES)),
        Section(Text("锁定", "Lock-off"), _LOCK_OFF),
        Section(Text("测力计（如有）", "Load cell, if fitted"), _LOAD_CELL),
        Section(Text("设备", "Equipment"), _EQUIPMENT),
        Section(Text("情况与人员", "Notes and crew"), _CREW),
        PHOTOS,
    ),
    figures=(
        Figure("differential_kn", Text("差异张拉荷载", "Differential loads"), "kN", pull.differential_kn),
        Figure(
            "target_mpa", Text("目标表读数", "Target gauge"), "MPa", pull.target_gauges_mpa, beside="stages"
        ),
        Figure("theoretical_mm", Text("理论伸长值", "Theory"), "mm", pull.theoretical_mm, beside="stages"),
        Figure("measured_mm", Text("实测伸长值", "Measured"), "mm", pull.measured_mm, beside="stages"),
        Figure(
            "difference_mm", Text("理论实测之差", "Difference"), "mm", pull.differences_mm, beside="stages"
        ),
        Figure(
            "elongation_pct",
            Text("末级伸长值占理论值", "Final elongation, of theory"),
            "%",
            pull.final_elongation_pct,
        ),
        Figure("draw_in_mm", Text("回缩量", "Draw-in"), "mm", _largest_draw_in, places=2),
    ),
    plots=(pull.plot,),
    offline_model=pull.offline_model,
    suspicions={
        Text(
            "各级实测伸长值均与理论值相同。", "The elongation is equal to theory at every stage."
        ): pull.equals_theory
    },
    card=Text("张拉作业卡", "Tensioning card"),
    grading=grade_process,
    slots=PROCESS_SLOTS,
)
