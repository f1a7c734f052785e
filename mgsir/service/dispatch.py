"""The queue of tasks, and the threads that feed them to solvers."""

import itertools
import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from mgsir.analysis.tasks import Task
from mgsir.errors import SolverFailure
from mgsir.service.messages import Reply, decode_reply, encode_task
from mgsir.service.store import Store

Listener = Callable[[str, Reply], None]

log = logging.getLogger("mgsir")


class Needs(NamedTuple):
    """Which solvers can do a piece of work."""

    large: bool = False  # one with room in memory
    local: bool = False  # one on this machine


class Work(NamedTuple):
    """A task, or an encoded errand, which is neither shared nor cached."""

    content: Task | bytes
    needs: Needs = Needs()


class PassedOn(Exception):
    """A solver gives its work back to the queue, perhaps with greater needs."""

    def __init__(self, *, large: bool = False, local: bool = False) -> None:
        self.needs = Needs(large, local)


class Solver(Protocol):
    def takes(self, needs: Needs) -> bool: ...

    def solve(self, message: bytes) -> bytes: ...

    def warm_up(self) -> None: ...

    def tidy(self) -> None: ...


@dataclass(eq=False)
class _Ticket:
    content: Task | bytes
    needs: Needs
    urgent: bool
    number: int
    listeners: list[Listener] = field(default_factory=list)
    started: bool = False


class Dispatcher:
    """Equal tasks are done once, urgent ones first, and those that nobody awaits not at all."""

    def __init__(self, store: Store, solvers: Iterable[Solver]) -> None:
        self.store = store
        self._unstarted = list(solvers)
        self._tickets: dict[str, _Ticket] = {}
        self._lines: dict[tuple[bool, Needs], dict[str, _Ticket]] = defaultdict(dict)
        self._idle: list[Solver] = []
        self._numbers = itertools.count()
        self._changed = threading.Condition()

    @property
    def waiting(self) -> int:
        with self._changed:
            return sum(map(len, self._lines.values()))

    def start(self, more: Iterable[Solver] = (), *, warm: bool = False) -> None:
        """Start any solver that isn't running, and have the others look at the queue again."""
        with self._changed:
            for solver in (*self._unstarted, *more):
                threading.Thread(target=self._serve, args=(solver, warm), daemon=True).start()
            self._unstarted.clear()
            self._changed.notify_all()

    def cached(self, key: str, task: Task) -> Reply | None:
        began = time.perf_counter()
        entry = self.store.get(key)
        return _logged(key, task, decode_reply(entry), began, "hit") if entry else None

    def compute(self, key: str, task: Task, solve: Callable[[Task], bytes]) -> Reply:
        with self.store.lock(key):
            # Another process may have solved it while this one waited for the lock.
            if reply := self.cached(key, task):
                return reply
            began = time.perf_counter()
            message = solve(task)
            reply = decode_reply(message)
            if reply.lasts:
                self.store.put(key, message)
            return _logged(key, task, reply, began, "miss")

    def submit(self, work: dict[str, Work], listener: Listener, *, urgent: bool) -> None:
        with self._changed:
            for key, (content, needs) in work.items():
                ticket = self._tickets.get(key)
                if ticket is None:
                    ticket = _Ticket(content, needs, urgent, next(self._numbers))
                    self._tickets[key] = self._line(ticket)[key] = ticket
                elif urgent and not ticket.urgent and not ticket.started:
                    del self._line(ticket)[key]
                    ticket.urgent = True
                    self._line(ticket)[key] = ticket
                ticket.listeners.append(listener)
            self.start()

    def withdraw(self, keys: Iterable[str], listener: Listener) -> None:
        with self._changed:
            for key in keys:
                if (ticket := self._tickets.get(key)) and listener in ticket.listeners:
                    ticket.listeners.remove(listener)
                    if not ticket.listeners and not ticket.started:
                        del self._tickets[key], self._line(ticket)[key]
                        self._changed.notify_all()

    def _line(self, ticket: _Ticket) -> dict[str, _Ticket]:
        return self._lines[ticket.urgent, ticket.needs]

    def _next_for(self, solver: Solver) -> tuple[str, _Ticket] | None:
        lines = (line for (_, needs), line in self._lines.items() if line and solver.takes(needs))
        firsts = (next(iter(line.items())) for line in lines)
        return min(firsts, key=lambda x: (not x[1].urgent, x[1].number), default=None)

    def _take(self, solver: Solver) -> tuple[str, _Ticket]:
        """The solver that worked last has first pick: it is warm, and others needn't start."""
        with self._changed:
            if solver not in self._idle:
                self._idle.insert(0, solver)
            while not (found := self._next_for(solver)) or any(
                map(self._next_for, self._idle[self._idle.index(solver) + 1 :])
            ):
                self._changed.wait()
            key, ticket = found
            del self._line(ticket)[key]
            ticket.started = True
            self._idle.remove(solver)
            if any(self._lines.values()):
                self._changed.notify_all()
            return found

    def _serve(self, solver: Solver, warm: bool) -> None:
        if warm and solver.takes(Needs()):
            _safely(solver.warm_up)
        while True:
            self._do(solver, *self._take(solver))
            _safely(solver.tidy)
            _safely(self.store.tidy)

    def _do(self, solver: Solver, key: str, ticket: _Ticket) -> None:
        try:
            if isinstance(ticket.content, bytes):
                reply = decode_reply(solver.solve(ticket.content))
            else:
                reply = self.compute(key, ticket.content, lambda x: solver.solve(encode_task(x)))
        except PassedOn as passed:
            self._put_back(key, ticket, passed.needs)
            return
        except Exception:
            log.exception("task %s could not be dispatched", key)
            reply = Reply(SolverFailure("The solver could not be started."))
        with self._changed:
            del self._tickets[key]
            self._idle.append(solver)
        for listener in ticket.listeners:
            listener(key, reply)

    def _put_back(self, key: str, ticket: _Ticket, needs: Needs) -> None:
        with self._changed:
            ticket.needs, ticket.started = Needs(*map(max, ticket.needs, needs)), False
            if ticket.listeners:
                self._line(ticket)[key] = ticket
                self._changed.notify_all()
            else:
                del self._tickets[key]


def _safely(chore: Callable[[], None]) -> None:
    """A solver's thread must outlive any fault, or its share of the queue would wait for ever."""
    try:
        chore()
    except PassedOn:
        pass
    except Exception:
        log.exception("%s failed", chore.__name__)


def _logged(key: str, task: Task, reply: Reply, began: float, cache: str) -> Reply:
    log.info(
        "%s key=%s ms=%.1f iterations=%d cache=%s outcome=%s",
        task.kind,
        key,
        1000 * (time.perf_counter() - began),
        reply.iterations if cache == "miss" else 0,
        cache,
        getattr(reply.answer, "code", "ok"),
    )
    return reply
