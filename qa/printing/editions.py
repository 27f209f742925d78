"""Digests of the program's own files, by which what an earlier version has kept is told apart."""

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from qa.common.site import PACKAGE, resource

_PRINTING = PACKAGE / "printing"


def _digest(earlier: str, paths: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join((earlier.encode(), *(it.read_bytes() for it in paths)))).hexdigest()


@cache
def style_edition() -> str:
    """Of all that turns the same HTML into another PDF."""
    modules = ("archival.py", "blanks.py", "fonts.py", "overprinting.py", "pdf.py", "pictures.py", "text.py")
    paths = (PACKAGE / "static" / "print.css", *(_PRINTING / it for it in modules))
    return _digest(version("weasyprint"), paths)


@cache
def edition() -> str:
    """Of the code that words and lays out a sheet, too."""
    folders = (PACKAGE.parent / "forms", PACKAGE / "sheets", resource("templates") / "print")
    paths = [
        path for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in (".py", ".html")
    ]
    paths += [resource("templates") / "plot.svg", _PRINTING / "plots.py", _PRINTING / "ruled.py"]
    return _digest(style_edition(), paths)


@cache
def program_edition() -> str:
    """Of all the code."""
    return _digest(edition(), sorted(PACKAGE.rglob("*.py")))
