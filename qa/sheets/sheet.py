"""One printed sheet: a record, or the parts of a form that stand side by side."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby, islice, takewhile
from typing import Any

from flask import render_template

from forms.declare.fields import Number, Table
from forms.declare.form import CONTRACTOR, Form, Role
from forms.declare.links import PHOTOS
from forms.declare.plots import Plot
from forms.judge.messages import describe
from forms.judge.verdict import Basis, Status
from forms.numbers import show
from forms.status.history import Deed, Stage
from forms.stored import digest
from forms.text import Text
from qa.db.settings import lasting_address
from qa.printing.merging import as_pdf
from qa.printing.pdf import qr_picture
from qa.printing.plots import plots_of, recorded_plots
from qa.printing.rendering import Draft
from qa.projects.subjects import Subject
from qa.records.models import Act, Record, Revision
from qa.records.queries import in_force, last_act, records_of, unwaived, waivers_of
from qa.sheets.lines import NOT_APPLICABLE, SheetLine
from qa.status.queries import defects_from
from qa.web.inputs import in_words


@dataclass
class Part:
    """One record's share of a sheet. It notes what the layout has printed, so that the rest can follow."""

    record: Record
    _printed: set[str] = field(default_factory=set)

    @property
    def revision(self) -> Revision:
        return self.record.head

    def line(self, *keys: str) -> SheetLine:
        """The first of these items that applies."""
        self._printed.update(keys)
        lines = [SheetLine(self.record.form.item(key), self.revision) for key in keys]
        return next((line for line in lines if line.applies), lines[0])

    def rows(self, key: str) -> list[dict[str, str]]:
        """A table's cells, with the figures that stand beside it."""
        self._printed.add(key)
        table = self.record.form.fields[key]
        assert isinstance(table, Table)
        rows = [
            {column.key: in_words(column, row.get(column.key)).zh for column in table.columns}
            for row in self.revision.values.get(key, ())
        ]
        for figure in self.record.form.figures:
            if figure.beside == key:
                for row, value in zip(rows, self._derived(figure.key) or (), strict=False):
                    row[figure.key] = _shown(value, figure.places)
        return rows

    def figure(self, key: str) -> str:
        return _shown(self._derived(key), next(it.places for it in self.record.form.figures if it.key == key))

    def leave_out(self, *keys: str) -> None:
        """For items that the layout shows in another way."""
        self._printed.update(keys)

    @property
    def rest(self) -> list[SheetLine]:
        """What was recorded, but has no row in the official layout."""
        form, revision = self.record.form, self.revision
        keys = dict.fromkeys((*form.fields, *revision.values, *(it.item for it in revision.verdict.findings)))
        lines = (SheetLine(form.item(key), revision) for key in keys if key not in self._printed)
        return [
            line
            for line in lines
            if line.applies and not line.field.quiet and line.field is not PHOTOS.fields[0]
        ]

    @property
    def plots(self) -> list[Plot]:
        return list(plots_of(self.record.form, self.revision.facts, self.revision.verdict))

    @property
    def recorded_plots(self) -> list[Plot]:
        return list(recorded_plots(self.revision.facts))

    @property
    def main_lines(self) -> list[SheetLine]:
        """A few measurements that have a design value, the key items first."""
        numbers = (it for it in self.record.form.fields.values() if isinstance(it, Number) and not it.quiet)
        lines = (
            SheetLine(it, self.revision)
            for it in sorted(numbers, key=lambda it: not it.key_item)
            if it.design
        )
        return list(
            islice((it for it in lines if it.applies and it.design != NOT_APPLICABLE and it.value), 4)
        )

    @property
    def keys_pass(self) -> bool:
        form = self.record.form
        return not any(form.item(it.item).key_item for it in self.revision.verdict.having(Status.FAIL))

    @property
    def remarks(self) -> list[str]:
        return [remark.zh for remark in dict.fromkeys(self._remarks())]

    @property
    def events(self) -> list[str]:
        return [event.zh for event in self._events()]

    def _remarks(self) -> Iterator[Text]:
        record, revision = self.record, self.revision
        verdict, explanations = revision.verdict, revision.content["explanations"]
        for finding in verdict.findings:
            by_own_limit = finding.number is not None and any(limit.reference for limit in finding.limits)
            if finding.status in (Status.FAIL, Status.WARN) or (by_own_limit and finding.point in (None, 1)):
                yield describe(record.form, finding)
        for item, words in explanations.items():
            yield Text.same("{item}说明：{words}").format(item=record.form.item(item).label, words=words)
        blank = (it.item for it in revision.parsed.missing if revision.signatures and not record.pending)
        if names := "、".join(record.form.item(item).label.zh for item in dict.fromkeys(blank)):
            yield Text.same(f"因不合格而未检测的项目：{names}")
        passed = (it.item for it in verdict.having(Status.PASS) if it.basis is Basis.INSPECTOR)
        if names := "、".join(record.form.item(item).label.zh for item in dict.fromkeys(passed)):
            yield Text.same(f"规范未规定允许偏差、由质检员判为合格的项目：{names}")
        if any(it.basis is Basis.CONFIRMED for it in verdict.findings):
            batches = "、".join(revision.values.get("parts_batch", ()))
            how = f"已按批检验（批号 {batches}）" if batches else "已与设计核对"
            yield Text.same(f"实测值填“符合”的成品构件{how}，未逐件量测")
        yield from self._events()

    def _events(self) -> Iterator[Text]:
        record, standard = self.record, self.record.project.standard
        for hold in unwaived(record):
            yield Text.same(f"未经放行即施工：{hold.in_words(standard).zh}")
        for act, waived in groupby(waivers_of(record), key=lambda it: it[0]):
            holds = "；".join(hold.in_words(standard).zh for _, hold in waived)
            yield Text.same(f"{holds}。监理 {act.printed_name} 同意放行：{act.reason}")
        for act, accepted in self.revision.acceptances:
            found = "；".join(describe(record.form, it).zh for it in accepted)
            yield Text.same(
                f"按现行规则与设计复核：{found}。监理 {act.printed_name} 同意按原记录接受：{act.reason}"
            )
        for defect in defects_from(record):
            yield Text.same(f"见质量缺陷 {defect.number}{'，经处理后按合格验收' if record.accepted else ''}")
        yield from self._changes()

    def _changes(self) -> Iterator[Text]:
        record = self.record
        for earlier in record.chain:
            if earlier.imported_from:
                yield Text.same(f"本记录导入自 {earlier.imported_from}")
            if earlier.content["reason"] and not earlier.automatic:
                redone = earlier.number == 1 and record.occurrence > 1
                yield Text.same(f"{'返工' if redone else '更正'}原因：{earlier.content['reason']}")
        if record.subject.cancelled and record.subject.kind == "anchor":
            turned = takewhile(lambda it: it.content["cancelled"], reversed(record.subject.versions))
            *_, first = turned
            yield Text.same(f"{record.subject.number} 已取消（{first.author_name}）：{first.reason}")
        if voided := last_act(record, Deed.VOID):
            yield Text.same(f"作废（{voided.printed_name}）：{voided.reason}")
        elif not record.in_force:
            yield Text.same("本工序已返工，以其后的记录为准")

    def _derived(self, key: str) -> Any:
        return self.revision.verdict.derived.get(self.record.form.figure_name(key, self.record.part))


def _shown(figure: Decimal | list[Any] | None, places: int) -> str:
    if isinstance(figure, list):
        return "、".join(_shown(entry, places) for entry in figure)
    return "" if figure is None else show(figure, places)


@dataclass(frozen=True)
class Sheet:
    records: Sequence[Record]
    companion: str = ""  # another sheet than the form's own

    @classmethod
    def showing(cls, record: Record) -> "Sheet":
        return next((it for it in sheets_of(record.subject) if record in it.records), None) or cls([record])

    @property
    def form(self) -> Form:
        return self.records[0].form

    @property
    def subject(self) -> Subject:
        return self.records[0].subject

    @property
    def subjects(self) -> list[Subject]:
        return list(dict.fromkeys(record.subject for record in self.records))

    @staticmethod
    def by_subject(parts: Sequence[Part]) -> list[tuple[Subject, list[Part]]]:
        return [(subject, list(own)) for subject, own in groupby(parts, lambda part: part.record.subject)]

    def signers(self, slot: str) -> dict[str, Act]:
        """Everyone who has filled this slot on it, each with their latest signature."""
        acts = (cover.act for record in self.records if (cover := record.head.signatures.get(slot)))
        return {act.printed_name: act for act in sorted(acts, key=lambda act: act.id)}

    @property
    def companions(self) -> list["Sheet"]:
        return [Sheet(self.records, key) for key in self.form.companions if self.records[0].in_force]

    @property
    def heading(self) -> Text:
        if self.companion:
            return self.form.companions[self.companion]
        return (
            Text(f"表 {self.form.code}　{self.form.title.zh}", self.form.title.en)
            if self.form.code
            else self.form.title
        )

    @property
    def name(self) -> str:
        """Its title, after the number of what it is about."""
        about = self.subject if len(self.subjects) == 1 else self.subject.within("division")
        return f"{about.number} {self.title}"

    @property
    def title(self) -> str:
        if self.companion:
            return self.heading.zh
        first = self.records[0]
        redone = "" if first.in_force or self.form.ledger else "（返工前）"
        nth = self.form.numbered.format(name="", n=first.part).zh if self.form.numbered else ""
        return f"{self.form.code} {self.form.title.zh}{nth}{redone}".strip()

    @property
    def is_signed(self) -> bool:
        if self.companion and self.subject.kind == "anchor":  # the contractor issues it
            return CONTRACTOR.key in self.records[0].head.signatures
        return all(record.stage is Stage.SIGNED for record in self.records)

    @property
    def fingerprint(self) -> str:
        """Of the content and the signatures of all its records."""
        said = [
            [
                str(it.head.uuid),
                it.head.content,
                it.stage,
                it.in_force,
                [cover.act_id for cover in it.head.signatures.values()],
            ]
            for it in self.records
        ]
        return digest(said)[:12].upper()

    @property
    def check_address(self) -> str:
        return f"{lasting_address()}/s/{self.records[0].id}/{self.fingerprint}"

    @property
    def watermark(self) -> str:
        if self.records[0].stage is Stage.VOID:
            return "作废"
        if all(it.cancelled for it in self.subjects):
            return "已取消"
        return "" if self.is_signed else "草稿"

    @property
    def rated_at(self) -> datetime | None:
        """When the contractor rated the last of its parts."""
        firsts = (next(iter(record.head.signatures.values()), None) for record in self.records)
        return max((cover.act.made_at for cover in firsts if cover), default=None)

    def design(self, key: str) -> str:
        """A design value as it stood when the record was judged."""
        value = self.records[-1].head.content["design"].get(key)
        field = next((it for it in self.form.design if it.key == key), self.form.item(key))
        return NOT_APPLICABLE if value is None else in_words(field, value).zh

    def html(self, *, on_screen: bool = False) -> str:
        return render_template(
            [
                f"print/{it}.html"
                for it in (
                    "-".join(filter(None, (self.form.key, self.companion))),
                    self.companion or "any-form",
                )
            ],
            sheet=self,
            parts=[Part(record) for record in self.records],
            project=self.subject.project,
            within={it.kind: it for it in self.subject.lineage},
            on_screen=on_screen,
            check_code=qr_picture(self.check_address) if self.is_signed else None,
        )

    @property
    def day(self) -> date | None:
        """In a list of contents: that of its rating, or of the work if it has no rating of its own."""
        is_of_the_work = not self.form.slots or (self.companion and self.subject.kind == "anchor")
        moment = self.records[0].head.worked_at if is_of_the_work else self.rated_at
        return self.subject.project.local(moment).date() if moment else None

    @property
    def draft(self) -> Draft:
        shows = self._shows if self.is_kept else None
        return Draft((self.name,), self.html, shows, self.day, author=self.author, recurs=True)

    @property
    def is_kept(self) -> bool:
        """A division's hidden works show too many records to list."""
        return self.is_signed and not (self.companion and self.subject.kind == "division")

    @property
    def author(self) -> str:
        """Blank for the contractor."""
        head, companies = self.records[0].head, self.subject.project.companies
        first = next((it.role for it in self.form.slots if not it.only), None)
        if first is Role.TESTER:
            return str(head.values.get("laboratory") or companies.get("laboratory") or "检测单位")
        return str(companies.get("supervisor") or "监理单位") if first is Role.SUPERVISOR else ""

    @property
    def hidden_works(self) -> dict[Subject, list[Part]]:
        """By anchor, the records in force of all that is buried."""
        of_a_row = self.records[0].head.values.get("anchors", ()) if self.form.numbered else ()
        named = [it["number"] for it in of_a_row]
        units = self.subject.members if self.subject.kind == "division" else [self.subject]
        anchors = [
            it
            for unit in units
            for it in unit.members
            if not it.cancelled and it.number in (named or [it.number])
        ]
        records_of(*anchors)
        found = {
            it: [in_force(records_of(it), it, step) for step in it.steps if not step.form.ledger]
            for it in anchors
        }
        return {anchor: [Part(it) for it in own if it] for anchor, own in found.items()}

    @property
    def _shows(self) -> list[object]:
        """All that can differ between two printings. Revisions, acts and versions never change."""
        project, around = self.subject.project, [it for subject in self.subjects for it in subject.lineage]
        members = self.subject.members if self.subject.kind == "unit" else []
        return [
            [self.companion, lasting_address(), project.name, project.contract_number, project.companies],
            [project.time_zone, project.bilingual_sheets, self.watermark],
            [
                [it.code, it.number, it.name, it.version, it.kind == "unit" and it.recorded]
                for it in (*around, *members)
            ],
            [
                [it.id, str(it.head.uuid), it.in_force, it.accepted, it.holds]
                + [cover.act_id for revision in it.chain for cover in revision.covers]
                + [defect.number for defect in defects_from(it)]
                for it in (*self.records, *(records_of(*members) if self.companion else ()))
            ],
        ]

    def pdf(self) -> bytes:
        return as_pdf(self.draft)


def sheets_of(subject: Subject) -> list[Sheet]:
    """In the order of binding. Redone work comes before what replaced it. Void records are left out."""
    existing = [record for record in records_of(subject) if record.stage is not Stage.VOID]
    sheets = []
    for form in subject.forms:
        own = [record for record in existing if record.form is form]
        order = list(form.parts.labels) if form.parts else [""]
        shared = (it for it in own if form.ledger or (it.in_force and form.parts))
        together = sorted(shared, key=lambda it: order.index(it.part))
        sheets += [Sheet([record]) for record in own if record not in together]
        sheets += [Sheet(together)] if together else []
    return sheets


def ledger_of(anchors: Iterable[Subject], form: Form) -> Sheet | None:
    """The one sheet that these anchors share."""
    records = [
        it for anchor in anchors for sheet in sheets_of(anchor) if sheet.form is form for it in sheet.records
    ]
    return Sheet(records) if records else None
