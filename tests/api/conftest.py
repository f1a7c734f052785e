import pytest
from dash import Dash, html

from mgsir import api
from mgsir.service import jobs
from mgsir.service.messages import decode_task, reply_to
from mgsir.web import channels
from tests.service.rigs import EchoSolver, isolated, manager_with  # noqa: F401


class HeldSolver(EchoSolver):
    """Really solves, in this process, once `gate` is open."""

    def solve(self, message, progress):
        reply = super().solve(message, progress)
        return reply if b'"error"' in reply else reply_to(decode_task(message))


def length(request, session):
    return None, {"length": len(request["value"])}


@pytest.fixture
def solver():
    solver = HeldSolver()
    yield solver
    solver.gate.set()


@pytest.fixture
def start(monkeypatch, solver):
    """`start(**settings)` gives the client of a new server, whose page has one channel."""

    def new_server(**settings):
        manager = manager_with(solver, **settings)
        monkeypatch.setattr(jobs, "_manager", lambda pid: manager)
        app = Dash(__name__)
        app.layout = html.Div()
        channels.install(app, [channels.Channel("length", [], length)])
        api.install(app)
        return app.server.test_client()

    return new_server


@pytest.fixture
def client(start):
    return start()
