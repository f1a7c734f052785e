"""FATROP runs only in a process that may be killed.

Its inertia correction has no bound, so a rare iterate makes it loop for ever inside C, where
nothing can interrupt it. A solver process therefore arms a timer that ends the process, and
the service repeats the task with IPOPT alone. Any other process always uses IPOPT.
"""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

# The exit status of a process that the timer ended. Windows has no such timer.
EXIT_STATUS = -signal.SIGVTALRM if hasattr(signal, "SIGVTALRM") else None

enabled = False


def enable() -> None:
    global enabled
    if EXIT_STATUS:
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
        enabled = True


@contextmanager
def at_most(seconds: float) -> Iterator[None]:
    """Counted in processor time, so that a busy machine sets nothing off."""
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
