"""The `anchorqa` command in a process of its own, forked from one that has already imported it."""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path
from subprocess import CompletedProcess

from qa import cli

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["qa.cli"])


def _run(arguments, environment, streams):
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR), number)
    sys.argv, sys.stdin = arguments, open(0, closefd=False)  # noqa: SIM115
    cli.main()


def run_command(folder, *arguments, stdin=""):
    line = ["anchorqa", "--data", *map(str, (folder, *arguments))]
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("in", "out", "err")]
        for path, text in zip(streams, (stdin, "", ""), strict=True):
            path.write_text(text, encoding="utf-8")
        process = _FORKS.Process(target=_run, args=(line, dict(os.environ), streams))
        process.start()
        process.join()
        return CompletedProcess(line, process.exitcode, *(it.read_text("utf-8") for it in streams[1:]))
