"""The server's way to the solvers: questions run in the background and can be polled or left."""

import logging
import os
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from mgsir.analysis.tasks import Task
from mgsir.errors import Busy, Error, SolverFailure
from mgsir.service.assembly import build_dispatcher
from mgsir.service.dispatch import Work
from mgsir.service.session import CacheOnly, NotCached, Session
from mgsir.service.settings import Settings, read_settings
from mgsir.service.sizes import sized

T = TypeVar("T")
# Work that nobody has asked about for this long is abandoned, and an uncollected answer dropped.
PATIENCE_SECONDS = 60.0
# Beyond this many, uncollected answers are left to the cache.
KEPT_ANSWERS = 16
# Beyond this many askers, the others get Pending soon, so that threads stay free for cache hits.
MAX_BLOCKED = 40
BRIEF_WAIT = 0.1

log = logging.getLogger("mgsir")


class Pending(NamedTuple):
    """Not finished yet: ask again."""

    done: int
    total: int


class Allowance:
    """A client's share of the solvers. This one has no end."""

    def check(self) -> None:
        """Raise RateLimited if it is used up."""

    def spend(self, solves: int) -> None:
        pass


@dataclass(eq=False)
class _Job:
    urgent: bool
    allowance: Allowance
    session: Session = field(init=False)
    finished: threading.Event = field(default_factory=threading.Event)
    seats: set[str | None] = field(default_factory=set)
    wanted_until: float = 0
    abandoned: bool = False
    value: Any = None
    error: Error | None = None


class Desk:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.dispatcher = build_dispatcher(settings)
        # Called in the asking thread, which knows the client.
        self.meter: Callable[[], Allowance] = Allowance
        self._jobs: dict[Hashable, _Job] = {}
        self._blocked = 0
        self._lock = threading.Lock()
        self._sweeper: threading.Thread | None = None

    @property
    def open_questions(self) -> int:
        return len(self._jobs)

    def warm_up(self) -> None:
        self.dispatcher.start(warm=True)

    def ask(
        self,
        analysis: Callable[..., T],
        *arguments: Hashable,
        wait: float,
        seat: str | None = None,
        urgent: bool = False,
    ) -> T | Pending:
        """The value of `analysis(runner, *arguments)`, or Pending after `wait` seconds.

        A seat awaits one question at a time, so a new question abandons its last one.
        """
        question = (analysis, *arguments)
        with self._lock:
            if seat is not None:
                self._release(lambda other: other == seat, keep=self._jobs.get(question))
            job = self._join(question, seat, wait)
        if job is None:
            # A cached answer needs no thread, no place in line and no allowance.
            with suppress(NotCached):
                return analysis(CacheOnly(self.dispatcher), *arguments)
            allowance = self.meter()
            allowance.check()
            with self._lock:
                job = self._join(question, seat, wait)
                job = job or self._begin(question, _Job(urgent, allowance, seats={seat}), wait)
        return self._collect(question, job, seat, wait)

    def leave(self, prefix: str) -> None:
        """Abandon the questions of all seats that begin with `prefix`."""
        with self._lock:
            self._release(lambda seat: seat.startswith(prefix))

    def _join(self, question: Hashable, seat: str | None, wait: float) -> _Job | None:
        job = self._jobs.get(question)
        # A failure is kept only for those who were waiting for it.
        if job is None or (job.error and seat not in job.seats):
            return None
        job.seats.add(seat)
        job.wanted_until = max(job.wanted_until, time.monotonic() + wait + PATIENCE_SECONDS)
        return job

    def _begin(self, question: tuple[Any, ...], job: _Job, wait: float) -> _Job:
        # Plans and slower work wait in separate lines, so that frontiers can't shut out plans.
        line = [x for x in self._jobs.values() if x.urgent == job.urgent]
        if sum(not x.finished.is_set() for x in line) >= (self.settings.max_waiting or 1e9):
            raise Busy("The server is busy. Try again in a few seconds.")
        job.wanted_until = time.monotonic() + wait + PATIENCE_SECONDS
        job.session = Session(self.dispatcher, urgent=job.urgent, admit=self._admit)
        threading.Thread(target=partial(_work, job, *question), daemon=True).start()
        self._jobs[question] = job
        if self._sweeper is None:
            self._sweeper = threading.Thread(target=self._sweep, daemon=True)
            self._sweeper.start()
        return job

    def _collect(self, question: Hashable, job: _Job, seat: str | None, wait: float) -> Any:
        with self._lock:
            self._blocked += 1
            wait = wait if self._blocked <= MAX_BLOCKED else min(wait, BRIEF_WAIT)
        job.finished.wait(wait)
        with self._lock:
            self._blocked -= 1
            if not job.finished.is_set() or (job.abandoned and job.error):
                return Pending(job.session.done, job.session.total)
            job.seats.discard(seat)
            if not job.seats and self._jobs.get(question) is job:
                del self._jobs[question]
        if job.error:
            raise job.error
        return job.value

    def _admit(self, tasks: dict[str, Task]) -> dict[str, Work]:
        return {key: sized(task, self.settings.max_size) for key, task in tasks.items()}

    def _release(self, leaving: Callable[[str], bool], keep: _Job | None = None) -> None:
        for question, job in list(self._jobs.items()):
            if job is not keep:
                job.seats = {seat for seat in job.seats if seat is None or not leaving(seat)}
                if not job.seats:
                    self._drop(question)

    def _drop(self, question: Hashable) -> None:
        job = self._jobs.pop(question)
        job.abandoned = not job.finished.is_set()
        job.session.abandon()

    def _sweep(self) -> None:
        """Drop what nobody comes back for, also when no further question arrives."""
        while True:
            time.sleep(min(1, PATIENCE_SECONDS))
            with self._lock:
                now, jobs = time.monotonic(), self._jobs.items()
                answered = [question for question, job in jobs if job.value is not None]
                overdue = [question for question, job in jobs if now > job.wanted_until]
                for question in {*overdue, *answered[:-KEPT_ANSWERS]}:
                    self._drop(question)
                if not self._jobs:
                    self._sweeper = None
                    return


def _work(job: _Job, analysis: Callable[..., Any], *arguments: Any) -> None:
    try:
        job.value = analysis(job.session, *arguments)
    except Error as error:
        # The traceback would keep all that the analysis held alive.
        job.error = error.with_traceback(None)
    except Exception:
        log.exception("unexpected error in %r", analysis)
        job.error = SolverFailure("The server met an unexpected error.")
    try:
        job.allowance.spend(job.session.solved)
    finally:
        job.finished.set()


_ONE_DESK = threading.Lock()


def shared_desk() -> Desk:
    with _ONE_DESK:
        return _desk(os.getpid())


@cache
def _desk(pid: int) -> Desk:
    """One for each process, since threads don't survive a fork."""
    return Desk(read_settings(server=True))
