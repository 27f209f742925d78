from sqlalchemy import or_, select, update

from forms.status.history import Stage
from qa.common import clock
from qa.db.database import Json, all_of, db, first_of
from qa.db.settings import setting, store_setting
from qa.db.transactions import operation
from qa.dossiers.scope import Scope
from qa.jobs.models import LEASE, PRINT_VERSION, UNFINISHED, Job, JobState
from qa.jobs.queries import last_rows
from qa.printing.editions import edition
from qa.projects.actors import Actor
from qa.records.models import Record

_MOST_ATTEMPTS = 5


@operation
def ask_for_dossier(actor: Actor, scope: Scope, suffix: str, filling: Json | None = None) -> Job:
    """Asking twice for the same makes one job."""
    same = {"project_id": scope.id.project, "subject_id": scope.id.subject, "suffix": suffix}
    asked: Json = {"stage": scope.stage, "row": scope.row} if scope.stage else {}
    asked |= {"filling": filling} if filling else {}
    unfinished = all_of(select(Job).filter_by(**same).where(Job.state.in_(UNFINISHED)))
    if job := next((it for it in unfinished if it.asked == asked), None):
        return job
    db.session.add(job := Job(**same, asked=asked, author_id=actor.user_id, author_name=actor.name))
    return job


@operation
def cancel(actor: Actor, job: Job) -> None:
    """Stop it, or remove its file. Others' jobs are a manager's to cancel."""
    if job.author_id != actor.user_id or not job.is_unfinished:
        actor.require_manager()
    job.state = JobState.CANCELLED
    job.path.unlink(missing_ok=True)


def next_free() -> Job | None:
    abandoned = (Job.state == JobState.RUNNING) & (Job.heard_at < clock.now() - LEASE)
    return first_of(select(Job).where(or_(Job.state == JobState.QUEUED, abandoned)).order_by(Job.id))


@operation
def claim() -> Job | None:
    if not (job := next_free()):
        return None
    if job.state is JobState.RUNNING and job.attempt >= _MOST_ATTEMPTS:  # it seems to kill its workers
        job.state = JobState.FAILED
        return None
    job.state, job.attempt, job.percent = JobState.RUNNING, job.attempt + 1, 0
    job.heard_at, job.marks, job.print_version = clock.now(), last_rows(), PRINT_VERSION
    return job


@operation
def report(job_id: int, attempt: int, **said: object) -> bool:
    """Returns whether the job is still this attempt's: neither cancelled nor taken over."""
    own = update(Job).filter_by(id=job_id, attempt=attempt, state=JobState.RUNNING)
    return db.session.scalar(own.values(heard_at=clock.now(), **said).returning(Job.id)) is not None


@operation
def claim_unprinted(most: int) -> list[int]:
    """A sheet that is then not rendered after all is rendered when a dossier needs it."""
    ids = list(db.session.scalars(select(Record.id).where(Record.unprinted).limit(most)))
    db.session.execute(update(Record).where(Record.id.in_(ids)).values(unprinted=False))
    return ids


@operation
def note_edition() -> None:
    """After an upgrade, the worker looks at every signed sheet again."""
    if setting("edition") not in ("", None, edition()):
        db.session.execute(update(Record).where(Record.stage == Stage.SIGNED).values(unprinted=True))
    store_setting("edition", edition())
