"""The summaries of the registers."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from sqlalchemy import func, select

from forms.declare.registers import State
from forms.defects import TREATMENT
from forms.judge.messages import with_unit
from forms.numbers import show
from forms.text import Text
from qa.db.database import db
from qa.dossiers.scope import Scope
from qa.dossiers.states import once_a_build
from qa.dossiers.summaries import BLANK, Listing, conclusion, kept_rows
from qa.projects.items import Batch, CubeSet, Defect, Instrument, Item
from qa.projects.subjects import Subject
from qa.records.queries import records_of
from qa.registers.queries import consumption
from qa.registers.sampling import shortfalls
from qa.status.models import Usage
from qa.status.queries import mentioned_by, numbers_of_users
from qa.tables.writing import Value
from qa.web.inputs import in_words

_NUMBER, _KIND, _RESULT = Text("编号", "Number"), Text("类别", "Kind"), Text("结论", "Result")
_BATCH_STATES = {State.WAITING: "待检", State.FIT: "合格", State.UNFIT: "不合格"}


def materials(scope: Scope) -> Listing:
    batches = scope.register(Batch)
    used, rows = consumption(batches, scope.subject), list[list[Value]]()
    for batch in batches:
        item_kind, design = batch.item_kind, batch.design
        tests = (
            f"{it.name.zh}：{conclusion(it)}" for it in records_of(batch) if it.in_force and it.form.slots
        )
        rows.append(
            [
                batch.number,
                f"{item_kind.name.zh}\n{design['specification']}",
                design["supplier"],
                date.fromisoformat(design["arrived_on"]),
                with_unit("", item_kind.fields[item_kind.quantity]).strip() or "套",
                Decimal(design[item_kind.quantity]),
                Decimal(f"{used[batch.id].quantity:.2f}").normalize() if item_kind.used else None,
                "\n".join(tests),
                _BATCH_STATES[batch.standing.state],
            ]
        )
    headings = [
        Text("生产厂家", "Supplier"),
        Text("进场日期", "Arrived"),
        Text("单位", "Unit"),
        Text("数量", "Received"),
    ]
    headings += [Text("估算用量", "Used"), Text("检验", "Tests")]
    return Listing(
        Text("原材料质量检测汇总表", "Summary of materials"), [_NUMBER, _KIND, *headings, _RESULT], rows
    )


def cubes(scope: Scope) -> Listing:
    return once_a_build(scope, "cubes", partial(_cubes, scope))


class _Tested(NamedTuple):
    """A cube set."""

    id: int
    number: str
    kind: str
    cast_on: date
    design_mpa: Decimal
    found_mpa: Decimal | None
    result: str


def _tested(scope: Scope) -> list[_Tested]:
    return [
        _Tested(
            it.id,
            it.number,
            it.item_kind.name.zh,
            date.fromisoformat(it.design["cast_on"]),
            Decimal(it.design["strength_mpa"]),
            Decimal(found) if (found := standing.values.get("strength_mpa")) else None,
            "无效"
            if standing.state is State.UNFIT and not standing.values
            else _BATCH_STATES[standing.state],
        )
        for it, standing in ((it, it.standing) for it in scope.register(CubeSet))
    ]


def _cubes(scope: Scope) -> Listing:
    sets = list(kept_rows(scope, "cubes", scope.register_ids(CubeSet), _tested))
    users = numbers_of_users(scope.project, CubeSet)
    rows: list[list[Value]] = [
        [it.number, it.kind, it.cast_on, "、".join(users[it.id]), it.design_mpa, it.found_mpa, it.result]
        for it in sets
    ]
    gaps = [
        f"{it.day} {it.item_kind.name.zh}注浆 {len(it.holes)} 孔，应取样 {it.due} 组，实取 {it.cast} 组。"
        for it in shortfalls(scope.project)
        if any(scope.includes(hole.id, hole.division_id) for hole in it.holes)
    ]
    headings = [
        Text("成型日期", "Cast on"),
        Text(scope.project.standard.noun, "Anchors"),
        Text("设计/MPa", "Design"),
        Text("28d/MPa", "Found"),
    ]
    title = Text("注浆体及混凝土强度检测汇总分析表", "Summary of cubes")
    return Listing(title, [_NUMBER, _KIND, *headings, _RESULT], rows, "\n".join([*_statistics(sets), *gaps]))


def _statistics(sets: Iterable[_Tested]) -> Iterator[str]:
    groups: dict[tuple[str, Decimal], list[Decimal]] = {}
    for it in sets:
        if it.found_mpa is not None:
            groups.setdefault((it.kind, it.design_mpa), []).append(it.found_mpa)
    for (name, design), found in groups.items():
        spread = f"，标准差 {show(statistics.stdev(found), 2)}" if len(found) > 1 else ""
        passing = Decimal(100 * sum(it >= design for it in found)) / len(found)
        yield (
            f"{name}（设计 {design} MPa）：{len(found)} 组，平均 {show(statistics.mean(found), 1)}，"
            f"最小 {min(found)}，最大 {max(found)}{spread}，合格率 {show(passing, 1)}%。"
        )


def calibrations(scope: Scope) -> Listing:
    rows: list[list[Value]] = []
    for item in scope.register(Instrument):
        for period in item.standing.periods:
            line = period.values
            equation = (
                line
                and f"P = {Decimal(line['mpa_per_mn']) / 1000:.6f} F {Decimal(line['intercept_mpa']):+.3f}"
            )
            times = [it and it.replace(tzinfo=None) for it in (period.since, period.until)]
            rows.append(
                [item.number, item.item_kind.name.zh, item.design["model"], *times, equation or BLANK]
            )
    headings = [
        Text("型号", "Model"),
        Text("生效", "From"),
        Text("失效", "Lapses"),
        Text("标定方程（MPa，kN）", "Line"),
    ]
    return Listing(Text("设备标定汇总表", "Summary of calibrations"), [_NUMBER, _KIND, *headings], rows)


def defects(scope: Scope) -> Listing:
    return once_a_build(scope, "defects", partial(_defects, scope))


def _defects(scope: Scope) -> Listing:
    rows: list[list[Value]] = []
    records_of(*(found := scope.register(Defect)))
    for defect in found:
        said = {
            key: value for it in records_of(defect) if it.in_force for key, value in it.head.values.items()
        }
        rows.append(
            [
                defect.number,
                scope.project.local(defect.versions[0].made_at).date(),
                "、".join(dict.fromkeys(it.subject.number for it in mentioned_by(defect))),
                defect.design["description"],
                said.get("cause", BLANK),
                in_words(TREATMENT, said.get(TREATMENT.key)).zh or BLANK,
                _end_of(defect),
            ]
        )
    headings = [
        Text("日期", "Opened"),
        Text("涉及", "Concerns"),
        Text("缺陷", "Defect"),
        Text("原因", "Cause"),
        TREATMENT.label,
    ]
    return Listing(Text("质量缺陷处理汇总表", "Summary of defects"), [_NUMBER, *headings, _RESULT], rows)


def _end_of(defect: Item) -> str:
    if defect.cancelled:
        last = defect.versions[-1]
        return f"已撤销（{last.author_name}）：{last.reason}"
    return "已关闭" if defect.standing.state is State.FIT else "未关闭"


def balance(scope: Scope) -> Listing:
    """What the records have used of each batch, division by division, against what was delivered."""
    used = select(Usage.item_id, Subject.division_id, func.sum(Usage.quantity)).join(
        Subject, Subject.id == Usage.subject_id
    )
    by_batch: dict[int, dict[int | None, float]] = defaultdict(dict)
    for item_id, division_id, quantity in db.session.execute(
        used.where(Subject.project_id == scope.project.id).group_by(Usage.item_id, Subject.division_id)
    ):
        by_batch[item_id][division_id] = quantity
    numbers, rows = {it.id: it.number for it in scope.works_and_divisions}, list[list[Value]]()
    for batch in (it for it in scope.register(Batch) if it.item_kind.used):
        kind, own = batch.item_kind, by_batch[batch.id]
        delivered, total = Decimal(batch.design[kind.quantity]), Decimal(f"{sum(own.values()):.2f}")
        each = "\n".join(f"{numbers[key]}：{it:.2f}" for key, it in own.items() if key in numbers and it)
        unit = with_unit("", kind.fields[kind.quantity]).strip() or "套"
        rows.append(
            [
                batch.number,
                kind.name.zh,
                unit,
                delivered,
                each,
                total,
                delivered - total,
                "用量超过进场量" * (total > delivered),
            ]
        )
    headings = [
        Text("批号", "Batch"),
        Text("材料", "Material"),
        Text("单位", "Unit"),
        Text("进场量", "Delivered"),
    ]
    headings += [
        Text("各分部用量", "Used, by division"),
        Text("合计用量", "Used in all"),
        Text("结余", "Left"),
        Text("提示", "Flag"),
    ]
    return Listing(
        Text("材料进场与用量核对表", "Materials delivered and used"), headings, rows, "用量按各工序记录推算。"
    )
