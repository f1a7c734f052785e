"""The Procfile's processes on loopback, and a client that calls them as the page does."""

import gzip
import http.client
import json
import os
import secrets
import shlex
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

ROOT = Path(__file__).resolve().parent.parent
HOST = "127.0.0.1"


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def process(kind: str, folder: Path, *arguments: str, **settings: str) -> Iterator[psutil.Popen]:
    """A line of the Procfile with default settings but for these. Its log is in `folder`."""
    lines = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("MGSIR_", "REDIS_"))}
    with (folder / f"{kind}.log").open("ab") as log:
        running = psutil.Popen(
            [sys.executable, "-m", *shlex.split(lines[kind]), *arguments],
            cwd=ROOT,
            env=inherited | {"MGSIR_CACHE": str(folder), "WEB_CONCURRENCY": "2"} | settings,
            stdout=log,
            stderr=log,
        )
    try:
        yield running
    finally:
        with suppress(psutil.NoSuchProcess):
            running.terminate()
            try:
                running.wait(30)
            except (psutil.TimeoutExpired, subprocess.TimeoutExpired):
                running.kill()


@contextmanager
def server(folder: Path, **settings: str) -> Iterator[tuple[psutil.Popen, int]]:
    """The web process, once it answers, and its port."""
    port = free_port()
    with process("web", folder, "--bind", f"{HOST}:{port}", **settings) as running:
        while running.poll() is None:
            with suppress(OSError):
                Client(port).send("/healthz")
                break
            time.sleep(0.1)
        else:
            raise RuntimeError((folder / "web.log").read_text())
        yield running, port


def megabytes(parent: psutil.Process) -> list[float]:
    """The proportional set size (PSS) of a process and of each of its descendants."""
    sizes = []
    for member in [parent, *parent.children(recursive=True)]:
        with suppress(psutil.Error):
            sizes.append(member.memory_full_info().pss / 2**20)
    return sizes


class Response(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    content: bytes
    seconds: float

    @property
    def text(self) -> str:
        packed = self.headers["Content-Encoding"] == "gzip"
        return (gzip.decompress(self.content) if packed else self.content).decode()

    def json(self) -> Any:
        return json.loads(self.text)


class Client:
    """One kept-alive connection."""

    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection(HOST, port, timeout=60)

    def send(self, path: str, body: Any = None, **headers: str) -> Response:
        """A GET, or with a body a POST of it as JSON."""
        headers |= {"Accept-Encoding": "gzip", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        began = time.perf_counter()
        self._connection.request("POST" if data else "GET", path, data, headers)
        reply = self._connection.getresponse()
        return Response(reply.status, reply.headers, reply.read(), time.perf_counter() - began)

    def answer(self, path: str, body: Any = None) -> Response:
        """The response after any polling."""
        response = self.send(path, body)
        while response.status == 202:
            response = self.send(response.headers["Location"])
        return response


class Page(Client):
    """Calls the views of mgsir/web/views.py. Connections with one name belong to one page."""

    def __init__(self, port: int, name: str = "") -> None:
        super().__init__(port)
        self.name = name or secrets.token_hex(6)
        self.pause = 0.0  # how long the last reply told the page to wait

    def view(self, name: str, query: str, leave: tuple[str, ...] = (), **values: Any) -> str:
        """The status of a view's or an action's reply, or the HTTP status if it has none."""
        request = {"page": self.name, "link": {"query": query}, "leave": leave}
        response = self.send(f"/_ask/{name}", request | values)
        if response.status != 200:
            return str(response.status)
        reply = response.json()["reply"]
        self.pause = reply.get("pause", 0)
        return "infeasible" if reply.get("remedy") else reply["status"]
