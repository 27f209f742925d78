"""Taking in a schedule: all of its rows, or none."""

from contextlib import suppress
from dataclasses import dataclass, field

from forms.plainly import plainly
from qa.anchors.divisions import put_division
from qa.anchors.operations import Change, put_anchors
from qa.anchors.particulars import Difference, differences, particulars, versioned
from qa.anchors.schedule import read_schedule
from qa.core.database import all_of, operation
from qa.core.language import _
from qa.core.names import read_number_name, tidy_number
from qa.core.tables.reading import Reading, Row
from qa.projects.actors import Actor
from qa.projects.queries import subjects
from qa.projects.subjects import Division
from qa.records.models import Record


@dataclass
class Report:
    """What an import did, or would do. Anchors go by number, as a preview's new ones are never stored."""

    reading: Reading
    added: list[str] = field(default_factory=list)
    changed: dict[str, list[Difference]] = field(default_factory=dict)
    unchanged: list[str] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)  # in the file, but they stay cancelled
    new_divisions: list[str] = field(default_factory=list)
    affected: list[Record] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return _(
            "%(added)s new, %(changed)s changed, %(unchanged)s unchanged.",
            added=len(self.added),
            changed=len(self.changed),
            unchanged=len(self.unchanged),
        )


class _Rehearsed(Exception):
    """Rolls a preview back. A preview runs the real import, so the two cannot disagree."""


def import_schedule(
    actor: Actor, content: bytes, *, division: str = "", reason: str = "", dry_run: bool = False
) -> Report:
    """Nothing is stored if the reading has faults. `division` takes the rows that name none."""
    actor.require_manager()
    report = Report(read_schedule(actor.project.standard, content))
    if not report.reading.faults:
        with suppress(_Rehearsed):
            _take_in(actor, report, tidy_number(division), reason, dry_run=dry_run)
    return report


@operation
def _take_in(actor: Actor, report: Report, division: str, reason: str, *, dry_run: bool) -> None:
    project, standard = actor.project, actor.project.standard
    divisions = _Divisions(actor, division)
    changes = []
    for row in report.reading.rows:
        values, its_division = row.values, divisions.of(row)
        changes += [
            Change(
                number=number,
                division=its_division,
                unit=values.get("unit"),
                is_key=values.get("is_key"),
                type_name=values.get("anchor_type"),
                location=values.get("location"),
                tendon_number=values.get("tendon_number"),
                design=plainly({key: values[key] for key in values.keys() & standard.design_fields}),
            )
            for number in values["number"]
        ]
    outcome = put_anchors(actor, changes, reason)
    report.added = [anchor.number for anchor in outcome.added]
    report.changed = {
        anchor.number: differences(versioned(standard), outcome.before[anchor], particulars(anchor))
        for anchor in outcome.changed
    }
    report.unchanged = [anchor.number for anchor in outcome.unchanged]
    report.cancelled = [
        anchor.number for anchor in (*outcome.changed, *outcome.unchanged) if anchor.cancelled
    ]
    report.new_divisions = [
        it.title for it in all_of(subjects(project, Division)) if it not in divisions.held
    ]
    report.affected = outcome.affected
    if dry_run:
        raise _Rehearsed


class _Divisions:
    """Finds a row's division by its code or its name, and makes it if there is none."""

    def __init__(self, actor: Actor, otherwise: str) -> None:
        self._actor, self._otherwise = actor, otherwise
        self.held = all_of(subjects(actor.project, Division))
        self._known = {tidy_number(it.name): it for it in self.held} | {it.number: it for it in self.held}

    def of(self, row: Row) -> Division | None:
        name = row.values.get("division_name", "")
        called = row.values.get("division") or tidy_number(name) or self._otherwise
        if not called:
            return None
        if called not in self._known:
            number = read_number_name(called, field="division")
            self._known[called] = put_division(
                self._actor, number, "" if tidy_number(name) == number else name
            )
        return self._known[called]
