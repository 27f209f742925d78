"""What a project can import."""

from qa.core.errors import NotFound
from qa.core.language import _
from qa.imports.anchors import schedule
from qa.imports.importing import Importer
from qa.imports.loggers import logger
from qa.projects.models import Project


def importers_of(project: Project) -> dict[str, Importer]:
    found = [schedule(project), *([logger(project)] if project.standard.monitoring else [])]
    return {it.key: it for it in found}


def find_importer(project: Project, key: str) -> Importer:
    if key not in (known := importers_of(project)):
        raise NotFound(
            _(
                "This project cannot import “%(kind)s”. It can import: %(known)s.",
                kind=key,
                known=", ".join(known),
            )
        )
    return known[key]
