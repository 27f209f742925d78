"""The everyday pages, as the supervisor and the recorder see them."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from flask.testing import FlaskClient
from sqlalchemy import event, select

from benchmarks.measuring import CODE, Line, opened, timed
from qa.anchors.models import Anchor
from qa.core.database import db
from qa.demo.cast import PASSWORD

_ROUNDS = 15


def _get(client: FlaskClient, address: str) -> None:
    assert client.get(address).status_code == 200, address


def _measure(folder: Path) -> dict[str, tuple[int, float]]:
    """How many queries each page makes, and its median time."""
    with opened(folder) as app:
        anchor, engine = db.session.scalars(select(Anchor).filter_by(number="MX2-4")).one(), db.engine
        pages = {
            "Today": ("supervisor", f"/p/{CODE}/"),
            "Project": ("supervisor", f"/p/{CODE}/map"),
            "Anchor": ("recorder", f"/p/{CODE}/anchors/{anchor.id}"),
            "Form": ("recorder", f"/api/pages/{CODE}/forms/sl212-f5?subject={anchor.code}"),
            "Review": ("supervisor", f"/p/{CODE}/review"),
            "Acceptance": ("supervisor", f"/p/{CODE}/acceptance"),
        }
    app.config["WTF_CSRF_ENABLED"] = False
    queries: list[object] = []
    event.listen(engine, "before_cursor_execute", lambda *said: queries.append(said[2]))
    found = {}
    for name, (login, address) in pages.items():
        (client := app.test_client()).post("/login", data={"name": login, "password": PASSWORD})
        seconds = median(timed(partial(_get, client, address)) for _ in range(_ROUNDS))
        queries.clear()
        _get(client, address)
        found[name] = len(queries), seconds
    return found


def compared(small: Path, large: Path) -> Iterator[Line]:
    at_large = _measure(large)
    for name, (queries, seconds) in _measure(small).items():
        more, longer = at_large[name]
        measured = f"{queries} → {more} queries; {seconds * 1000:.0f} → {longer * 1000:.0f} ms"
        ratio = longer / seconds
        yield Line(name, f"{measured}: {ratio:.1f} ×", "same queries; ≤ 2 ×", queries == more and ratio <= 2)
