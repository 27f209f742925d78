"""Long work that neither holds anyone up nor is disturbed: on a copy of the database, or a snapshot."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import lru_cache

import sqlalchemy as sa

from qa.common.site import scratch_folder
from qa.db.database import Model, db, is_sqlite
from qa.db.transactions import Transaction, begin_reading


@contextmanager
def trial() -> Iterator[None]:
    """The operations within run as they really would, but on a copy that is then thrown away."""
    with ExitStack() as stack:
        connection = stack.enter_context(db.engine.connect())
        if is_sqlite(connection):
            connection = stack.enter_context(_opened(stack.enter_context(_copied(connection))))
        else:
            # A temporary table hides the real one of its name, from this connection alone.
            begin_reading(connection)
            real = connection.scalar(sa.select(sa.func.current_schema()))
            for name in Model.metadata.tables:
                connection.exec_driver_sql(
                    f'CREATE TEMP TABLE "{name}" (LIKE "{real}"."{name}" INCLUDING ALL)'
                )
                connection.exec_driver_sql(f'INSERT INTO "{name}" TABLE "{real}"."{name}"')
        stack.enter_context(_session_on(connection, transaction=Transaction(is_trial=True)))
        yield


@contextmanager
def one_moment() -> Iterator[None]:
    """All within sees the data as it is now, and so does any process that is given `present_moment`."""
    with ExitStack() as stack:
        connection = stack.enter_context(db.engine.connect())
        if is_sqlite(connection):
            moment = stack.enter_context(_copied(connection))
        else:
            begin_reading(connection)
            moment = connection.exec_driver_sql("SELECT pg_export_snapshot()").scalar_one()
        stack.enter_context(at_moment(moment))
        yield


def present_moment() -> str:
    return str(db.session.info.get("moment", ""))


@contextmanager
def at_moment(moment: str) -> Iterator[None]:
    with _opened(moment) if db.engine.name == "sqlite" else db.engine.connect() as connection:
        if not is_sqlite(connection):
            begin_reading(connection)
            connection.exec_driver_sql(f"SET TRANSACTION SNAPSHOT '{moment}'")
        with _session_on(connection, moment=moment):
            yield


@contextmanager
def _session_on(connection: sa.Connection, **info: object) -> Iterator[None]:
    session = db.session()
    session.rollback()
    session.info.update(info, connection=connection)
    try:
        yield
    finally:
        session.rollback()
        session.info.clear()


@contextmanager
def _copied(connection: sa.Connection) -> Iterator[str]:
    with scratch_folder() as folder:
        with closing(sqlite3.connect(path := str(folder / "copy.sqlite3"))) as copy:
            copy.execute("PRAGMA synchronous = OFF")
            connection.connection.backup(copy)
        try:
            yield path
        finally:
            _engine(path).dispose()


def _opened(path: str) -> sa.Connection:
    return _engine(path).connect()


@lru_cache(maxsize=1)
def _engine(path: str) -> sa.Engine:
    """Kept for its connection, and for the SQL that it has compiled."""
    return sa.create_engine(sa.URL.create("sqlite", database=path))
