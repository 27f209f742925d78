"""Finding the heading rows of a grid, and what each column means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from forms.fields import Field, Number
from forms.numbers import plain
from qa.core.language import _, say
from qa.core.tables.grid import Grid

_DEEPEST_HEADING = 40
_MOST_LEVELS = 3
_UNIT = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]\s*$|/\s*([A-Za-z°%][\w/°%]*|米|毫米|厘米|度|吨)\s*$")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    field: Field | None = None  # None: ignored
    unit: str = ""

    @property
    def letter(self) -> str:
        index, letters = self.index + 1, ""
        while index:
            index, rest = divmod(index - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return letters

    @property
    def meaning(self) -> str:
        """How it was read, with the unit that its bare numbers were taken to be in."""
        if self.field is None:
            return _("Ignored")
        if not (isinstance(self.field, Number) and self.field.unit):
            return say(self.field.label)
        return _("%(name)s, in %(unit)s", name=say(self.field.label), unit=self.unit or self.field.unit)


@dataclass(frozen=True)
class Header:
    top: int
    levels: int
    columns: tuple[Column, ...]

    @property
    def known(self) -> list[Column]:
        return [column for column in self.columns if column.field]


def fold(heading: str) -> str:
    """A heading without its spacing, case and punctuation."""
    return re.sub(r"[\W_]", "", plain(heading).casefold())


def find_header(grid: Grid, fields: Sequence[Field]) -> Header | None:
    """The rows that name the most fields, the first field among them."""
    names = {
        fold(name): field
        for field in reversed(fields)
        for name in (*field.headings, field.label.zh, field.label.en, field.key)
    }
    candidates = [
        Header(top, levels, _columns(grid, range(top, top + levels), names))
        for top in range(min(len(grid.rows), _DEEPEST_HEADING))
        if any(names.get(fold(_split_unit(str(cell))[0])) for cell in grid.rows[top])
        for levels in range(1, min(_MOST_LEVELS, len(grid.rows) - top) + 1)
    ]
    usable = [header for header in candidates if _heads_a_table(grid, header, fields[0])]
    return max(usable, key=_information, default=None)


def _heads_a_table(grid: Grid, header: Header, key: Field) -> bool:
    """The key column is named, and none of the heading rows is really a row of data."""
    column = next((column for column in header.columns if column.field is key), None)
    if column is None:
        return False
    texts = {str(grid.cell(header.top + level, column.index)).strip() for level in range(header.levels)}
    return len(texts - {""}) == 1


def _information(header: Header) -> tuple[int, int, int]:
    keys = {column.field.key for column in header.columns if column.field}
    return len(keys), sum(bool(column.unit) for column in header.known), -header.levels


def _columns(grid: Grid, rows: range, names: dict[str, Field]) -> tuple[Column, ...]:
    columns, group = [], ""
    for index in range(max(len(grid.rows[row]) for row in rows)):
        levels = [" ".join(str(grid.cell(row, index)).split()) for row in rows]
        # Saved as CSV, a merged heading stands only over the first of its columns.
        group = levels[0] = levels[0] or (group if any(levels) else "")
        texts = list(dict.fromkeys(filter(None, levels)))
        words, units = zip(*map(_split_unit, texts or [""]), strict=True)
        words = tuple(filter(None, words))
        readings = ("".join(words), *words[-1:])
        field = next((names[fold(reading)] for reading in readings if fold(reading) in names), None)
        columns.append(Column(index, " ".join(texts), field, next(filter(None, reversed(units)), "")))
    return tuple(columns)


def _split_unit(heading: str) -> tuple[str, str]:
    text = plain(heading)
    match = _UNIT.search(text)
    return (text[: match.start()], (match[1] or match[2] or "").strip()) if match else (text, "")
