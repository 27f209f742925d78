"""The curves on paper."""

from collections.abc import Iterator, Sequence
from functools import partial

from flask import render_template

from forms.monitoring.alarms import Alarm
from forms.monitoring.plan import LOSSES
from qa.common import clock
from qa.monitoring.curves import curves
from qa.monitoring.queries import sections
from qa.printing.editions import program_edition
from qa.printing.rendering import Draft
from qa.projects.chain import hash_of_last
from qa.projects.facts import ChainEntry
from qa.projects.models import Project
from qa.readings.models import LoadLog
from qa.status.models import Watch
from qa.status.watches import acknowledgements, loss_of

_ANCHORS_AT_ONCE = 20


def curves_drafts(project: Project, name: str, watched: Sequence[Watch]) -> Iterator[Draft]:
    """Each section of several anchors, then each anchor with its loss and its alarms."""
    shows = partial(_shows, project, name, hash_of_last(project, ChainEntry.kind == LoadLog.KIND))
    for section, own in sections(watched).items():
        for start in range(0, len(own), 2 * _ANCHORS_AT_ONCE) if len(own) > 1 else ():
            some = own[start : start + 2 * _ANCHORS_AT_ONCE]
            yield Draft(
                (f"{section} 荷载—时间过程线",),
                partial(_section, project, name, section, some),
                shows(section, some),
            )
    for start in range(0, len(watched), _ANCHORS_AT_ONCE):
        some = list(watched[start : start + _ANCHORS_AT_ONCE])
        title = f"{some[0].anchor.number}{' 等' * (len(some) > 1)} 荷载—时间过程线"
        yield Draft((title,), partial(_anchors, project, name, some), shows("", some))


def _shows(project: Project, name: str, loads: str, section: str, watched: Sequence[Watch]) -> object:
    """`loads` stands for every reading, and for all that was said of an alarm."""
    heading = [
        project.name,
        project.contract_number,
        project.time_zone,
        project.bilingual_sheets,
        name,
        section,
    ]
    anchors = [
        [it.anchor.number, it.anchor.place, it.basis, it.open_alarms, it.last_at and it.last_at > clock.now()]
        for it in watched
    ]
    return [program_edition(), heading, loads, anchors]


def _section(project: Project, name: str, section: str, watched: Sequence[Watch]) -> str:
    return render_template(
        "print/curves.html", project=project, name=name, sections=curves(project, section, watched)
    )


def _anchors(project: Project, name: str, watched: Sequence[Watch]) -> str:
    anchors = [
        {
            "watch": watch,
            "plots": curves(project, watch.anchor.number, [watch]),
            "loss": loss_of(watch, clock.now()),
            "answered": [
                (Alarm.from_json(it), log) for log in acknowledgements(watch) for it in log.content["alarms"]
            ],
        }
        for watch in watched
    ]
    return render_template("print/curves.html", project=project, name=name, anchors=anchors, losses=LOSSES)
