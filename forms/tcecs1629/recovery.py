"""Taking the strands out again: the trial, a row's preconditions, and D.0.2 (6.6, 7.2)."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from forms.facts import Facts, designed, in_values, never
from forms.fields import Check, Computed, Number, Words
from forms.form import SUPERVISOR, Figure, Form, Role, Section, Slot
from forms.laboratory.common import NOTES, SLOTS, WRITERS
from forms.limits import at_least, at_most, between, should
from forms.links import PHOTOS
from forms.registers import Done
from forms.standard import Mark, Rate
from forms.tcecs1629.design import ANCHOR_DESIGN
from forms.text import Text

LEAST_RECOVERY_PCT = 95
_one = partial(Number, many=False)
RECOVERED = _one(
    "recovered_strands", Text("回收束数", "Strands recovered"), whole=True, design=designed("strands")
)
RESIDUE_LENGTH = Number(
    "residue_m",
    Text("单件残留物长度", "Length of a residue"),
    "m",
    required=never,
    rules=(at_most("0.5", "4.0.4"),),
)
RESIDUE_VOLUME = Number(
    "residue_m3",
    Text("单件残留金属体积", "Metal in a residue"),
    "m³",
    required=never,
    places=6,
    rules=(at_most("0.001", "4.0.4"),),
)
_MELTING = (
    Number("heating_min", Text("通电时间", "Heating"), "min", rules=(should(at_least("45", "6.6.5")),)),
    Number("voltage_v", Text("电压", "Voltage"), "V", rules=(at_most("36", "6.6.5"),)),
)
TOO_MANY = Text("回收束数不能多于钢绞线总束数", "more strands cannot be recovered than there were")


def _left(facts: Facts) -> Decimal:
    return facts.design.number("strands") - facts.values.number(RECOVERED.key)


def some_left(facts: Facts) -> bool:
    known = RECOVERED.key in facts.values and "strands" in facts.design
    return (known and _left(facts) > 0) or "left_m" in facts.values


def _recovery_pct(facts: Facts) -> Decimal:
    return 100 * facts.values.number(RECOVERED.key) / facts.design.number("strands")


def _left_m(facts: Facts) -> Decimal:
    return (
        facts.values.number("left_m")
        if "left_m" in facts.values
        else _left(facts) * facts.design.number("length_m")
    )


def _recovered_m(facts: Facts) -> Decimal:
    if "recovered_m" in facts.values:
        return facts.values.number("recovered_m")
    return facts.design.number("strands") * facts.design.number("length_m") - _left_m(facts)


def _impossible(facts: Facts) -> dict[str, Text]:
    return {RECOVERED.key: TOO_MANY} if _left(facts) < 0 else {}


_RECOVERY_PCT = Figure("recovery_pct", Text("回收率", "Recovered"), "%", _recovery_pct)
RECOVERY = Form(
    key="tcecs1629-d2",
    code="D.0.2",
    name=Text("回收", "Recovery"),
    title=Text("热熔锚回收记录表", "Recovery of hot-melt anchors"),
    design=ANCHOR_DESIGN,
    sections=(
        Section(Text("通电解锁", "Melting"), _MELTING),
        Section(
            Text("回收", "Recovery"),
            (
                RECOVERED,
                _one(
                    "left_m",
                    Text("未回收总长度", "Length left in the ground"),
                    "m",
                    applies=some_left,
                    required=never,
                    hint=Text("不填时按整根计", "If blank, whole strands"),
                ),
                Words(
                    "reason",
                    Text("未回收原因", "Why it was left"),
                    clause="D.0.2",
                    applies=lambda facts: some_left(facts) or "reason" in facts.values,
                ),
                Words(
                    "treatment",
                    Text("处理措施", "Treatment"),
                    clause="6.6.6",
                    applies=some_left,
                    required=never,
                ),
                _one("recovered_m", Text("回收总长度", "Length recovered"), "m", required=never),
                RESIDUE_LENGTH,
                RESIDUE_VOLUME,
                Words("remarks", Text("备注", "Remarks"), required=never),
            ),
        ),
        PHOTOS,
    ),
    figures=(
        _RECOVERY_PCT,
        Figure("left_strands", Text("未回收束数", "Strands left"), "", _left),
        Figure("recovered_length_m", Text("回收长度", "Length recovered"), "m", _recovered_m),
        Figure("left_length_m", Text("未回收长度", "Length left"), "m", _left_m),
    ),
    ledger=True,
    impossible=_impossible,
    slots=(
        Slot("foreman", Text("施工工长", "Foreman"), Role.RECORDER),
        Slot("contractor", Text("质检员", "Inspector"), Role.INSPECTOR),
        SUPERVISOR,
    ),
)

ROW = Form(
    key="tcecs1629-row",
    name=Text("回收条件", "Preconditions for recovery"),
    title=Text("锚筋回收作业条件确认记录", "Preconditions for recovering a row"),
    subject="division",
    sections=(
        Section(
            Text("作业条件", "Preconditions"),
            (
                Check(
                    "backfilled",
                    Text("回填、换撑、卸载等工况", "Backfill, re-propping and unloading"),
                    clause="6.6.3",
                ),
                Check(
                    "props_checked", Text("换撑结构验算", "The new props have been checked"), clause="6.6.3"
                ),
                Check("safe_distance", Text("作业面安全距离", "Safe working distances"), clause="6.6.3"),
                NOTES,
            ),
        ),
        PHOTOS,
    ),
    numbered=Text("{name}（第 {n} 排）", "{name}, row {n}"),
)

TRIAL = Form(
    key="tcecs1629-trial",
    name=Text("回收试验", "Trial recovery"),
    title=Text("热熔锚回收试验记录", "Trial recovery"),
    design=ANCHOR_DESIGN,
    sections=(
        Section(
            Text("试验与持荷", "Test and hold"),
            (
                Check("stable", Text("基本试验维荷期间位移稳定", "Stable in the basic test"), clause="7.2.6"),
                _one(
                    "locked_kn",
                    Text("锁定荷载", "Load locked"),
                    "kN",
                    sign="positive",
                    design=designed("lock_kn", times="1.25"),
                    clause="7.2.5",
                ),
                _one("held_h", Text("持荷时间", "Held for"), "h", rules=(should(at_least("5", "7.2.5")),)),
                _one("holding_kn", Text("持有荷载", "Holding load"), "kN", clause="7.2.6"),
                Computed(
                    "holding_pct",
                    Text("持有荷载占锁定荷载", "Holding load, of the load locked"),
                    "%",
                    compute=lambda facts: (
                        100 * facts.values.number("holding_kn") / facts.values.number("locked_kn")
                    ),
                    rules=(between("70", "110", "7.2.6"),),
                ),
            ),
        ),
        Section(
            Text("回收", "Recovery"),
            (
                *_MELTING,
                RECOVERED,
                Computed(
                    "recovery_pct",
                    _RECOVERY_PCT.label,
                    "%",
                    applies=in_values(RECOVERED.key),
                    compute=_recovery_pct,
                    rules=(at_least("100", "7.2.6"),),
                ),
                NOTES,
            ),
        ),
        PHOTOS,
    ),
    figures=(_RECOVERY_PCT,),
    impossible=_impossible,
    proves=True,
    writers=WRITERS,
    slots=SLOTS,
)


def _counts(records: Sequence[Done]) -> tuple[int, int]:
    for done in records:
        if done.form is RECOVERY and "recovery_pct" in done.verdict.derived:
            return int(done.facts.values[RECOVERED.key]), int(done.facts.design["strands"])
    return 0, 0


def _has_left(records: Sequence[Done]) -> bool:
    return any(done.form is RECOVERY and some_left(done.facts) for done in records)


RATE = Rate(Text("锚筋回收率", "Strands recovered"), LEAST_RECOVERY_PCT, _counts)
MARKS = (
    Mark(
        "out",
        "↑",
        Text("已全部回收", "All recovered"),
        lambda records: _counts(records)[1] > 0 and not _has_left(records),
    ),
    Mark("left", "↓", Text("有锚筋遗留", "Steel left"), _has_left),
)
