"""A dossier as one PDF: the cover, the contents, what is missing, and the chapters of its outline."""

from collections.abc import Sequence
from itertools import accumulate

from flask import render_template
from flask_babel import force_locale

from forms.outlines import Chapter
from qa.core import clock
from qa.core.binding import Leaf, bind
from qa.core.printing import render_pdf
from qa.dossiers.blockers import blockers
from qa.dossiers.chapters import leaves_of, under
from qa.dossiers.scope import Scope

# Beyond this many of a kind, the list gives their number. `anchorqa status` has them all.
_MOST_LISTED = 200


def build_dossier(scope: Scope) -> bytes:
    with force_locale("zh"):
        groups = blockers(scope)
        cover = Leaf(("封面",), _rendered("print/cover.html", scope, made_at=clock.now(), groups=groups))
        missing = (
            [Leaf(("缺项清单",), _rendered("print/missing.html", scope, groups=groups, most=_MOST_LISTED))]
            if groups
            else []
        )
    chapters: list[tuple[Chapter | None, Sequence[Leaf]]] = [(None, missing)]
    for chapter in scope.outline:
        leaves = (leaf for content in chapter.contents for leaf in leaves_of(scope, content))
        chapters.append((chapter, list(under(chapter.title, leaves))))
    body = [leaf for _, leaves in chapters for leaf in leaves]
    return bind([cover, _contents(scope, cover, chapters), *body], f"{scope.name} 验收资料")


def _contents(scope: Scope, cover: Leaf, chapters: Sequence[tuple[Chapter | None, Sequence[Leaf]]]) -> Leaf:
    """Its own length moves every page that it lists, so it is set again until that length holds."""
    length = 1
    while True:
        firsts = accumulate(
            (leaf.pages for _, leaves in chapters for leaf in leaves), initial=cover.pages + length + 1
        )
        listed = [(chapter, [(leaf, next(firsts)) for leaf in leaves]) for chapter, leaves in chapters]
        contents = Leaf(("目录",), _rendered("print/contents.html", scope, chapters=listed))
        if contents.pages == length:
            return contents
        length = contents.pages


def _rendered(template: str, scope: Scope, **context: object) -> bytes:
    return render_pdf(render_template(template, scope=scope, project=scope.project, **context))
