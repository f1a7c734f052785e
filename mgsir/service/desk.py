"""The server's way to the solvers: questions run in the background and can be polled or left."""

import logging
import os
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from mgsir.analysis.tasks import Task
from mgsir.errors import Busy, Error, SolverFailure, TooLarge
from mgsir.service.assembly import build_dispatcher
from mgsir.service.session import Session
from mgsir.service.settings import Settings, read_settings
from mgsir.solvers.problem import problem_size

T = TypeVar("T")
# Work that nobody has asked about for this long is abandoned, and an uncollected answer dropped.
PATIENCE_SECONDS = 60

log = logging.getLogger("mgsir")


class Pending(NamedTuple):
    """Not finished yet: ask again."""

    done: int
    total: int


@dataclass(eq=False)
class _Job:
    urgent: bool
    session: Session = field(init=False)
    finished: threading.Event = field(default_factory=threading.Event)
    seats: set[str | None] = field(default_factory=set)
    wanted_until: float = 0
    queued: bool = False
    value: Any = None
    error: Error | None = None


class Desk:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.dispatcher = build_dispatcher(settings)
        # Called in the asking thread, to know the client. What it returns is called with the
        # number of new tasks before they are queued, and may raise RateLimited.
        self.meter: Callable[[], Callable[[int], None]] = lambda: lambda tasks: None
        self._jobs: dict[Hashable, _Job] = {}
        self._lock = threading.Lock()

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
            job = self._jobs.get(question) or self._begin(question, urgent)
            job.seats.add(seat)
            job.wanted_until = max(job.wanted_until, time.monotonic() + wait + PATIENCE_SECONDS)
            self._release(lambda other: seat is not None and other == seat, keep=job)
        job.finished.wait(wait)
        with self._lock:
            left = seat not in job.seats and job.error
            if left or not job.finished.is_set():
                return Pending(job.session.done, job.session.total)
            if self._jobs.get(question) is job:
                del self._jobs[question]
        if job.error:
            raise job.error
        return job.value

    def leave(self, prefix: str) -> None:
        """Abandon the questions of all seats that begin with `prefix`."""
        with self._lock:
            self._release(lambda seat: seat.startswith(prefix))

    def _begin(self, question: tuple[Any, ...], urgent: bool) -> _Job:
        job = self._jobs[question] = _Job(urgent)
        admit = partial(self._admit, job, self.meter())
        job.session = Session(self.dispatcher, urgent=urgent, admit=admit)
        threading.Thread(target=self._work, args=(job, *question), daemon=True).start()
        return job

    def _work(self, job: _Job, analysis: Callable[..., Any], *arguments: Any) -> None:
        try:
            job.value = analysis(job.session, *arguments)
        except Error as error:
            job.error = error
        except Exception:
            log.exception("unexpected error in %s", analysis.__name__)
            job.error = SolverFailure("The server met an unexpected error.")
        job.queued = False
        job.finished.set()

    def _admit(self, job: _Job, charge: Callable[[int], None], tasks: dict[str, Task]) -> None:
        size, limit = max(problem_size(x.scenario) for x in tasks.values()), self.settings.max_size
        if limit and size > limit:
            raise TooLarge.at(
                "scenario",
                f"its size, {size:,}, is past this server's limit of {limit:,}. Use fewer groups "
                "or days, or the command line, which has no limit: mgsir solve LINK.",
            )
        # Joining a solve that is under way is free, and begun work isn't turned away halfway.
        new = sum(not self.dispatcher.is_queued(key) for key in tasks)
        if job.queued or not new:
            return
        with self._lock:
            # Plans and slower work wait in separate lines, so that frontiers can't shut out plans.
            waiting = sum(x.queued and x.urgent == job.urgent for x in self._jobs.values())
            if self.settings.max_waiting and waiting >= self.settings.max_waiting:
                raise Busy("The server is busy. Try again in a few seconds.")
            job.queued = True
        charge(max(new, job.session.total - job.session.done))

    def _release(self, leaving: Callable[[str], bool], keep: _Job | None = None) -> None:
        now = time.monotonic()
        for question, job in list(self._jobs.items()):
            if job is keep:
                continue
            job.seats = {seat for seat in job.seats if seat is None or not leaving(seat)}
            if not job.seats or now > job.wanted_until:
                del self._jobs[question]
                job.session.abandon()


def shared_desk() -> Desk:
    return _desk(os.getpid())


@cache
def _desk(pid: int) -> Desk:
    """One for each process, since threads don't survive a fork."""
    return Desk(read_settings(server=True))
