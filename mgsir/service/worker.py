"""A solver process: it reads messages from its input and writes a reply to each."""

import ctypes
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from importlib.util import find_spec, module_from_spec
from pathlib import Path

PR_SET_PDEATHSIG = 1


def main() -> None:
    # The parent decides when to stop: by closing the input, or by a kill.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGHUP)
    if "--polite" in sys.argv and hasattr(os, "nice"):
        os.nice(5)
    # Anything that a C library prints must not end up among the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    # The package's own start-up loads the whole library, which doubles a solver's size.
    package = find_spec("mgsir")
    assert package
    sys.modules["mgsir"] = module_from_spec(package)
    import mgsir.analysis.work  # noqa: F401  (loaded before the first task arrives)
    from mgsir.service import imports, messages
    from mgsir.solvers import transcription, watchdog

    if memory := int(sys.argv[2]):
        # With more, the process would soon be replaced, which costs far more than a rebuild.
        transcription.programs.capacity = memory // 4
    if "--ipopt-only" not in sys.argv:
        watchdog.enable()

    while message := messages.read_frame(sys.stdin.buffer):
        if imports.is_import(message):
            reply = imports.reply_to(message)
        else:
            task = messages.decode_task(message)
            with (
                _leaving_nothing(sys.argv[1]) if task.scenario.solver == "gekko" else nullcontext()
            ):
                reply = messages.work_on(task)
        del message
        with suppress(BrokenPipeError):
            messages.write_frame(replies, reply)


@contextmanager
def _leaving_nothing(scratch: str) -> Iterator[None]:
    """GEKKO starts a program and fills a folder, and neither may outlive this process.

    Other tasks keep the signals' default action, as a handler can't interrupt a solver in C.
    """

    def end(*_: object) -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        os.killpg(os.getpid(), signal.SIGKILL)

    signals = (signal.SIGHUP, signal.SIGTERM) if os.name == "posix" else ()
    for number in signals:
        signal.signal(number, end)
    with suppress(OSError):
        Path(scratch).mkdir(mode=0o700)
    tempfile.tempdir = scratch
    try:
        yield
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for number in signals:
            signal.signal(number, signal.SIG_DFL)


if __name__ == "__main__":
    main()
