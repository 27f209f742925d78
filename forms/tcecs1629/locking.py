"""The self-test, the lock-loss test and lock-off (6.5, 7.3)."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import pairwise

from forms.facts import Facts, Lacking, designed, never
from forms.fields import Computed, Number, Points, Table
from forms.form import Figure, Section
from forms.laboratory.common import NOTES, NTH
from forms.limits import at_least, at_most, between, should
from forms.links import PHOTOS
from forms.loadtests.held import JACK
from forms.monitoring.plan import retensionings
from forms.sources import ValueOf
from forms.tcecs1629.construction import process
from forms.tcecs1629.design import digital
from forms.text import Text

_load = partial(Number, unit="kN", sign="positive", many=False)
SEAT = Number(
    "seat_strength_mpa",
    Text("混凝土锚座强度", "Strength of the concrete seat"),
    "MPa",
    applies=lambda facts: not facts.design.get("steel_seat"),
    repeats=True,
    rules=(at_least("20", "6.5.2"),),
)
_WITHIN_A_TENTH = between(designed("lock_kn", times="0.9"), designed("lock_kn", times="1.1"), "6.5.5")


def _at_minute(facts: Facts, minute: int) -> Decimal:
    for row in facts.values.rows("readings"):
        if row.get("minute") == minute:
            return row.number("movement_mm")
    raise Lacking("values", "movement_mm")


def _load_steps(facts: Facts) -> Points:
    loads = [row.get("load_kn") for row in facts.values.rows("readings")]
    pairs = enumerate(pairwise(loads), 2)
    return {
        n: None if before is None or after is None else abs(after - before) for n, (before, after) in pairs
    }


SELF_TEST = process(
    key="tcecs1629-self-test",
    name=Text("张拉自检", "Self-test"),
    title=Text("热熔锚承载力自检记录", "Self-test of a hot-melt anchor"),
    sections=(
        Section(
            Text("加载", "Loading"),
            (
                JACK,
                SEAT,
                _load(
                    "peak_kn",
                    Text("最大试验荷载", "Peak load"),
                    repeats=True,
                    rules=(should(at_least(designed("design_tension_kn", times="1.25"), "7.3.1")),),
                ),
            ),
        ),
        Section(
            Text("持荷", "The hold"),
            (
                Table(
                    "readings",
                    Text("每分钟读数", "A reading each minute"),
                    (
                        Number("minute", Text("时间", "Time"), "min", many=False),
                        _load("load_kn", Text("荷载", "Load")),
                        Number("movement_mm", Text("位移", "Movement"), "mm", sign="any", many=False),
                    ),
                    clause="7.3.3",
                    plan=lambda _: [{"minute": Decimal(minute)} for minute in range(1, 11)],
                ),
                Computed(
                    "load_step_kn",
                    Text("相邻两次荷载读数之差", "Change between load readings"),
                    "kN",
                    compute=_load_steps,
                    point_name=Text("第 {n} 次", "reading {n}"),
                    rules=(
                        at_most(lambda facts: max(facts.values.number("peak_kn") / 100, Decimal(1)), "7.3.3"),
                    ),
                ),
                Computed(
                    "creep_mm",
                    Text("第 6～10min 位移增量", "Movement from minute 6 to 10"),
                    "mm",
                    compute=lambda facts: _at_minute(facts, 10) - _at_minute(facts, 6),
                    rules=(at_most("0.6", "7.3.3"),),
                ),
                NOTES,
            ),
        ),
        PHOTOS,
    ),
)


def _losses(facts: Facts) -> list[Decimal]:
    return [row.number("release_kn") - row.number("locked_kn") for row in facts.values.rows("attempts")]


LOCK_LOSS = process(
    key="tcecs1629-lock-loss",
    name=Text("锁损试验", "Lock-loss test"),
    title=Text("热熔锚锁损试验记录", "Lock-loss test"),
    sections=(
        Section(
            Text("试验", "The test"),
            (
                JACK,
                Table(
                    "attempts",
                    Text("各次张拉锁定", "Attempts"),
                    (
                        _load("release_kn", Text("放张荷载", "Release load")),
                        _load("locked_kn", Text("实际锁定荷载", "Load locked")),
                    ),
                    clause="6.5.5",
                    plan=lambda facts: [{"release_kn": facts.design.number("lock_kn") * Decimal("1.2")}],
                ),
                Computed(
                    "locked_kn",
                    Text("末次实际锁定荷载", "Load locked at the last attempt"),
                    "kN",
                    compute=lambda facts: facts.values.rows("attempts")[-1].number("locked_kn"),
                    design=designed("lock_kn"),
                    rules=(_WITHIN_A_TENTH,),
                ),
                NOTES,
            ),
        ),
        PHOTOS,
    ),
    figures=(
        Figure("loss_kn", Text("锁定损失", "Loss"), "kN", _losses, beside="attempts"),
        Figure(
            "next_release_kn",
            Text(
                "调整后的放张荷载（锁定荷载加 1.2 倍损失）",
                "Release load to try next: lock load and 1.2 losses",
            ),
            "kN",
            lambda facts: facts.design.number("lock_kn") + Decimal("1.2") * _losses(facts)[-1],
        ),
    ),
    numbered=NTH,
    proves=True,
)

LOCK_OFF = process(
    key="tcecs1629-lock-off",
    name=Text("张拉锁定", "Lock-off"),
    title=Text("热熔锚张拉锁定记录", "Lock-off of a hot-melt anchor"),
    sections=(
        Section(
            Text("锁定", "Lock-off"),
            (
                JACK,
                replace(SEAT, source=ValueOf(SELF_TEST.key, SEAT.key)),
                _load("release_kn", Text("放张荷载", "Release load"), clause="6.5.5", repeats=True),
                _load(
                    "locked_kn",
                    Text("实际锁定荷载", "Load locked"),
                    design=designed("lock_kn"),
                    rules=(_WITHIN_A_TENTH,),
                ),
                _load(
                    "holding_kn",
                    Text("数字锚持有荷载", "Holding load of a digital anchor"),
                    applies=digital,
                    design=designed("lock_kn"),
                    rules=(replace(_WITHIN_A_TENTH, clause="9.0.5"),),
                ),
                Number("outside_m", Text("保留的张拉段长度", "Strand left outside"), "m", required=never),
                retensionings("8.0.6"),
                NOTES,
            ),
        ),
        PHOTOS,
    ),
    figures=(
        Figure(
            "loss_pct",
            Text("锁损率", "Loss at lock-off"),
            "%",
            lambda facts: 100 - 100 * facts.values.number("locked_kn") / facts.values.number("release_kn"),
        ),
    ),
)
