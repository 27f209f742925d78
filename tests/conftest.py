"""Real sites in temporary data folders. Each is built once a process, and copied for each test."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from qa.application import create_app
from qa.core.database import db
from tests.site import Site, found_site

os.environ["ANCHORQA_LANG"] = "en"
# The same examples on every run, however slow the machine.
settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60)
settings.load_profile("repeatable")


def run_command(folder, *arguments, stdin=""):
    command = [Path(sys.executable).with_name("anchorqa"), "--data", folder, *arguments]
    return subprocess.run(list(map(str, command)), input=stdin, capture_output=True, encoding="utf-8")


def opened(original, folder, code):
    shutil.copytree(original, folder)
    app = create_app(folder)
    with app.app_context():
        yield Site(app, code)
        db.session.remove()
        db.engine.dispose()


@pytest.fixture(scope="session")
def founded_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("founded")
    with create_app(folder).app_context():
        found_site()
        db.session.remove()
        db.engine.dispose()
    return folder


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    built = run_command(folder, "demo", "--no-serve", "--anchors", "4")
    assert built.returncode == 0, built.stderr
    return folder


@pytest.fixture
def site(founded_folder, tmp_path):
    """Project P under SL/T 212, with a member for each role and no anchors."""
    yield from opened(founded_folder, tmp_path / "data", "P")


@pytest.fixture
def melt(founded_folder, tmp_path):
    """The same people in project H, under T/CECS 1629."""
    yield from opened(founded_folder, tmp_path / "data", "H")


@pytest.fixture
def pit(founded_folder, tmp_path):
    """In project S, under SJG 73."""
    yield from opened(founded_folder, tmp_path / "data", "S")


@pytest.fixture
def canal(founded_folder, tmp_path):
    """In project G, of GFRP screw anchors."""
    yield from opened(founded_folder, tmp_path / "data", "G")


@pytest.fixture
def demo(demo_folder, tmp_path):
    """SL-DEMO, with four anchors in D1."""
    yield from opened(demo_folder, tmp_path / "data", "SL-DEMO")


@pytest.fixture
def command(tmp_path):
    """Runs the installed command, on the data folder of `site` or `demo` if the test has one."""
    return lambda *arguments, stdin="": run_command(tmp_path / "data", *arguments, stdin=stdin)
