"""Putting the service together from its settings."""

import os
from functools import lru_cache

from mgsir.analysis.tasks import Progress
from mgsir.service.dispatch import Dispatcher
from mgsir.service.processes import SolverProcess
from mgsir.service.session import Session
from mgsir.service.settings import Settings, read_settings
from mgsir.service.store import FolderStore, NoStore


def build_dispatcher(settings: Settings) -> Dispatcher:
    store = FolderStore(settings.cache, settings.cache_bytes) if settings.cache else NoStore()
    return Dispatcher(store, [SolverProcess(settings) for _ in range(settings.solvers)])


def local_session(progress: Progress | None = None) -> Session:
    """A runner for the command line and for Python, with none of a server's limits."""
    dispatcher = _dispatcher(read_settings(server=False), os.getpid())
    return Session(dispatcher, in_process=True, progress=progress)


@lru_cache(maxsize=8)
def _dispatcher(settings: Settings, pid: int) -> Dispatcher:
    """The process is part of the key because threads don't survive a fork."""
    return build_dispatcher(settings)
