"""Solving in a separate process, which can be stopped and replaced.

The solvers aren't thread-safe and can't be interrupted. A plain subprocess, unlike
multiprocessing, never imports the user's script again, so that needs no `__main__` guard.
"""

import logging
import os
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from pathlib import Path

from mgsir.analysis.tasks import Task
from mgsir.errors import SolverFailure, Timeout
from mgsir.scenarios.kinds import POLICY_TYPES
from mgsir.scenarios.parameters import Scenario
from mgsir.service.messages import encode_error, encode_task
from mgsir.service.settings import Settings

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")

log = logging.getLogger("mgsir")


class SolverProcess:
    """Use it from one long-lived thread: on Linux the process ends with the thread that started it."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._process: subprocess.Popen[bytes] | None = None

    def solve(self, message: bytes) -> bytes:
        """The reply to an encoded task. If the process dies, a new one tries once more."""
        for _ in range(2):
            try:
                if reply := self._exchange(message):
                    return reply
            except Timeout as error:
                return encode_error(error)
            log.warning("a solver process died and is replaced")
        return encode_error(SolverFailure("The solver process died twice on this scenario."))

    def warm_up(self) -> None:
        """Build the solvers that a first visit needs."""
        for policy in reversed(POLICY_TYPES):
            self.solve(encode_task(Task("summary", Scenario(policy=policy))))

    def tidy(self) -> None:
        """Between tasks: replace a process that has grown too large, as freed memory isn't returned."""
        limit = self._settings.solver_bytes
        if self._process and limit and _private_bytes(self._process.pid) > limit:
            self.stop()

    def stop(self) -> None:
        if self._process:
            self._finalizer()
            self._process = None

    def _exchange(self, message: bytes) -> bytes | None:
        process = self._process or self._start()
        assert process.stdin and process.stdout
        limit, timed_out = self._settings.time_limit, threading.Event()

        def time_out() -> None:
            timed_out.set()
            process.kill()

        timer = threading.Timer(limit or 0, time_out)
        timer.daemon = True
        if limit:
            timer.start()
        reply = b""
        with suppress(OSError, ValueError):
            process.stdin.write(message + b"\n")
            process.stdin.flush()
            reply = process.stdout.readline()
        timer.cancel()
        if reply.endswith(b"\n") and not timed_out.is_set():
            return reply[:-1]
        self.stop()
        if timed_out.is_set():
            raise Timeout(
                f"The solve was stopped at this server's limit of {limit:g} seconds. "
                "The command line has no limit: mgsir solve LINK."
            )
        return None

    def _start(self) -> subprocess.Popen[bytes]:
        # The package may be importable only through this process's own path.
        path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        # On a server, answers from the cache go ahead of solving.
        polite = ["--polite"] if self._settings.time_limit else []
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mgsir.service.worker", *polite],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(path)},
        )
        self._finalizer = weakref.finalize(self, _end, self._process, os.getpid())
        return self._process


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()


def _private_bytes(pid: int) -> int:
    """Resident memory that isn't shared libraries; 0 where the system doesn't tell."""
    try:
        _, resident, shared, *_ = map(int, Path(f"/proc/{pid}/statm").read_text().split())
    except (OSError, ValueError):
        return 0
    return (resident - shared) * os.sysconf("SC_PAGE_SIZE")
