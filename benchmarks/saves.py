"""Sixteen tablets saving at once on loopback, against a Flask route that only commits one row."""

import http.client
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from uuid import uuid4

from flask import Flask, request
from sqlalchemy import text

from benchmarks.measuring import CODE, COMMAND, Line, opened, run, timed
from qa.accounts.operations import add_token
from qa.accounts.queries import find_user
from qa.core import clock, server
from qa.core.database import db, operation

_CLIENTS = 16
_RECORDS_EACH, _REVISIONS = 10, 4
_SAVES_EACH = _RECORDS_EACH * _REVISIONS


def _serve_bare(folder: Path) -> None:
    """The same web server, database file, durability and queue of writers."""
    with opened(folder) as real:
        db.session.execute(text("CREATE TABLE IF NOT EXISTS bare (body TEXT)"))
        db.session.commit()
        app = Flask(__name__)
        app.config["SQLALCHEMY_DATABASE_URI"] = real.config["SQLALCHEMY_DATABASE_URI"]
        db.init_app(app)
        app.extensions["babel"] = real.extensions["babel"]

        @app.put("/<path:_address>")
        @operation
        def save(_address: str) -> tuple[str, int]:
            db.session.execute(
                text("INSERT INTO bare VALUES (:body)"), {"body": request.get_data(as_text=True)}
            )
            return "", 201

        with app.app_context():
            server.serve("127.0.0.1", 0, None)


def _tablet(port: int, token: str, number: int) -> None:
    connection, base = http.client.HTTPConnection("127.0.0.1", port, timeout=120), None
    for save in range(_SAVES_EACH):
        anchor, revision = divmod(number * _SAVES_EACH + save, _REVISIONS)
        base = base if revision else None
        values = {"depth_m": 40 + save / 1000, "diameter_mm": 132}
        body = {"anchor": f"BENCH-{anchor}", "form": "sl212-f2", "base": base, "values": values}
        body["worked_at"], base = clock.now().isoformat(), str(uuid4())
        address = f"/api/v1/projects/{CODE}/revisions/{base}"
        connection.request("PUT", address, json.dumps(body).encode(), {"Authorization": f"Bearer {token}"})
        said = (answer := connection.getresponse()).read()
        assert answer.status == 201, said
    connection.close()


def _rate(command: list[str | Path], token: str) -> float:
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            addresses = (re.search(r"127.0.0.1:(\d+)/", line) for line in process.stderr or ())
            tablet = partial(_tablet, int(next(filter(None, addresses))[1]), token)
            with ThreadPoolExecutor(_CLIENTS) as pool:
                return _CLIENTS * _SAVES_EACH / timed(lambda: list(pool.map(tablet, range(_CLIENTS))))
        finally:
            process.terminate()


def compared(folder: Path) -> Iterator[Line]:
    schedule = folder.with_suffix(".csv")
    rows = (f"BENCH-{n},D2,1000kN 拉力型,40\n" for n in range(_CLIENTS * _RECORDS_EACH))
    schedule.write_text("锚索编号,分部工程,锚索类型,孔深(m)\n" + "".join(rows), encoding="utf-8")
    run(folder, "import", "anchors", "--project", CODE, schedule)
    with opened(folder):
        recorder = find_user("recorder")
        assert recorder
        token = add_token(recorder)
    real = _rate([COMMAND, "--data", folder, "serve", "--port", "0", "--no-worker"], token)
    bare = _rate([sys.executable, "-m", __name__, folder], token)
    measured = f"{real:.0f} a second against {bare:.0f}: 1/{bare / real:.1f}"
    yield Line(f"Saves from {_CLIENTS} clients", measured, "≥ 1/4", real >= bare / 4)


if __name__ == "__main__":
    _serve_bare(Path(sys.argv[1]))
