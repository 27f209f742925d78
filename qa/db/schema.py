"""Bringing the database up to this version's schema."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from qa.common.errors import Invalid, Refusal
from qa.common.language import _
from qa.common.site import resource
from qa.db.backups import back_up, load_backup, schema_of
from qa.db.database import Model, database_url, db, is_sqlite
from qa.db.transactions import take_lock


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(resource("migrations")).replace("%", "%%"))
    return config


@cache
def _migrations() -> ScriptDirectory:
    return ScriptDirectory.from_config(alembic_config())


def migrate() -> None:
    with db.engine.connect() as connection:
        current = _revision(connection)
    if current == _migrations().get_current_head():
        return
    if current:
        _require_known(current)
        back_up("before-upgrade")
    with changing_schema() as connection:
        _upgrade(connection, "head")


@contextmanager
def changing_schema() -> Iterator[sa.Connection]:
    """One transaction. SQLite alters a table by copying it, which its references would forbid."""
    with db.engine.connect() as connection:
        if is_sqlite(connection):
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        try:
            take_lock(connection, None)
            yield connection
            if is_sqlite(connection) and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise Refusal(_("The data is damaged: a row refers to another that is not there."))
            connection.commit()
        finally:
            connection.invalidate()  # so that nobody else gets it with its checks off


@contextmanager
def keeping_triggers(connection: sa.Connection) -> Iterator[None]:
    """When SQLite copies a table, it silently drops the triggers that keep it append-only."""
    listing = "SELECT name, tbl_name, sql FROM sqlite_master WHERE type = 'trigger'"
    before = connection.exec_driver_sql(listing).all() if is_sqlite(connection) else []
    yield
    if before:
        kept = {it.name for it in connection.exec_driver_sql(listing)}
        for trigger in before:
            if trigger.name not in kept and sa.inspect(connection).has_table(trigger.tbl_name):
                connection.exec_driver_sql(trigger.sql)


def holds_site(connection: sa.Connection) -> bool:
    tables = {"account", "project"}.intersection(sa.inspect(connection).get_table_names())
    return any(
        connection.scalar(sa.select(sa.literal(1)).select_from(sa.table(it)).limit(1)) for it in tables
    )


def is_site_folder(folder: Path) -> bool:
    """Without creating anything, as opening it would."""
    url = database_url(folder)
    if not (folder / "secret").exists() or (
        url.drivername == "sqlite" and not Path(url.database or "").exists()
    ):
        return False
    with sa.create_engine(url, poolclass=sa.NullPool).connect() as connection:
        return holds_site(connection)


def restore(source: Path | IO[bytes], name: str) -> None:
    """Replace an empty database with a backup's: built as it was then, filled, and migrated."""
    _require_known(revision := schema_of(source, name))
    db.session.rollback()
    with changing_schema() as connection:
        if holds_site(connection):
            raise Invalid(_("This data folder is in use. Restore into an empty one, with --data."))
        for table in sa.inspect(connection).get_table_names():
            if table in (*Model.metadata.tables, "alembic_version"):
                connection.exec_driver_sql(
                    f'DROP TABLE "{table}"{"" if is_sqlite(connection) else " CASCADE"}'
                )
        _upgrade(connection, revision)
        load_backup(source, connection)
        _upgrade(connection, "head")
        connection.exec_driver_sql("DELETE FROM login")  # some have been ended since


def _require_known(revision: str) -> None:
    if revision not in {it.revision for it in _migrations().walk_revisions()}:
        raise Refusal(_("This data was written by a newer AnchorQA. Upgrade the program to open it."))


def _upgrade(connection: sa.Connection, revision: str) -> None:
    config = alembic_config()
    config.attributes["connection"] = connection
    scripts, current = ScriptDirectory.from_config(config), _revision(connection)
    for script in reversed(list(scripts.iterate_revisions(revision, current))):
        with keeping_triggers(connection):
            command.upgrade(config, script.revision)


def _revision(connection: sa.Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()
