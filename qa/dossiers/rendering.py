"""All the documents of a dossier, rendered: kept ones as they are, and the rest on every core."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from flask_babel import force_locale

from qa.common.site import scratch_folder
from qa.db.database import count_of
from qa.dossiers.chapters import drafts_of, opening_drafts, portions, under
from qa.dossiers.scope import Scope, ScopeId
from qa.dossiers.states import state_of, state_of_project, work_out_states
from qa.printing.keeping import keep, recall
from qa.printing.rendering import RenderedPdf, kept_files, rendered
from qa.runtime.processes import Crew, Progress, stage
from qa.status.refreshing import settled_moment

_MANY_ANCHORS, _FEW_SHEETS = 10, 5


@dataclass(frozen=True)
class _Task:
    scope: ScopeId
    scratch: Path
    chapter: int | None = None  # None: the cover, and what is missing
    content: int = 0
    portion: tuple[int, ...] | None = None

    @property
    def name(self) -> object:
        return ["sheets", self.scope, self.chapter, self.content, self.portion and self.portion[0]]


@contextmanager
def building(scope: Scope, hands: int | None) -> Iterator[tuple[Path, Crew]]:
    """A scratch folder and a crew, at one moment of the data."""
    with Crew(hands) as crew:
        if count_of(scope.anchors_query) >= _MANY_ANCHORS:
            crew.start()  # while the data is copied
        with settled_moment(scope.project), scratch_folder() as scratch, crew:  # it stops before those go
            yield scratch, crew


def render_all(scope: Scope, scratch: Path, crew: Crew, progress: Progress) -> list[RenderedPdf]:
    """The cover first. Each other pdf's trail begins with its chapter, if it has one."""
    tasks = [_Task(scope.id, scratch), *_tasks(scope, scratch)]
    work_out_states(scope, crew)
    # The crew does what is never kept, while this process looks at what has changed.
    always = [it for it in tasks if not it.portion]
    begun = crew.map(_lay_out, always, stage(progress, 0, 0.05))
    shared = state_of_project(scope.project)
    states = {it: [shared, state_of(scope, it.portion)] for it in tasks if it.portion}
    found = _unchanged(states)
    changed = [it for it in states if it not in found]
    rest = crew.map(_lay_out, changed, stage(progress, 0.05, 0.2), many=30)
    laid_out = [*begun, *rest]
    missing = [pdf for pdfs in laid_out for pdf in pdfs if pdf.html]
    made = crew.map(rendered, missing, stage(progress, 0.2, 1), many=12)
    for task, pdfs in zip((*always, *changed), laid_out, strict=True):
        found[task] = [next(made) if pdf.html else pdf for pdf in pdfs]
        if task in states:
            keep(task.name, states[task], found[task])
    return [pdf for task in tasks for pdf in found[task]]


def _unchanged(states: Mapping[_Task, object]) -> dict[_Task, list[RenderedPdf]]:
    """The portions that the last build had, and whose sheets are all still kept."""
    found, present = {}, kept_files()
    for task, state in states.items():
        with suppress(KeyError):
            pdfs = recall(task.name, state)
            if all(it.file in present for it in pdfs):
                found[task] = pdfs
    return found


def _tasks(scope: Scope, scratch: Path) -> Iterator[_Task]:
    for place, chapter in enumerate(scope.outline):
        for n, content in enumerate(chapter.contents):
            yield from (_Task(scope.id, scratch, place, n, it) for it in portions(scope, content))


def _lay_out(task: _Task) -> list[RenderedPdf]:
    with force_locale("zh"):
        scope = replace(Scope.of(task.scope), portion=task.portion)
        if task.chapter is None:
            drafts = opening_drafts(scope)
        else:
            chapter = scope.outline[task.chapter]
            drafts = under(chapter.title, drafts_of(scope, chapter.contents[task.content]))
        pdfs = [draft.lay_out(task.scratch) for draft in drafts]
    # Many are better shared out, but a few should not wait for all the other tasks.
    return pdfs if sum(bool(it.html) for it in pdfs) > _FEW_SHEETS else list(map(rendered, pdfs))
