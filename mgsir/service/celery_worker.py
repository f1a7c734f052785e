"""A Celery worker: `celery --app mgsir.service.celery_worker worker`.

Each process of its pool drives one solver process, with the same limits as on the web server.
"""

import secrets
import threading
import time
from functools import cache

from celery import signals

from mgsir.errors import InvalidInput
from mgsir.service.broker import ROSTER, TASK, celery_app, claim_name, wanted_name
from mgsir.service.processes import SolverProcess
from mgsir.service.redis_link import BEAT_SECONDS, LEASE_SECONDS, shared_link
from mgsir.service.settings import read_settings

INBOX_SECONDS = 60
WARM_UP_SECONDS = 60

settings = read_settings(server=True)
if not settings.redis_url:
    raise SystemExit(str(InvalidInput.at("REDIS_URL", "a worker needs it to be set.")))
app = celery_app(settings)
app.conf.worker_proc_alive_timeout = WARM_UP_SECONDS


@app.task(name=TASK)
def solve(ticket: str, message: str, inbox: str) -> None:
    """A message may arrive twice, or after its sender has gone; then it is dropped."""
    link = shared_link(settings)
    with link.lease(claim_name(ticket)) as held, link.attempt():
        if held and link.client.exists(wanted_name(ticket)):
            reply = ticket.encode() + b" " + _solver().solve(message.encode())
            delivery = link.client.pipeline().rpush(inbox, reply).expire(inbox, INBOX_SECONDS)
            delivery.delete(wanted_name(ticket)).execute()
    _solver().tidy()


@cache
def _solver() -> SolverProcess:
    return SolverProcess(settings)


@signals.worker_process_init.connect
def _report_for_duty(**_: object) -> None:
    _solver().warm_up()
    threading.Thread(target=_stay_on_roster, daemon=True).start()


@signals.worker_process_shutdown.connect
def _stop_solver(**_: object) -> None:
    _solver().stop()


def _stay_on_roster() -> None:
    link, name = shared_link(settings), secrets.token_hex(8)
    while True:
        with link.attempt():
            now = link.client.time()[0]
            beat = link.client.pipeline().zadd(ROSTER, {name: now + LEASE_SECONDS})
            beat.zremrangebyscore(ROSTER, 0, now).execute()
        time.sleep(2 * BEAT_SECONDS)
