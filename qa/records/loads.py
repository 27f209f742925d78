"""The rows of load monitoring. The log is appended and chained; readings and watches follow from it."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from forms.monitoring.course import Alarm
from qa.core import clock
from qa.core.database import Json, Model
from qa.projects.subjects import Subject


class LoadDeed(StrEnum):
    READ = "read"
    VOID = "void"
    ACKNOWLEDGE = "acknowledge"


class LoadLog(Model):
    """A round of readings, a voiding or an acknowledgement."""

    __tablename__ = "load_log"

    id: Mapped[int] = mapped_column(primary_key=True)
    project_id: Mapped[int] = mapped_column(ForeignKey("project.id"), index=True)
    anchor_id: Mapped[int | None] = mapped_column(ForeignKey("subject.id"), index=True)  # a round has many
    deed: Mapped[LoadDeed]
    content: Mapped[Json] = mapped_column(deferred=True)
    reason: Mapped[str]
    author_id: Mapped[int | None] = mapped_column(ForeignKey("account.id"))
    author_name: Mapped[str]
    made_at: Mapped[datetime] = mapped_column(default=clock.now)

    anchor: Mapped[Subject | None] = relationship()


class Reading(Model):
    __tablename__ = "reading"
    __table_args__ = (Index(None, "anchor_id", "at"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    anchor_id: Mapped[int] = mapped_column(ForeignKey("subject.id"))
    at: Mapped[datetime]
    raw: Mapped[Json]  # a load, or frequencies; and the temperature
    load_kn: Mapped[str | None]  # a decimal. None while the cell's constants do not fit the reading.
    log_id: Mapped[int] = mapped_column(ForeignKey("load_log.id"))
    void_id: Mapped[int | None] = mapped_column(ForeignKey("load_log.id"))

    log: Mapped[LoadLog] = relationship(foreign_keys=log_id)
    void: Mapped[LoadLog | None] = relationship(foreign_keys=void_id)


class Watch(Model):
    """The present state of an anchor that has a load cell."""

    __tablename__ = "watch"

    anchor_id: Mapped[int] = mapped_column(ForeignKey("subject.id"), primary_key=True)
    project_id: Mapped[int] = mapped_column(ForeignKey("project.id"), index=True)
    basis: Mapped[Json]  # all that the anchor's records say: its cells, lock-offs and limits
    last_at: Mapped[datetime | None]
    last_kn: Mapped[str | None]
    due_at: Mapped[datetime | None]
    open_alarms: Mapped[list[Json]] = mapped_column(default=list)
    alarmed: Mapped[bool] = mapped_column(default=False)
    gap: Mapped[str] = mapped_column(default="")  # why its curve shows nothing yet: lock, design or readings
    disturbed_at: Mapped[datetime | None]  # the last lock-off, or the start of the last alarm

    anchor: Mapped[Subject] = relationship(lazy="joined")

    @property
    def cell(self) -> Json:
        """The one that is fitted now."""
        return dict(self.basis["cells"][-1])

    @property
    def alarms(self) -> list[Alarm]:
        return [Alarm.from_json(it) for it in self.open_alarms]
