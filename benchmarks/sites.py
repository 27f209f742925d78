"""Large sites, made by copying the rows of a small one that went through the real operations."""

import json
import re
import shutil
from collections.abc import Callable, Iterator
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any
from unittest.mock import patch
from uuid import UUID

from PIL import Image
from sqlalchemy import Table, func, select, update

from benchmarks.measuring import opened, project
from forms.catalogue import FORMS
from forms.monitoring.cells import INSTALLATION
from forms.stored import canonical
from qa.common.names import natural_key
from qa.db.database import Json, Model, all_of, db
from qa.db.settings import store_setting
from qa.db.transactions import operation, writing
from qa.demo import slope
from qa.demo.cast import open_accounts
from qa.demo.diary import Diary
from qa.files.operations import store_file
from qa.owner_forms.models import Template
from qa.projects.chain import append, changes_to
from qa.projects.items import Batch, Item
from qa.projects.subjects import Division, Subject, Version
from qa.readings.models import LoadLog
from qa.records.models import Act, Record, Revision
from qa.status.loading import load
from qa.status.mentions import log_mentions, mentions_of
from qa.status.models import Usage
from qa.status.rebuilding import rebuild

MODEL_ANCHORS = 12
_MONITORED_EVERY = 3  # two anchors of the twelve have a cell, so this gives the standard's 5%
# Each table, and the column by which its rows belong to those before it.
_OWNED = {
    "anchor": "id",
    "version": "subject_id",
    "record": "subject_id",
    "revision": "record_id",
    "cover": "revision_id",
    "reading": "anchor_id",
}
_FACTS = (Version, Revision, Act, LoadLog)

Rows = dict[str, list[dict[str, Any]]]


def build_model(folder: Path) -> None:
    with opened(folder):
        store_setting("address", "http://site.test")  # every sheet shows it
        operation(open_accounts)()
        operation(slope.build)(MODEL_ANCHORS)
    use_owner_forms(folder, in_use=False)  # they have a figure of their own


def build_with_photos(folder: Path) -> None:
    """The model, in which each process has two photos of 12 megapixels."""
    write = Diary.write

    def with_photos(diary: Diary, subject: Subject, form: str, values: Json, **options: str) -> Record:
        if subject.kind == "anchor" and subject.number.startswith("MS") and "photos" in FORMS[form].fields:
            values = {
                **values,
                "photos": [store_file(diary.cast["recorder"], _photo(), "a.jpg") for _ in range(2)],
            }
        return write(diary, subject, form, values, **options)

    with patch.object(Diary, "write", with_photos):
        build_model(folder)


def _photo() -> bytes:
    noise = Image.merge("RGB", [Image.effect_noise((500, 375), 60) for _ in range(3)])
    noise.resize((4000, 3000), Image.Resampling.BILINEAR).save(file := BytesIO(), "JPEG", quality=90)
    return file.getvalue()


def use_owner_forms(folder: Path, *, in_use: bool) -> None:
    with opened(folder), writing(project().id):
        db.session.execute(update(Template).values(in_use=in_use))


def grow(model: Path, folder: Path, anchors: int) -> None:
    """Division D1 gets at least this many anchors, with their signed records, cubes, jacks and readings."""
    shutil.copytree(model, folder)
    with opened(folder):
        monitored, plain = _finished_work(monitored=True), _finished_work(monitored=False)
        for copy in range(1, -(-anchors // MODEL_ANCHORS)):
            with writing(project().id):
                copies = _add_copy(plain if copy % _MONITORED_EVERY else monitored, copy)
                changes_to(project()).stale -= {it.id for it in copies}  # all is rebuilt at the end
        with writing(project().id):
            db.session.execute(update(Subject).values(stale=False))
            rebuild(project())


def _table(name: str) -> Table:
    return Model.metadata.tables[name]


def _target(table: str, column: str) -> str:
    return next((key.column.table.name for key in _table(table).c[column].foreign_keys), table)


def _finished_work(*, monitored: bool) -> Rows:
    def having(table: str, column: str, wanted: set[int]) -> list[dict[str, Any]]:
        query = select(_table(table)).where(_table(table).c[column].in_(wanted))
        return [dict(row) for row in db.session.execute(query).mappings()]

    division = select(Division.id).filter_by(number="D1").scalar_subquery()
    own = all_of(select(Subject.id).where(Subject.division_id == division))
    theirs = select(Subject.id).join(Usage, Usage.item_id == Subject.id).where(Usage.subject_id.in_(own))
    items = all_of(theirs.where(Subject.kind != Batch.KIND))
    rows = {"subject": having("subject", "id", {*own, *items})}
    for table, column in _OWNED.items():
        rows[table] = having(table, column, {row["id"] for row in rows[_target(table, column)]})
        if not monitored:
            rows[table] = [
                it for it in rows[table] if table != "reading" and it.get("form_key") != INSTALLATION.key
            ]
    rows["act"] = having("act", "id", {row["act_id"] for row in rows["cover"]})
    rows["load_log"] = having("load_log", "id", {row["log_id"] for row in rows["reading"]})
    return rows


def _add_copy(rows: Rows, copy: int) -> list[Subject]:
    """Gives the new subjects, whose rows stay in memory with them until they have been chained."""
    db.session.connection().exec_driver_sql("PRAGMA defer_foreign_keys = ON")
    new_ids, site = {}, project()
    for table, own in rows.items():
        if "id" in _table(table).c and _target(table, "id") == table:
            last = db.session.scalar(select(func.max(_table(table).c.id))) or 0
            new_ids[table] = {row["id"]: last + n for n, row in enumerate(own, 1)}
    numbers = sorted({re.escape(row["number"]) for row in rows["subject"]}, key=len, reverse=True)
    renumber = partial(re.compile("|".join(numbers)).sub, rf"{copy}\g<0>")
    for table, own in rows.items():
        if own:
            db.session.execute(_table(table).insert(), list(_copies(table, own, new_ids, copy, renumber)))
    copies = load(new_ids["subject"].values())
    for fact in _FACTS:
        append(site, *all_of(select(fact).where(fact.id.in_(new_ids[fact.__tablename__].values()))))
    subjects, records = new_ids["subject"], new_ids["record"]
    for item in all_of(select(Item).where(Item.id.in_(subjects))):
        mentions = [(subjects[it], records.get(record)) for it, record in mentions_of(item) if it in subjects]
        if mentions:
            log_mentions(db.session.get_one(Item, subjects[item.id]), mentions, "")
    return copies


def _copies(
    table: str,
    rows: list[dict[str, Any]],
    new_ids: dict[str, dict[int, int]],
    copy: int,
    renumber: Callable[[str], str],
) -> Iterator[dict[str, Any]]:
    keys = {it.name: _target(table, it.name) for it in _table(table).c if it.foreign_keys or it.name == "id"}
    for row in rows:
        new = row | {key: new_ids.get(to, {}).get(row[key], row[key]) for key, to in keys.items()}
        if table == "subject":
            number = renumber(row["number"])
            new |= {"number": number, "sort_key": natural_key(number), "code": f"{row['code']}{copy}"}
            new["design"] = json.loads(renumber(canonical(row["design"])))
        elif table in ("version", "revision"):
            new["content"] = json.loads(renumber(canonical(row["content"])))
            new |= {"uuid": UUID(int=row["uuid"].int ^ copy)} if table == "revision" else {}
        elif table == "load_log":
            readings = [[f"{code}{copy}", *rest] for code, *rest in row["content"]["readings"]]
            new["content"] = row["content"] | {"readings": readings}
        yield new
