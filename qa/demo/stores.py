"""The made-up laboratory: deliveries, calibrations and cube sets."""

from collections import Counter
from datetime import date
from decimal import Decimal
from functools import cache
from io import BytesIO
from random import Random
from typing import Any

import pylopdf_fonts_zh_cn as fonts
from PIL import Image, ImageDraw, ImageFont

from forms.declare.registers import ItemKind
from qa.common import clock
from qa.db.database import Json
from qa.demo.diary import DAY, HOUR, Diary
from qa.dossiers.papers import missing_uploads
from qa.dossiers.signed_summaries import put_summaries
from qa.files.operations import store_file
from qa.projects.anchors import Anchor
from qa.projects.items import Batch, CubeSet, Item
from qa.projects.subjects import Division, Subject
from qa.registers.operations import put_item
from qa.status.queries import is_usable, users_of

WITNESS = "陈志远"
_LABORATORY = "示例工程检测中心"

# The small jacks: the step between calibration points in kN, and the gauge's MPa for each kN.
_JACKS = {"ML-100": (15, 0.33), "YCW100B": (150, 0.05)}


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(fonts.sans_path(), size)


class Stores:
    def __init__(self, diary: Diary) -> None:
        self.diary = diary
        self.random = Random(diary.project.code)  # noqa: S311 - the same demo every time
        self.items: dict[str, Item] = {}
        self._counts = Counter[str]()
        self._open_sets: dict[tuple[str, date], Item] = {}

    def enter(self, item_kind: str, number: str, details: Json, *anchors: Anchor) -> Item:
        kind = self._item_kind(item_kind)
        item = put_item(self.diary.cast["tester"], kind, number, {**kind.defaults, **details}, anchors)
        self.items[number] = item
        return item

    def receive(
        self, item_kind: str, number: str, details: Json, *tests: Json, seen: Json | None = None
    ) -> None:
        """A delivery, inspected at once. Its tests follow two days later, as far as they are given."""
        batch = self.enter(item_kind, number, {"arrived_on": self.diary.project.today, **details})
        arrival, *due = batch.steps
        papers = [self.paper(f"{batch.item_kind.name.zh}产品质量证明书", number)]
        seen = {"certificates": papers, **(seen or {"papers_match": True, "appearance": True})}
        self.diary.sign_off(self.diary.write(batch, arrival.form.key, seen, by="inspector"))
        for step, results in zip(due, tests, strict=False):
            self.diary.after(
                2 * DAY, self.test, batch, step.form.key, step.part, {"witness": WITNESS, **results}
            )

    def test(self, item: Subject, form: str, part: str, results: Json, by: str = "tester") -> None:
        report: Json = {"laboratory": _LABORATORY, "report_number": self.numbered("JC")}
        if isinstance(item, Batch | CubeSet):
            report["reports"] = [self.paper("检测报告", report["report_number"])]
        self.diary.sign_off(self.diary.write(item, form, results | report, part=part, by=by))

    def calibrated(self, number: str) -> str:
        """The instrument's number, once it is fit for use."""
        item = self.items[number]
        if not is_usable(item):
            form = item.item_kind.extras[0]
            results: Json = {"conforms": True}
            if "points" in form.fields:
                step, mpa_a_kn = _JACKS.get(item.design["model"], (250, 1 / 48.3))
                forces = range(step, 6 * step + 1, step)
                gauges = {force: force * mpa_a_kn + self.random.uniform(0.15, 0.25) for force in forces}
                results = {
                    "points": [{"force_kn": kn, "gauge_mpa": f"{mpa:.1f}"} for kn, mpa in gauges.items()]
                }
            results["reports"] = [self.paper("校准证书", number)]
            self._counts[number] += 1
            with clock.at(clock.now() - HOUR / 6):
                self.test(item, form.key, str(self._counts[number]), results)
        return number

    def cast(self, item_kind: str, anchor: Anchor) -> None:
        """The anchors of one day share a set, as far as the standard allows."""
        kind, today = self._item_kind(item_kind), self.diary.project.today
        assert kind.sampled
        existing = self._open_sets.get((item_kind, today))
        if existing and len(sharing := users_of(existing)) < (kind.sampled.holes_a_set or 10):
            anchors = [it for it in (*sharing, anchor) if isinstance(it, Anchor)]
            put_item(
                self.diary.cast["tester"], kind, existing.number, existing.design, anchors, item=existing
            )
            return
        strength = anchor.design[kind.sampled.strength]
        details = {"cast_on": today, "strength_mpa": strength, "witness": WITNESS}
        cubes = self._open_sets[item_kind, today] = self.enter(
            item_kind, self.numbered("SK"), details, anchor
        )
        self.diary.after(28 * DAY + 2 * HOUR, self._crush, cubes, Decimal(strength))

    def paper(self, title: str, number: str) -> Json:
        """A stand-in for a scanned certificate."""
        page = Image.new("L", (840, 590), "white")
        pen = ImageDraw.Draw(page)
        pen.rectangle((20, 20, 820, 570), outline="black", width=3)
        for top, size, words in (
            (150, 48, title),
            (270, 36, number),
            (440, 28, "虚构演示数据 Made-up demo data"),
        ):
            pen.text((420, top), words, "black", _font(size), anchor="mm")
        page.save(picture := BytesIO(), "PNG", compress_level=1)
        return store_file(self.diary.cast["tester"], picture.getvalue(), f"{number} {title}.png")

    def photo(self, anchor: Anchor, caption: str, like: str = "") -> Json:
        """A stand-in, of patches that differ from anchor to anchor unless it is `like` another's."""
        patches = Random(f"{like or anchor.number} {caption}").randbytes(9 * 8)  # noqa: S311
        page = Image.frombytes("L", (9, 8), bytes(150 + it // 3 for it in patches)).resize(
            (640, 480), Image.Resampling.BILINEAR
        )
        ImageDraw.Draw(page).text(
            (320, 240), "虚构演示照片 Made-up demo picture", "black", _font(28), anchor="mm"
        )
        page.save(picture := BytesIO(), "JPEG", quality=50 if like else 75)
        return store_file(self.diary.cast["recorder"], picture.getvalue(), f"{anchor.number}.jpg") | {
            "caption": caption
        }

    def file_papers(self, division: Division) -> None:
        """The documents that people write, and then the summaries."""
        for step, field in list(missing_uploads(division)):
            self.diary.write(
                division,
                step.form.key,
                {field.key: [self.paper(field.label.zh, division.number)]},
                by="manager",
            )
        self.diary.sign_off(put_summaries(self.diary.cast["inspector"], division))

    def scatter(self, low: float, high: float, places: int, count: int = 3) -> list[Any]:
        return [f"{self.random.uniform(low, high):.{places}f}" for _ in range(count)]

    def near(self, middle: float, spread: float, places: int) -> str:
        return f"{self.random.uniform(middle - spread, middle + spread):.{places}f}"

    def _crush(self, cubes: Item, design: Decimal) -> None:
        mean = float(design) * self.random.uniform(1.1, 1.3)
        size = cubes.item_kind.sampled.size if cubes.item_kind.sampled else 3
        self.test(cubes, "cubes", "1", {"cubes_mpa": self.scatter(mean - 1.8, mean + 1.8, 1, size)})

    def _item_kind(self, key: str) -> ItemKind:
        item_kind = self.diary.project.standard.item_kind(key)
        assert item_kind
        return item_kind

    def numbered(self, prefix: str) -> str:
        self._counts[prefix] += 1
        return f"{prefix}-{self._counts[prefix]:03}"
