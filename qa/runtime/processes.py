"""Work in other processes, each with an application of its own on the same data."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext, suppress
from itertools import islice
from pathlib import Path
from typing import Self, TypeVar

from flask import Flask, current_app

from qa.common.site import data_folder
from qa.db.copies import at_moment, present_moment
from qa.db.database import db

T = TypeVar("T")
R = TypeVar("R")
Progress = Callable[[float], None]
"""Told the share that is done. It may raise, to stop the work."""

_SPAWN = multiprocessing.get_context("spawn")  # a fork would inherit connections and threads
_MOST_HANDS = 8  # each takes about 330 MB
_LOW_PRIORITY = 10
_WAITING_A_HAND = 200  # so that one long task does not leave the others idle
_STEADY_S, _STOPPING_S = 60, 10
logger = logging.getLogger(__name__)


def give_way() -> None:
    """So that the tablets are served first."""
    if hasattr(os, "nice"):
        os.nice(_LOW_PRIORITY)


def collect_seldom() -> None:
    """The declarations and libraries are here to stay, so searching them for cycles is time lost."""
    gc.freeze()
    gc.set_threshold(20_000)


def _enter(factory: Callable[[Path], Flask], folder: Path) -> None:
    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to deal with
    threading.Thread(target=follow_parent, daemon=True).start()
    give_way()
    factory(folder).app_context().push()
    collect_seldom()


def _run_entered(work: Callable[[], None], factory: Callable[[Path], Flask], folder: Path) -> None:
    _enter(factory, folder)
    work()


class KeptAlive:
    """A process that is started again when it dies: at once, or later and later if it keeps dying."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._arguments = (work, current_app.config["FACTORY"], data_folder())
        self._pause_s, self._due_at = 0.0, 0.0
        self._start()

    def _start(self) -> None:
        self._process = _SPAWN.Process(target=_run_entered, args=self._arguments)
        self._process.start()
        self._started_at, self._due_at = time.monotonic(), 0.0

    @property
    def is_failing(self) -> bool:
        """It is dead, or has died more than once in a row."""
        return bool(self._due_at) or (self._pause_s > 1 and time.monotonic() < self._started_at + _STEADY_S)

    def check(self) -> None:
        now = time.monotonic()
        if not (self._due_at or self._process.is_alive()):
            was_steady = now > self._started_at + _STEADY_S
            self._pause_s = 1 if was_steady else min(max(1, 2 * self._pause_s), _STEADY_S)
            self._due_at = now + self._pause_s
            logger.error("The worker died with code %s, and is started again", self._process.exitcode)
        elif self._due_at and now >= self._due_at:
            with suppress(OSError):  # out of memory, perhaps: the next check tries again
                self._start()

    def stop(self) -> None:
        self._process.terminate()
        self._process.join(_STOPPING_S)
        self._process.kill()


def _afresh(work: Callable[[T], R], task: T, moment: str) -> R:
    try:
        with at_moment(moment) if moment else nullcontext():
            return work(task)
    finally:
        db.session.remove()


def cores() -> int:
    """As many as are worth using."""
    present = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(present or 1, _MOST_HANDS)


class Crew:
    """All the cores, once there is work enough to be worth starting them. They read the caller's moment."""

    def __init__(self, hands: int | None = None) -> None:
        self._hands = hands or cores()
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        """This gives the processes' memory back. It can be started again."""
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None

    def start(self) -> None:
        """It does not wait for the processes, which take a second or two to be ready."""
        if self._pool is None and self._hands > 1:
            self._pool = ProcessPoolExecutor(
                self._hands, _SPAWN, _enter, (current_app.config["FACTORY"], data_folder())
            )
            for _ in range(self._hands):
                self._pool.submit(int)  # a pool starts a process only for a task

    def map(
        self,
        work: Callable[[T], R],
        tasks: Sequence[T],
        progress: Progress = lambda _: None,
        *,
        many: int | None = None,
    ) -> Iterator[R]:
        """In order. So `many` tasks start the crew, which then begins on them at once."""
        if many is not None and len(tasks) >= many:
            self.start()
        results = self._shared(work, tasks) if self._pool else map(work, tasks)
        return reported(results, len(tasks), progress)

    def _shared(self, work: Callable[[T], R], tasks: Sequence[T]) -> Iterator[R]:
        """Some hundred results may wait at a time."""
        pool = self._pool
        assert pool
        futures = (pool.submit(_afresh, work, task, present_moment()) for task in tasks)
        waiting = deque(islice(futures, _WAITING_A_HAND * self._hands))

        def results() -> Iterator[R]:
            while waiting:
                waiting.extend(islice(futures, 1))
                yield waiting.popleft().result()

        return results()


def reported(results: Iterator[R], count: int, progress: Progress) -> Iterator[R]:
    for done, result in enumerate(results, 1):
        progress(done / count)
        yield result


def stage(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))
