"""The result cache. Whatever goes wrong with it costs only a recomputation."""

import logging
import os
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, Any, Protocol

from filelock import FileLock
from flask_caching.backends import FileSystemCache

BLOCK_BYTES = 4096
# After waiting this long for another process's answer, a solver works it out for itself.
LOCK_PATIENCE_SECONDS = 120

log = logging.getLogger("mgsir")


class Store(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, reply: bytes) -> None: ...

    def lock(self, key: str) -> AbstractContextManager[Any]:
        """Held while a key is solved, so that other processes wait for the answer."""

    def tidy(self) -> None:
        """Chores that no answer should wait for."""


class NoStore:
    def get(self, key: str) -> bytes | None:
        return None

    def put(self, key: str, reply: bytes) -> None:
        pass

    def lock(self, key: str) -> AbstractContextManager[Any]:
        return nullcontext()

    def tidy(self) -> None:
        pass


class CheckedJson:
    """Flask-Caching's serializer, in place of pickle: a JSON reply with its checksum."""

    _OPENING = b'{"crc32":"%08x","reply":'

    def dumps(self, reply: bytes) -> bytes:
        return self._OPENING % zlib.crc32(reply) + reply + b"}"

    def loads(self, entry: bytes | None) -> bytes | None:
        reply = (entry or b"")[len(self._OPENING % 0) : -1]
        return reply if entry == self.dumps(reply) else None

    def dump(self, reply: bytes, file: IO[bytes]) -> None:
        file.write(self.dumps(reply))

    def load(self, file: IO[bytes]) -> bytes | None:
        return self.loads(file.read())


class _Files(FileSystemCache):
    serializer: Any = CheckedJson()

    def _run_safely(self, fn: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        # The library retries a denied file for ten seconds; solving again is quicker.
        return fn(*args, **kwargs)


class FolderStore:
    """Shared by all processes and kept across restarts. The oldest entries go first."""

    def __init__(self, folder: Path, max_bytes: int) -> None:
        # Subfolders, so that pruning can never touch a user's own files.
        self._results, self._locks = folder / "mgsir-results", folder / "mgsir-locks"
        # One byte for each block that any process has written since the last pruning.
        self._tally = folder / "mgsir-written"
        self._max_bytes = max_bytes
        self._files: _Files | None = None
        self._prune_soon = False

    def get(self, key: str) -> bytes | None:
        with suppress(OSError):
            return self._open().get(key)
        return None

    def put(self, key: str, reply: bytes) -> None:
        try:
            self._results.mkdir(parents=True, exist_ok=True)
            # The tally goes first: nothing is stored that isn't counted.
            with self._tally.open("ab") as tally:
                tally.write(b"." * _blocks(len(reply)))
                self._prune_soon |= tally.tell() * BLOCK_BYTES > self._max_bytes / 20
            # A full disk leaves half a file behind.
            self._prune_soon |= not self._open().set(key, reply)
        except OSError as error:
            log.warning("the cache can't be written: %s", error)

    @contextmanager
    def lock(self, key: str) -> Iterator[None]:
        # The system frees a lock whose holder dies.
        lock = FileLock(self._locks / key)
        with suppress(OSError):
            self._locks.mkdir(parents=True, exist_ok=True)
            lock.acquire(LOCK_PATIENCE_SECONDS, poll_interval=0.01)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.release()
                # Whoever locks the key next finds the answer, so the file isn't needed.
                (self._locks / key).unlink()

    def tidy(self) -> None:
        if self._prune_soon:
            self._prune_soon = False
            with suppress(OSError):
                self._prune()

    def _open(self) -> _Files:
        # Its own threshold counts files rather than bytes, so it is off.
        self._files = self._files or _Files(str(self._results), threshold=0, default_timeout=0)
        return self._files

    def _prune(self) -> None:
        self._tally.unlink(missing_ok=True)
        room, stale = 0.9 * self._max_bytes, time.time() - LOCK_PATIENCE_SECONDS
        for written, size, path in _newest_first(self._results):
            room -= _blocks(size) * BLOCK_BYTES
            if room < 0 or (written < stale and path.endswith(_Files._fs_transaction_suffix)):
                Path(path).unlink(missing_ok=True)
        for written, _, path in _newest_first(self._locks):
            if written < stale:
                Path(path).unlink(missing_ok=True)


def _newest_first(folder: Path) -> list[tuple[float, int, str]]:
    files = []
    for entry in os.scandir(folder):
        with suppress(FileNotFoundError):
            files.append((entry.stat().st_mtime, entry.stat().st_size, entry.path))
    return sorted(files, reverse=True)


def _blocks(size: int) -> int:
    return (size + 64) // BLOCK_BYTES + 1
