from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from qa.core.database import Json, Model


class ChainEntry(Model):
    """One row of evidence, and its place in the project's chain."""

    __tablename__ = "chain_entry"
    __table_args__ = (UniqueConstraint("kind", "row", "project_id"),)

    project_id: Mapped[int] = mapped_column(ForeignKey("project.id"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    row: Mapped[str]  # its key in the table of that kind
    label: Mapped[str]  # names it even once it has gone
    author: Mapped[str]
    made_at: Mapped[datetime]
    digest: Mapped[str]  # of its statement
    hash: Mapped[str]  # of all the above, and of the entry before
    seal: Mapped[str] = mapped_column(default="")  # the site's signature of `hash`

    @property
    def said(self) -> Json:
        keys = ("number", "kind", "row", "label", "author", "digest", "hash", "seal")
        return {key: getattr(self, key) for key in keys} | {"made_at": self.made_at.isoformat()}
