"""The drawing on A3 paper. It is drawn directly, as WeasyPrint would take a minute over 5,000 pins."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from typing import NamedTuple

import pikepdf
from PIL import ImageColor

from qa.plans.backdrops import Backdrop, Place
from qa.plans.colours import Coloured, Colouring, PinClass, colourings
from qa.plans.queries import backdrop_of, numbers_in, pins_of, plan_of
from qa.printing import fonts
from qa.printing.keeping import kept
from qa.printing.pictures import image_object
from qa.printing.rendering import Draft
from qa.projects.subjects import Division

_PAGE = (1190.55, 841.89)
_LEFT, _BOTTOM, _WIDTH, _HEIGHT = 62, 92, 1088, 680  # of the frame, in points
_PIN_PT, _LABEL_PT, _ROOM_PT = 4.2, 7, 36  # the last is what a label needs
_MOST_DETAILS = 150


class _View(NamedTuple):
    """The part of the drawing that fills the frame."""

    left: float
    top: float
    scale: float

    def on_paper(self, x: float, y: float) -> Place:
        return _LEFT + (x - self.left) * self.scale, _BOTTOM + _HEIGHT - (y - self.top) * self.scale


def plan_drafts(division: Division, colouring: Colouring | None = None) -> Iterator[Draft]:
    """None unless some anchor has a place."""
    numbers = numbers_in(division)
    if pins := {key: it for key, it in pins_of(division).items() if key in numbers}:
        offered = colourings(division.project.standard)
        colouring = colouring or offered.get("grade") or offered["progress"]
        title = f"{division.title} 竣工展示图"
        yield Draft((title,), partial(_printed, division, title, numbers, pins, colouring), recurs=True)


def _printed(
    division: Division,
    title: str,
    numbers: Mapping[int, str],
    pins: Mapping[int, Place],
    colouring: Colouring,
) -> bytes:
    backdrop, plan = backdrop_of(division, with_picture=True), plan_of(division)
    assert backdrop
    source = f"底图：{plan.name}" if plan else "按设计桩号与高程绘制"
    unplaced = f"；另有 {len(numbers) - len(pins)} 根未标在图上" * (len(numbers) > len(pins))
    said = (title, f"{division.project.name}　{source}　共 {len(numbers)} 根{unplaced}", colouring.name)
    sheets = _Sheets(backdrop, pins, numbers, colouring.apply(division), *said)
    return kept(["plan", division.id, colouring.name], repr(sheets), sheets.pdf)


def _whole(backdrop: Backdrop, pins: Sequence[Place]) -> _View:
    """Or only the pins' part, if the drawing is mostly of other things."""
    (left, right), (top, bottom) = ((min(it), max(it)) for it in zip(*pins, strict=True))
    span = max(right - left, bottom - top)
    if not 0 < span < max(backdrop.width, backdrop.height) / 4:
        left, top, right, bottom, span = 0, 0, backdrop.width, backdrop.height, 0
    scale = min(_WIDTH / (right - left + span / 2), _HEIGHT / (bottom - top + span / 2))
    return _View((left + right - _WIDTH / scale) / 2, (top + bottom - _HEIGHT / scale) / 2, scale)


def _spacing(pins: Sequence[Place]) -> float:
    """The usual distance from a pin to its nearest neighbour."""
    import numpy as np

    places = np.unique([complex(*it) for it in pins])
    nearest = [
        np.partition(abs(places - it), 1)[1] for it in places[:: len(places) // 200 + 1] if len(places) > 1
    ]
    return float(np.median(nearest)) if nearest else math.inf


def _details(pins: Mapping[int, Place], scale: float) -> list[tuple[_View, list[int]]]:
    """Each with its pins. They overlap a little, so that no label is cut."""
    while True:
        tiles, (width, height) = defaultdict(list), ((it - 2 * _ROOM_PT) / scale for it in (_WIDTH, _HEIGHT))
        left, top = (min(it) for it in zip(*pins.values(), strict=True))
        for key, (x, y) in pins.items():
            tiles[(y - top) // height, (x - left) // width].append(key)
        if len(tiles) <= _MOST_DETAILS:
            edge = _ROOM_PT / scale
            return [
                (_View(left + column * width - edge, top + row * height - edge, scale), own)
                for (row, column), own in sorted(tiles.items())
            ]
        scale /= 1.2


@dataclass
class _Sheets:
    backdrop: Backdrop
    pins: Mapping[int, Place]
    numbers: Mapping[int, str]
    coloured: Coloured
    title: str
    subtitle: str
    coloured_by: str

    def __post_init__(self) -> None:
        self._characters: set[str] = set()
        self._groups = self.coloured.by_anchor

    def pdf(self) -> bytes:
        """Where the labels would not fit, the whole is followed by its parts, enlarged."""
        places = list(self.pins.values())
        whole, spacing = _whole(self.backdrop, places), _spacing(places)
        is_dense = whole.scale * spacing < _ROOM_PT
        details = _details(self.pins, _ROOM_PT / spacing) if is_dense else []
        room = whole.scale * spacing / _ROOM_PT
        radius = _PIN_PT * (min(max(3 * room, 0.15), 1) if is_dense else min(room, 1.5))
        pages = [self._page(whole, list(self.pins), "（总图）" * is_dense, radius, [it for it, _ in details])]
        pages += [self._page(view, own, f"（分图 {n}）") for n, (view, own) in enumerate(details, 1)]
        with pikepdf.new() as document:
            drawn = "\n".join(self._backdrop()).encode()
            font = pikepdf.Dictionary(Sans=fonts.bare_font(document, fonts.SANS, self._characters))
            own = pikepdf.Dictionary(Font=font, XObject=pikepdf.Dictionary())
            if self.backdrop.picture:
                own.XObject.Picture = image_object(document, self.backdrop.picture)
            box = [0, 0, self.backdrop.width, self.backdrop.height]
            form = document.make_stream(
                drawn, Type=pikepdf.Name.XObject, Subtype=pikepdf.Name.Form, BBox=box, Resources=own
            )
            resources = document.make_indirect(
                pikepdf.Dictionary(Font=font, XObject=pikepdf.Dictionary(Backdrop=form))
            )
            for content in pages:
                page = document.add_blank_page(page_size=_PAGE)
                page.obj.Contents, page.obj.Resources = document.make_stream(content), resources
            document.save(file := BytesIO(), deterministic_id=True)
        return file.getvalue()

    def _text(
        self, text: str, x: float, y: float, size: float, across: float = 0, turn: str = "1 0 0 1"
    ) -> str:
        """`across` is the share of it that lies left of x."""
        text = "".join(it if ord(it) in fonts.in_both() else "□" for it in text)
        self._characters.update(text)
        x -= across * size * sum(fonts.advance(fonts.SANS, it) for it in text) / 1000
        return f"BT /Sans {size:.3f} Tf {turn} {x:.3f} {y:.3f} Tm <{fonts.codes(fonts.SANS, text)}> Tj ET"

    def _backdrop(self) -> Iterator[str]:
        backdrop = self.backdrop
        if backdrop.picture:
            yield f"q {backdrop.width} 0 0 {-backdrop.height} 0 {backdrop.height} cm /Picture Do Q"
        for line in backdrop.lines:
            yield (
                " ".join(
                    f"{line[n]:.3f} {line[n + 1]:.3f} {'l' if n else 'm'}" for n in range(0, len(line), 2)
                )
                + " S"
            )
        for it in (it for it in backdrop.captions if it.size):
            cos, sin = math.cos(math.radians(it.degrees)), math.sin(math.radians(it.degrees))
            yield self._text(it.text, it.x, it.y, it.size, turn=f"{cos:.4f} {-sin:.4f} {-sin:.4f} {-cos:.4f}")

    def _page(
        self,
        view: _View,
        own: Sequence[int],
        suffix: str,
        radius: float = _PIN_PT,
        parts: Sequence[_View] = (),
    ) -> bytes:
        frame, (left, top) = f"{_LEFT} {_BOTTOM} {_WIDTH} {_HEIGHT} re", view.on_paper(0, 0)
        drawn = [
            self._text(self.title + suffix, _LEFT + _WIDTH / 2, _BOTTOM + _HEIGHT + 26, 16, 0.5),
            self._text(self.subtitle, _LEFT, _BOTTOM + _HEIGHT + 7, 9),
            f"0.8 w {frame} S q {frame} W n",
            f"q 0.45 G 0.25 g {view.scale:.6f} 0 0 {-view.scale:.6f} {left:.3f} {top:.3f} cm",
            f"{0.4 / view.scale:.6f} w /Backdrop Do Q {min(radius / 8, 0.5):.2f} w",
        ]
        for caption in (it for it in self.backdrop.captions if not it.size):
            x, y = view.on_paper(caption.x, caption.y)
            drawn.append(self._text(caption.text, x + 2, y + 2, 8))
        size = _LABEL_PT * radius / _PIN_PT
        for key in own:
            x, y = view.on_paper(*self.pins[key])
            drawn.append(_pin(self.coloured.legend[self._groups[key].kind], x, y, radius))
            if not parts:
                drawn.append(self._text(self.numbers[key], x, y + 1.8 * radius, size, 0.5))
                drawn.append(self._text(self._groups[key].note, x, y - 3.1 * radius, size, 0.5))
        for n, part in enumerate(parts, 1):
            (x, y), shrunk = view.on_paper(part.left, part.top), view.scale / part.scale
            drawn.append(f"{x:.1f} {y:.1f} {_WIDTH * shrunk:.1f} {-_HEIGHT * shrunk:.1f} re S")
            drawn.append(self._text(f"分图 {n}", x + 2, y - 10, 9))
        return "\n".join((*drawn, "Q 0.5 w", *self._foot())).encode()

    def _foot(self) -> Iterator[str]:
        counts, line = Counter(self._groups[it].kind for it in self.pins), _BOTTOM - 20
        yield self._text(f"图例（{self.coloured_by}）", _LEFT, line, 9)
        for n, it in enumerate(self.coloured.legend):
            yield _pin(it, x := _LEFT + 190 + 125 * n, line + 3, _PIN_PT)
            yield self._text(f"{it.label}（{counts[n]}）", x + 10, line, 9)
        for n, party in enumerate(("施工单位", "监理单位")):
            yield self._text(
                f"{party}（签字盖章）：　　　　　　　　　　　　　　　年　　月　　日",
                _LEFT + n * _WIDTH / 2,
                line - 28,
                10,
            )


def _pin(look: PinClass, x: float, y: float, radius: float) -> str:
    colour = " ".join(f"{it / 255:.2f}" for it in ImageColor.getrgb(look.colour))
    corners = (
        f"{x + radius * dx:.2f} {y - radius * dy:.2f} {'l' if n else 'm'}"
        for n, (dx, dy) in enumerate(look.outline)
    )
    return f"{colour} rg {' '.join(corners)} b 0 g"
