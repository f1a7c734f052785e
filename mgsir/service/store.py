"""The result cache. Whatever goes wrong with it costs only a recomputation."""

import logging
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, Any, Protocol

from filelock import FileLock
from flask_caching.backends import FileSystemCache

log = logging.getLogger("mgsir")


class Store(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, reply: bytes) -> None: ...

    def lock(self, key: str) -> AbstractContextManager[Any]:
        """Held while a key is solved, so that other processes wait for the answer."""


class NoStore:
    def get(self, key: str) -> bytes | None:
        return None

    def put(self, key: str, reply: bytes) -> None:
        pass

    def lock(self, key: str) -> AbstractContextManager[Any]:
        return nullcontext()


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
        self._max_bytes = max_bytes
        self._written_since_pruning = max_bytes
        self._files: _Files | None = None

    def get(self, key: str) -> bytes | None:
        with suppress(OSError):
            return self._open().get(key)
        return None

    def put(self, key: str, reply: bytes) -> None:
        try:
            self._results.mkdir(parents=True, exist_ok=True)
            self._open().set(key, reply)
            self._written_since_pruning += _on_disk(len(reply))
            if self._written_since_pruning > self._max_bytes / 10:
                self._prune()
        except OSError as error:
            log.warning("the cache can't be written: %s", error)

    @contextmanager
    def lock(self, key: str) -> Iterator[None]:
        # Keys share 4,096 lock files, which bounds their number. The system frees a lock
        # whose holder dies.
        lock = FileLock(self._locks / key[:3])
        with suppress(OSError):
            self._locks.mkdir(parents=True, exist_ok=True)
            lock.acquire(poll_interval=0.01)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.release()

    def _open(self) -> _Files:
        # Its own threshold counts files rather than bytes, so it is off.
        self._files = self._files or _Files(str(self._results), threshold=0, default_timeout=0)
        return self._files

    def _prune(self) -> None:
        self._written_since_pruning = 0
        entries = []
        for entry in os.scandir(self._results):
            with suppress(FileNotFoundError):
                entries.append((entry.stat().st_mtime, _on_disk(entry.stat().st_size), entry.path))
        room = 0.9 * self._max_bytes
        for _, size, path in sorted(entries, reverse=True):
            room -= size
            if room < 0:
                Path(path).unlink(missing_ok=True)


def _on_disk(size: int) -> int:
    return (size // 4096 + 1) * 4096
