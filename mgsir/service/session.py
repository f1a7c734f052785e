"""The runner that an analysis gets: it answers from the cache and queues the rest."""

import queue
import threading
from collections.abc import Callable, Sequence

from mgsir.analysis.tasks import Answer, Progress, Task
from mgsir.errors import Busy, Error
from mgsir.service.dispatch import Dispatcher
from mgsir.service.messages import Reply, task_key, work_on

_IN_PROCESS = threading.Lock()


class Session:
    """`admit` sees the tasks that need solving, and may refuse them by raising an error.

    With `in_process`, a lone task is done in this process, which saves starting another.
    """

    def __init__(
        self,
        dispatcher: Dispatcher,
        *,
        urgent: bool = False,
        in_process: bool = False,
        progress: Progress | None = None,
        admit: Callable[[dict[str, Task]], None] | None = None,
    ) -> None:
        self.done = self.total = self._asked = 0
        self._dispatcher, self._urgent, self._in_process = dispatcher, urgent, in_process
        self._progress, self._admit = progress, admit
        self._replies: queue.SimpleQueue[tuple[str, Reply] | None] = queue.SimpleQueue()
        self._abandoned = False

    def expect(self, tasks: int) -> None:
        self.total = max(self.total, self._asked + tasks)

    def run(self, tasks: Sequence[Task]) -> list[Answer | Error]:
        keys = [task_key(task) for task in tasks]
        missing, replies = dict(zip(keys, tasks, strict=True)), {}
        self.expect(len(missing))
        self._asked += len(missing)
        for key, task in list(missing.items()):
            if reply := self._dispatcher.cached(key, task):
                replies[key] = self._counted(reply)
                del missing[key]
        if missing and self._admit:
            self._admit(missing)
        if len(missing) == 1 and self._in_process:
            ((key, task),) = missing.items()
            with _IN_PROCESS:
                replies[key] = self._counted(self._dispatcher.compute(key, task, work_on))
        elif missing:
            replies |= self._await(missing)
        return [replies[key].answer for key in keys]

    def abandon(self) -> None:
        """From another thread: drop the tasks that haven't started, and end the analysis."""
        self._abandoned = True
        self._dispatcher.withdraw(self._receive)
        self._replies.put(None)

    def _await(self, tasks: dict[str, Task]) -> dict[str, Reply]:
        replies: dict[str, Reply] = {}
        if not self._abandoned:
            self._dispatcher.submit(tasks, self._receive, urgent=self._urgent)
        try:
            while len(replies) < len(tasks):
                if self._abandoned or (item := self._replies.get()) is None:
                    raise Busy("The work was dropped, as nobody was waiting for it. Ask again.")
                replies[item[0]] = self._counted(item[1])
        finally:
            self._dispatcher.withdraw(self._receive)
        return replies

    def _receive(self, key: str, reply: Reply) -> None:
        self._replies.put((key, reply))

    def _counted(self, reply: Reply) -> Reply:
        self.done += 1
        if self._progress:
            self._progress(self.done, self.total)
        return reply
