"""The summaries of materials, cubes and calibrations (SL/T 212 10.2.5)."""

import statistics
from collections.abc import Iterator
from decimal import Decimal

from forms.numbers import show
from forms.registers import State
from forms.text import Text
from forms.wording import with_unit
from qa.dossiers.scope import Scope
from qa.dossiers.summaries import BLANK, Listing, conclusion
from qa.projects.items import Item
from qa.records.queries import records_of
from qa.records.usage import users_of
from qa.registers.queries import consumption
from qa.registers.sampling import shortfalls

CHAPTERS = {"batch": "原材料", "cubes": "试块", "instrument": "设备标定"}
_NUMBER, _KIND, _RESULT = Text("编号", "Number"), Text("类别", "Kind"), Text("结论", "Result")
_BATCH_STATES = {State.WAITING: "待检", State.FIT: "合格", State.UNFIT: "不合格"}


def listings(scope: Scope) -> Iterator[Listing]:
    return (listing for make in (_materials, _cubes, _calibrations) if (listing := make(scope)).rows)


def _materials(scope: Scope) -> Listing:
    batches = scope.register("batch")
    used, rows = consumption(batches), []
    for batch in batches:
        variety, design = batch.variety, batch.design
        tests = (
            f"{it.name.zh}：{conclusion(it)}" for it in records_of(batch) if it.in_force and it.form.slots
        )
        rows.append(
            [
                batch.number,
                f"{variety.name.zh}\n{design['specification']}",
                design["supplier"],
                design["arrived_on"],
                with_unit(design[variety.quantity], variety.fields[variety.quantity]),
                f"{round(used[batch.id].quantity, 2):g}" if variety.used else BLANK,
                "\n".join(tests),
                _BATCH_STATES[batch.standing.state],
            ]
        )
    headings = [Text("生产厂家", "Supplier"), Text("进场日期", "Arrived"), Text("数量", "Received")]
    headings += [Text("估算用量", "Used"), Text("检验", "Tests")]
    return Listing(
        Text("原材料质量检测汇总表", "Summary of materials"), [_NUMBER, _KIND, *headings, _RESULT], rows
    )


def _cubes(scope: Scope) -> Listing:
    sets = scope.register("cubes")
    rows = [
        [
            it.number,
            it.variety.name.zh,
            it.design["cast_on"],
            "、".join(anchor.number for anchor in users_of([it])),
            it.design["strength_mpa"],
            it.standing.values.get("strength_mpa", BLANK),
            "无效"
            if it.standing.state is State.UNFIT and not it.standing.values
            else _BATCH_STATES[it.standing.state],
        ]
        for it in sets
    ]
    ids = {anchor.id for anchor in scope.anchors}
    gaps = [
        f"{it.day} {it.variety.name.zh}注浆 {len(it.holes)} 孔，应取样 {it.due} 组，实取 {it.cast} 组。"
        for it in shortfalls(scope.project)
        if any(hole.id in ids for hole in it.holes)
    ]
    headings = [
        Text("成型日期", "Cast on"),
        Text("锚索", "Anchors"),
        Text("设计/MPa", "Design"),
        Text("28d/MPa", "Found"),
    ]
    title = Text("注浆体及混凝土强度检测汇总分析表", "Summary of cubes")
    return Listing(title, [_NUMBER, _KIND, *headings, _RESULT], rows, "\n".join([*_statistics(sets), *gaps]))


def _statistics(sets: list[Item]) -> Iterator[str]:
    groups: dict[tuple[str, str], list[Decimal]] = {}
    for it in sets:
        if strength := it.standing.values.get("strength_mpa"):
            groups.setdefault((it.variety.name.zh, it.design["strength_mpa"]), []).append(Decimal(strength))
    for (name, design), found in groups.items():
        spread = f"，标准差 {show(statistics.stdev(found), 2)}" if len(found) > 1 else ""
        passing = Decimal(100 * sum(it >= Decimal(design) for it in found)) / len(found)
        yield (
            f"{name}（设计 {design} MPa）：{len(found)} 组，平均 {show(statistics.mean(found), 1)}，"
            f"最小 {min(found)}，最大 {max(found)}{spread}，合格率 {show(passing, 1)}%。"
        )


def _calibrations(scope: Scope) -> Listing:
    rows = []
    for item in scope.register("instrument"):
        for period in item.standing.periods:
            line = period.values
            equation = (
                line
                and f"P = {Decimal(line['mpa_per_mn']) / 1000:.6f} F {Decimal(line['intercept_mpa']):+.3f}"
            )
            times = [f"{it:%Y-%m-%d %H:%M}" if it else BLANK for it in (period.since, period.until)]
            rows.append([item.number, item.variety.name.zh, item.design["model"], *times, equation or BLANK])
    headings = [
        Text("型号", "Model"),
        Text("生效", "From"),
        Text("失效", "Lapses"),
        Text("标定方程（MPa，kN）", "Line"),
    ]
    return Listing(Text("设备标定汇总表", "Summary of calibrations"), [_NUMBER, _KIND, *headings], rows)
