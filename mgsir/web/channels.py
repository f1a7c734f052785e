"""How the browser asks the server: it posts to a channel, of which each view or action has one.

The response holds a reply, which tells how the request went, and new values for the channel's
outputs. assets/scripts/core/channel.js is the other end. Dash's own callbacks would add about 50 ms
in the browser to each request, and report nothing when one is lost.
"""

import itertools
import re
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import flask
import orjson
from dash import Dash, html

from mgsir.api.bodies import page_body
from mgsir.errors import Busy, InvalidInput
from mgsir.service.jobs import Pending, job_manager
from mgsir.web.widgets import attributes

# A request returns after this long. The browser then shows the progress and asks again.
WAIT_SECONDS = 0.7
# In a crowd slow work is polled less often, or the polling would take the solvers' time.
PAUSE_SECONDS_FOR_EACH_JOB = 0.06
LONGEST_PAUSE_SECONDS = 4
MOST_ABANDONED = 40
_NAME = re.compile(r"[\w-]{1,40}", re.ASCII)

Reply = dict[str, Any]
Outputs = Sequence[tuple[str, str]]
# The outputs' values, or None to leave them as they are, and the reply.
Response = tuple[Sequence[Any] | None, Reply]


class Channel(NamedTuple):
    """`respond(request, session)` answers each request."""

    name: str
    outputs: Outputs
    respond: Callable[[dict[str, Any], str], Response]


class Unfinished(Exception):
    """The work goes on. Whoever catches this may set `drawn` to what can be shown meanwhile."""

    def __init__(self, pending: Pending) -> None:
        self.pending = pending
        self.drawn: Sequence[Any] | None = None


class Ask:
    """`ask(analysis_function, scenario, *arguments)` gives the function's value.

    If that takes long it raises Unfinished, and the caller is run again a moment later.
    """

    def __init__(self, session: str, urgent: bool = False, wait: float = WAIT_SECONDS) -> None:
        self._sessions = (f"{session}:{number}:" for number in itertools.count())
        self._urgent = urgent
        self._deadline = time.monotonic() + wait

    def __call__(self, function: Any, *arguments: Hashable) -> Any:
        wait = max(self._deadline - time.monotonic(), 0.05)
        answer = job_manager().request(
            function, *arguments, wait=wait, session=next(self._sessions), urgent=self._urgent
        )
        if isinstance(answer, Pending):
            raise Unfinished(answer)
        return answer


def status_line(name: str, className: str = "", **marks: Any) -> html.Div:
    """Shows a channel's progress and errors."""
    status = html.Div(className="status", role="status")
    return html.Div(
        status,
        id=f"{name}-channel",
        className=f"channel {className}",
        disable_n_clicks=True,
        **attributes(**marks),
    )


def install(app: Dash, channels: Iterable[Channel]) -> None:
    by_name = {channel.name: channel for channel in channels}

    def answer(name: str) -> flask.Response:
        channel, request = by_name.get(name) or flask.abort(404), page_body()
        values, reply = channel.respond(request, f"{_page(request)}:{name}")
        outputs = [] if values is None else list(zip(channel.outputs, values, strict=True))
        body = orjson.dumps({"reply": reply, "outputs": outputs}, lambda x: x.to_plotly_json())
        return flask.Response(body, mimetype="application/json")

    prefix = app.config.routes_pathname_prefix
    app.server.post(f"{prefix}_ask/<name>")(answer)
    app.server.post(f"{prefix}_leave/<session>")(leave)


def not_yet(reason: Unfinished | Busy, urgent: bool = False) -> Response:
    """Tells the browser to ask again."""
    if isinstance(reason, Busy):
        return None, {"status": "busy"}
    others = 0 if urgent else max(job_manager().open_jobs - 1, 0)
    pause = min(others * PAUSE_SECONDS_FOR_EACH_JOB, LONGEST_PAUSE_SECONDS)
    done, total = reason.pending.done, reason.pending.total
    return reason.drawn, {"status": "pending", "done": done, "total": total, "pause": pause}


def leave(session: str) -> tuple[str, int]:
    """Abandon the work of a page that is being closed, or of one of its channels."""
    job_manager().leave(f"{session}:")
    return "", 204


def _page(request: Any) -> str:
    """The page's id, after abandoning the work that it no longer waits for."""
    match request:
        case {"page": str(page), "leave": list(left)} if _NAME.fullmatch(page):
            for name in left[:MOST_ABANDONED]:
                if isinstance(name, str) and _NAME.fullmatch(name):
                    leave(f"{page}:{name}")
            return page
    raise InvalidInput.at("body", "it is not a request of the page.")
