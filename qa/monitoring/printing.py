"""The curves on paper."""

from collections.abc import Sequence

from flask import render_template

from forms.monitoring.course import Alarm
from forms.monitoring.plan import LOSSES
from qa.core import clock
from qa.core.printing import render_pdf
from qa.monitoring.curves import curves
from qa.monitoring.queries import sections
from qa.projects.models import Project
from qa.records.loads import Watch
from qa.records.watching import acknowledgements, loss_of


def curves_pdf(project: Project, name: str, watched: Sequence[Watch]) -> bytes:
    """Each section of several anchors, then each anchor with its loss and its alarms."""
    shared = {it: own for it, own in sections(watched).items() if len(own) > 1}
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
    plots = [plot for it, own in shared.items() for plot in curves(project, it, own)]
    return render_pdf(
        render_template(
            "print/curves.html", project=project, name=name, sections=plots, anchors=anchors, losses=LOSSES
        )
    )
