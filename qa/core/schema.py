"""Bringing the database up to this version's schema."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from qa.core.backups import back_up, load_backup, schema_of
from qa.core.database import Model, begin_writing, db, is_sqlite
from qa.core.errors import Refusal
from qa.core.language import _
from qa.core.site import resource


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(resource("migrations")).replace("%", "%%"))
    return config


def migrate() -> None:
    with db.engine.connect() as connection:
        current = MigrationContext.configure(connection).get_current_revision()
    if current == ScriptDirectory.from_config(alembic_config()).get_current_head():
        return
    if current:
        _require_known(current)
        back_up("before-upgrade")
    with db.engine.begin() as connection:
        begin_writing(connection)
        _upgrade(connection, "head")


def restore(source: Path) -> None:
    """Replace an empty database with a backup's: built as it was then, filled, and migrated."""
    _require_known(revision := schema_of(source))
    with db.engine.begin() as connection:
        begin_writing(connection)
        for name in sa.inspect(connection).get_table_names():
            if name in (*Model.metadata.tables, "alembic_version"):
                connection.exec_driver_sql(
                    f'DROP TABLE "{name}"{"" if is_sqlite(connection) else " CASCADE"}'
                )
        _upgrade(connection, revision)
        load_backup(source, connection)
        _upgrade(connection, "head")


def _require_known(revision: str) -> None:
    if revision not in {it.revision for it in ScriptDirectory.from_config(alembic_config()).walk_revisions()}:
        raise Refusal(_("This data was written by a newer AnchorQA. Upgrade the program to open it."))


def _upgrade(connection: sa.Connection, revision: str) -> None:
    config = alembic_config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)
