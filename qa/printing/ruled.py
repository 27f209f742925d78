"""The full pages of a long, plain table, drawn directly, since WeasyPrint takes 2 ms for each cell.

The measures are those of `print.css`, since WeasyPrint still sets a table's last page, with its signatures.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from itertools import accumulate
from typing import Self

import pikepdf

from qa.printing import fonts
from qa.printing.fonts import SANS, SERIF
from qa.printing.pdf import STAND_INS
from qa.printing.text import can_set, width_of, words_of, wrapped

Row = Sequence[str]

_MM = 72 / 25.4
_PAGE_WIDTH, _PAGE_HEIGHT = 210 * _MM, 297 * _MM
_LEFT, _WIDTH, _TOP, _BOTTOM = 22 * _MM, 174 * _MM, _PAGE_HEIGHT - 11 * _MM, 19 * _MM
_TITLE_PT, _ABOVE_PT, _CELL_PT, _LEADING = 14, 9, 8, 1.3
_ABOVE_TOP = _TOP - _TITLE_PT * _LEADING - 2.5 * _MM
_TABLE_TOP = _ABOVE_TOP - _ABOVE_PT * _LEADING - _MM
_LEAST_HEIGHT, _PADDING_ACROSS, _PADDING_DOWN = 7 * _MM, 2 * _MM + 1, 0.8 * _MM + 0.5
_LEAST_WIDTH, _WIDEST_WORD = 8.5 * _MM, 32 * _MM
_SHORT_HEADING = 4 * _CELL_PT  # it stays on one line
_BASELINE = 1.086  # below the top of a line, in ems


@dataclass(frozen=True)
class RuledTable:
    title: str
    above: tuple[str, str]  # at the left and at the right
    headings: Row
    rows: Sequence[Row]
    set_left: int | None = None  # the column that is not centred

    @cached_property
    def widths(self) -> list[float]:
        """As a browser shares them out: each column gets its longest word, and the rest goes by need."""
        columns = [set(it) for it in zip(self.headings, *self.rows, strict=True)]
        sizes = [[*map(max, zip(*map(_least_and_most, column), strict=True))] for column in columns]
        headings = (min(_width(it), _SHORT_HEADING) for it in self.headings)
        least = [
            max(max(min(word, _WIDEST_WORD), heading) + _PADDING_ACROSS, _LEAST_WIDTH)
            for (word, _), heading in zip(sizes, headings, strict=True)
        ]
        most = [
            max(min(line + _PADDING_ACROSS, _WIDTH / 2), it)
            for (_, line), it in zip(sizes, least, strict=True)
        ]
        spare, wanted = _WIDTH - sum(least), sum(most) - sum(least)
        share = min(max(spare, 0) / wanted, 1) if wanted else 0
        chosen = [low + (high - low) * share for low, high in zip(least, most, strict=True)]
        return [round(it * _WIDTH / sum(chosen), 2) for it in chosen]

    @property
    def percentages(self) -> list[float]:
        return [round(100 * it / _WIDTH, 2) for it in self.widths]

    @cached_property
    def _heights(self) -> list[float]:
        return list(map(self._height, self.rows))

    @cached_property
    def pages(self) -> list[range]:
        """The rows of each."""
        room = _TABLE_TOP - _BOTTOM - self._height(self.headings)
        starts, used = [0], 0.0
        for n, height in enumerate(self._heights):
            if used and used + height > room:
                starts.append(n)
                used = 0
            used += height
        return list(map(range, starts, (*starts[1:], len(self.rows))))

    def measured(self) -> Self:
        """With its widths and pages worked out, so that they are kept along with it."""
        _ = self.pages
        return self

    def can_draw(self, pages: Sequence[range]) -> bool:
        """Not if a character needs a font of the system's, or if anything is too large for its place."""
        own = slice(pages[0].start, pages[-1].stop)
        rows = [self.headings, *self.rows[own]]
        return (
            can_set("".join((self.title, *self.above, *map("".join, rows))))
            and max([self._height(self.headings), *self._heights[own]]) < (_TABLE_TOP - _BOTTOM) / 2
            and width_of(" ".join(self.above), _ABOVE_PT) < _WIDTH
            and width_of(self.title, _TITLE_PT, SANS) < _WIDTH
        )

    def drawn(self, pages: Sequence[range]) -> bytes:
        """As a PDF to merge."""
        with pikepdf.new() as document:
            used: dict[str, set[str]] = {SERIF: set(), SANS: set()}
            contents = ["\n".join(self._page(it, used)).encode() for it in pages]
            named = {_NAMES[family]: fonts.bare_font(document, family, it) for family, it in used.items()}
            resources = document.make_indirect(pikepdf.Dictionary(Font=pikepdf.Dictionary(named)))
            for content in contents:
                page = document.add_blank_page(page_size=(round(_PAGE_WIDTH, 3), round(_PAGE_HEIGHT, 3)))
                page.obj.Contents, page.obj.Resources = document.make_stream(content), resources
            document.save(file := BytesIO())
        return file.getvalue()

    def _page(self, rows: range, used: dict[str, set[str]]) -> Iterator[str]:
        def text(words: str, left: float, top: float, size: int, family: str = SERIF) -> str:
            used[family].update(words := words.translate(STAND_INS))
            place = f"{left:.2f} {top - _BASELINE * size:.2f}"
            return f"BT {_NAMES[family]} {size} Tf {place} Td <{fonts.codes(family, words)}> Tj ET"

        yield text(
            self.title, _LEFT + (_WIDTH - width_of(self.title, _TITLE_PT, SANS)) / 2, _TOP, _TITLE_PT, SANS
        )
        yield text(self.above[0], _LEFT, _ABOVE_TOP, _ABOVE_PT)
        yield text(self.above[1], _LEFT + _WIDTH - width_of(self.above[1], _ABOVE_PT), _ABOVE_TOP, _ABOVE_PT)
        lefts, tops = list(accumulate(self.widths, initial=_LEFT)), [_TABLE_TOP]
        for row in (self.headings, *self.rows[rows.start : rows.stop]):
            height = self._height(row)
            for column, (cell, width) in enumerate(zip(row, self.widths, strict=True)):
                lines, is_left = _wrapped(cell, width), column == self.set_left and row is not self.headings
                top = tops[-1] - (height - len(lines) * _CELL_PT * _LEADING) / 2
                for n, line in enumerate(lines):
                    indent = (_PADDING_ACROSS if is_left else width - _width(line)) / 2
                    yield text(line, lefts[column] + indent, top - n * _CELL_PT * _LEADING, _CELL_PT)
            tops.append(tops[-1] - height)
        yield "0.5 w"
        yield from (f"{_LEFT:.2f} {it:.2f} m {lefts[-1]:.2f} {it:.2f} l" for it in tops)
        yield from (f"{it:.2f} {tops[0]:.2f} m {it:.2f} {tops[-1]:.2f} l" for it in lefts)
        yield "S"

    def _height(self, row: Row) -> float:
        lines = max(map(len, map(_wrapped, row, self.widths)))
        return max(lines * _CELL_PT * _LEADING + _PADDING_DOWN, _LEAST_HEIGHT)


_NAMES = {SERIF: "/Serif", SANS: "/Sans"}


def _width(text: str) -> float:
    return width_of(text, _CELL_PT)


def _least_and_most(cell: str) -> tuple[float, float]:
    return max(map(_width, words_of(cell)), default=0), max(map(_width, cell.split("\n")))


def _wrapped(cell: str, width: float) -> tuple[str, ...]:
    return wrapped(cell, width - _PADDING_ACROSS, _CELL_PT)
