"""gunicorn's configuration, for the Procfile, the Dockerfile and `mgsir serve`."""

import ctypes
import os
import sys
from contextlib import suppress

from gunicorn.http import message

from mgsir.scenarios.links import MAX_LINK_LENGTH
from mgsir.service.settings import whole_number

bind = f"0.0.0.0:{whole_number('PORT', 8050, most=65535)}"
# One, whatever WEB_CONCURRENCY says: it only waits for solver processes, and a second would
# start its own.
workers = 1
worker_class = "gthread"
threads = 64
# Longer than the idle time of Heroku's router, which must be the one to close a connection.
keepalive = 95
# Heroku kills 30 s after SIGTERM, and no request waits longer than 20 s.
graceful_timeout = 25
control_socket_disable = True

# The settings offer only 8,190 characters or no limit at all, so the ceiling is raised. A link
# that is a little too long gets the application's own refusal.
limit_request_line = limit_request_field_size = MAX_LINK_LENGTH + 2000
message.MAX_REQUEST_LINE = limit_request_line
limit_request_fields = 60

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def on_starting(server: object) -> None:
    # glibc otherwise gives threads their own heaps, and keeps what a large upload has used.
    if sys.platform == "linux":
        with suppress(AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_ARENA_MAX, 2)
            mallopt(_M_MMAP_THRESHOLD, 2**20)
            mallopt(_M_TRIM_THRESHOLD, 2**22)
    # A quick request then waits less behind a thread that is drawing figures.
    sys.setswitchinterval(0.001)


# The worker's heartbeat is a file, which a full or read-only disk must not stop.
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
