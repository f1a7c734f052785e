"""A solver process: it reads a task from each line of its input and writes the reply."""

import ctypes
import os
import signal
import sys

PR_SET_PDEATHSIG = 1


def main() -> None:
    # The parent decides when to stop: by closing the input, or by a kill.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if "--polite" in sys.argv and hasattr(os, "nice"):
        os.nice(10)
    # Anything that a C library prints must not end up among the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    from mgsir.service.messages import reply_to

    for line in sys.stdin.buffer:
        replies.write(reply_to(line) + b"\n")
        replies.flush()


if __name__ == "__main__":
    main()
