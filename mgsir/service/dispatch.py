"""The queue of tasks, and the threads that feed them to solvers."""

import heapq
import itertools
import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from mgsir.analysis.tasks import Task
from mgsir.errors import SolverFailure
from mgsir.service.messages import Reply, decode_reply, encode_task
from mgsir.service.store import Store

Listener = Callable[[str, Reply], None]

log = logging.getLogger("mgsir")


class Solver(Protocol):
    def solve(self, message: bytes) -> bytes: ...

    def warm_up(self) -> None: ...

    def tidy(self) -> None: ...


@dataclass
class _Ticket:
    task: Task
    listeners: list[Listener] = field(default_factory=list)
    started: bool = False


class Dispatcher:
    """Equal tasks are done once, urgent ones first, and those that nobody awaits not at all."""

    def __init__(self, store: Store, solvers: list[Solver]) -> None:
        self.store = store
        self._unstarted = list(solvers)
        self._tickets: dict[str, _Ticket] = {}
        self._queue: list[tuple[bool, int, str]] = []
        self._order = itertools.count()
        self._changed = threading.Condition()

    def start(self, *, warm: bool = False) -> None:
        with self._changed:
            while self._unstarted:
                arguments = self._unstarted.pop(), warm
                threading.Thread(target=self._serve, args=arguments, daemon=True).start()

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

    def submit(self, tasks: dict[str, Task], listener: Listener, *, urgent: bool) -> None:
        self.start()
        with self._changed:
            for key, task in tasks.items():
                self._tickets.setdefault(key, _Ticket(task)).listeners.append(listener)
                heapq.heappush(self._queue, (not urgent, next(self._order), key))
            self._changed.notify_all()

    def is_queued(self, key: str) -> bool:
        return key in self._tickets

    def withdraw(self, listener: Listener) -> None:
        with self._changed:
            for key, ticket in list(self._tickets.items()):
                if listener in ticket.listeners:
                    ticket.listeners.remove(listener)
                if not ticket.listeners and not ticket.started:
                    del self._tickets[key]

    def _take(self) -> tuple[str, _Ticket]:
        with self._changed:
            while True:
                self._changed.wait_for(lambda: self._queue)
                key = heapq.heappop(self._queue)[2]
                if (ticket := self._tickets.get(key)) and not ticket.started:
                    ticket.started = True
                    return key, ticket

    def _serve(self, solver: Solver, warm: bool) -> None:
        if warm:
            solver.warm_up()
        while True:
            key, ticket = self._take()
            try:
                reply = self.compute(key, ticket.task, lambda task: solver.solve(encode_task(task)))
            except Exception:
                log.exception("task %s could not be dispatched", key)
                reply = Reply(SolverFailure("The solver could not be started."))
            with self._changed:
                del self._tickets[key]
            for listener in ticket.listeners:
                listener(key, reply)
            solver.tidy()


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
