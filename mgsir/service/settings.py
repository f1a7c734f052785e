"""Settings from the environment. docs/hosting.md describes each."""

import os
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

from mgsir.errors import InvalidInput
from mgsir.scenarios.kinds import Number

MEGABYTE = 2**20


@dataclass(frozen=True)
class Settings:
    cache: Path | None
    cache_bytes: int
    solvers: int
    # These four protect a server. The command line and Python have no such limits.
    max_size: int | None = None
    time_limit: float | None = None
    max_waiting: int | None = None
    solver_bytes: int | None = None


def read_settings(*, server: bool) -> Settings:
    folder = os.environ.get("MGSIR_CACHE") or str(user_cache_path("mgsir"))
    cache = None if folder.lower() == "off" else Path(folder).expanduser().absolute()
    cache_bytes = whole_number("MGSIR_CACHE_MB", 200) * MEGABYTE
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # A dyno reports its host's cores but has memory for only two solvers.
    solvers = whole_number("MGSIR_SOLVERS", min(cores or 1, 2 if server else 8))
    if not server:
        return Settings(cache, cache_bytes, solvers)
    return Settings(
        cache,
        cache_bytes,
        solvers,
        max_size=whole_number("MGSIR_MAX_SIZE", 500_000),
        time_limit=whole_number("MGSIR_TIME_LIMIT", 60),
        max_waiting=whole_number("MGSIR_MAX_WAITING", 32),
        solver_bytes=whole_number("MGSIR_SOLVER_MB", 160) * MEGABYTE,
    )


def whole_number(name: str, default: int, least: int = 1) -> int:
    try:
        return int(Number(least, 1e12, whole=True).check(os.environ.get(name) or default))
    except ValueError as error:
        raise InvalidInput.at(name, str(error)) from None
