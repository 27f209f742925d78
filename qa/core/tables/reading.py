"""Reading a site's table into values, naming every cell that cannot be read."""

import re
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Any

from forms.errors import InputError, quoted
from forms.fields import Day, Field, Number, is_blank
from qa.core.errors import Invalid
from qa.core.language import _, say
from qa.core.tables.grid import Cell, Grid, read_grids
from qa.core.tables.headings import Column, Header, find_header, fold

_NOT_DATA = re.compile(
    r"(合计|总计|小计|共计|(sub)?total)$|(注|备注|说明|notes?|编制|制表|校核|审核|批准)\d*\s*[:：]", re.I
)


@dataclass(frozen=True)
class Fault:
    line: int
    column: Column
    text: str
    cause: str

    def __str__(self) -> str:
        return _(
            "Line %(line)s, column %(letter)s (%(heading)s), “%(text)s”: %(cause)s",
            line=self.line,
            letter=self.column.letter,
            heading=self.column.heading,
            text=quoted(self.text),
            cause=self.cause,
        )


@dataclass
class Row:
    line: int
    values: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)


@dataclass
class Reading:
    sheet: str
    columns: tuple[Column, ...]
    rows: list[Row] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # lines of totals, notes and repeated headings
    other_sheets: list[str] = field(default_factory=list)  # they hold such a table too

    @property
    def notes(self) -> list[str]:
        """What was left unread, so that nothing is passed over in silence."""
        notes = []
        if self.skipped:
            lines = ", ".join(map(str, self.skipped))
            notes.append(_("Lines passed over as totals, notes or headings: %(lines)s.", lines=lines))
        if self.other_sheets:
            notes.append(
                _(
                    "Only the sheet “%(sheet)s” was read. Save these as files of their own: %(others)s.",
                    sheet=self.sheet,
                    others=", ".join(self.other_sheets),
                )
            )
        return notes

    def blame(self, row: Row, key: str, cause: str) -> None:
        column = next(column for column in self.columns if column.field and column.field.key == key)
        fault = Fault(row.line, column, row.texts.get(key, ""), cause)
        insort(self.faults, fault, key=lambda it: (it.line, it.column.index))


def read_table(content: bytes, fields: Sequence[Field]) -> Reading:
    """Read the table that has the most of these fields. The first one identifies a row."""
    found = [(grid, header) for grid in read_grids(content) if (header := find_header(grid, fields))]
    if not found:
        key = fields[0]
        names = " / ".join(dict.fromkeys((key.label.zh, key.label.en)))
        raise Invalid(_("No table was found: no column is headed %(names)s.", names=names))
    grid, header = max(found, key=lambda candidate: len(candidate[1].known))
    reading = Reading(grid.name, header.columns)
    reading.other_sheets = [other.name for other, _header in found if other.name != grid.name]
    _refuse_twin_columns(reading, header)
    headings = {fold(str(cell)) for row in grid.rows[: header.top + header.levels] for cell in row}
    for index in range(header.top + header.levels, len(grid.rows)):
        if not any(str(cell).strip() for cell in grid.rows[index]):
            continue
        if _is_data(grid, header, index, headings):
            _read_row(reading, grid, index, fields[0])
        else:
            reading.skipped.append(index + 1)
    if not reading.rows and not reading.faults:
        raise Invalid(_("The table has headings but no rows."))
    return reading


def _refuse_twin_columns(reading: Reading, header: Header) -> None:
    seen: dict[str, Column] = {}
    for column in header.columns:
        if column.field and (first := seen.setdefault(column.field.key, column)) is not column:
            cause = _(
                "column %(letter)s already gives “%(name)s”",
                letter=first.letter,
                name=say(column.field.label),
            )
            reading.faults.append(Fault(header.top + 1, column, column.heading, cause))


def _is_data(grid: Grid, header: Header, index: int, headings: set[str]) -> bool:
    texts = [text for cell in grid.rows[index] if (text := "".join(str(cell).split()))]
    places = [(index, column.index) for column in header.known]
    is_caption = len(places) > 1 and len({grid.merged.get(place, place) for place in places}) == 1
    return not (
        is_caption
        or _NOT_DATA.match(texts[0])
        or all(is_blank(grid.cell(*place)) for place in places)
        or all(fold(text) in headings for text in texts)
    )


def _read_row(reading: Reading, grid: Grid, index: int, key: Field) -> None:
    row = Row(index + 1)
    for column in reading.columns:
        if column.field is None:
            continue
        cell = grid.cell(index, column.index)
        row.texts[column.field.key] = str(cell).strip()
        try:
            if not is_blank(cell):
                row.values[column.field.key] = _read_cell(column.field, cell, column.unit)
            elif column.field is key:
                reading.faults.append(Fault(row.line, column, "", _("this may not be blank")))
        except InputError as error:
            reading.faults.append(Fault(row.line, column, str(cell), say(error.text)))
        except Invalid as error:
            reading.faults.append(Fault(row.line, column, str(cell), error.message))
    if key.key in row.values:
        reading.rows.append(row)


def _read_cell(field: Field, cell: Cell, unit: str) -> Any:
    if isinstance(cell, date | time | timedelta) and not isinstance(field, Day):
        raise Invalid(
            _("the spreadsheet has turned this into a date; format the column as text and type it again")
        )
    return field.read_point(cell, unit) if isinstance(field, Number) else field.read(cell)
