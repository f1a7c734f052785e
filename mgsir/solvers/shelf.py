"""Keeping built things within a size, as a count can't bound those that differ a hundredfold."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Shelf(Generic[T]):
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._kept: dict[Hashable, tuple[int, T]] = {}  # the least recently used first

    def get(self, key: Hashable, size: int, build: Callable[[], T]) -> T:
        """Room is made before building, so that the new thing reuses the old ones' memory."""
        entry = self._kept.pop(key, None)
        while self._kept and size + sum(x for x, _ in self._kept.values()) > self.capacity:
            del self._kept[next(iter(self._kept))]
        self._kept[key] = entry = entry or (size, build())
        return entry[1]
