"""The analyses held in the process, so that they survive a refresh, within a bound on memory."""

import gc
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from survcore.analysis import Analysis, Settings, Source
from survcore.reading import Reading
from survcore.reading.result import details_of

MAX_VISITS = 50
MAX_BYTES = 4 * 2**30
_BYTES_A_ROW = 250  # the data, their groups and the results cached with them

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Visit:
    """One tab's work. The simulator has settings before there are any data. `title` is "" until it is renamed."""

    source: Source | None = None
    settings: Settings = field(default_factory=Settings)
    title: str = ""
    changed: float = field(default_factory=time.time)

    @property
    def analysis(self) -> Analysis | None:
        return Analysis(self.source, self.settings) if self.source else None

    @property
    def name(self) -> str:
        """The title, or else the names of the files."""
        return self.title or (self.source.name if self.source else "")


def memory_of(visits: Iterable[Visit]) -> int:
    """About how many bytes these visits hold. What they share is counted once."""
    sources = {file for visit in visits if visit.source for file in (visit.source, *visit.source.files)}
    workbooks = {source.workbook for source in sources}
    rows = sum(_rows(reading) for reading in {source.reading for source in sources})
    return sum(workbook.nbytes for workbook in workbooks) + _BYTES_A_ROW * rows


def _rows(reading: Reading) -> int:
    """While a question is open, the rows of the likeliest reading are held all the same."""
    table = details_of(reading).table
    return max(len(reading.data or ()), len(table) if table else 0)


class Store(Generic[Key]):
    """When it is full, visits that no tab has open go first, and of those the one left alone for longest."""

    def __init__(
        self,
        most_visits: int = MAX_VISITS,
        most_bytes: int = MAX_BYTES,
        is_open: Callable[[Key], bool] = lambda key: False,
    ) -> None:
        self._most_visits, self._most_bytes, self._is_open = most_visits, most_bytes, is_open
        self._visits: OrderedDict[Key, Visit] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Key) -> Visit | None:
        with self._lock:
            if key in self._visits:
                self._visits.move_to_end(key)
            return self._visits.get(key)

    def items(self) -> list[tuple[Key, Visit]]:
        with self._lock:
            return list(self._visits.items())

    def put(self, key: Key, visit: Visit) -> None:
        """Hold this visit, and let others go if it needs their room."""
        with self._lock:
            before = self._source_ids()
            self._visits.pop(key, None)
            while self._visits and (spare := self._first_to_go(visit)) is not None:
                del self._visits[spare]
            self._visits[key] = visit
            let_go = before - self._source_ids()
        if let_go:
            gc.collect()  # results are cached on their data and point back at them, so only this frees them

    def remove(self, keys: Iterable[Key]) -> None:
        with self._lock:
            removed = sum(self._visits.pop(key, None) is not None for key in keys)
        if removed:
            gc.collect()

    def _source_ids(self) -> set[int]:
        return {id(held.source) for held in self._visits.values() if held.source}

    def _first_to_go(self, coming: Visit) -> Key | None:
        """The key of a visit that must go to make room for this one."""
        if memory_of([coming, *self._visits.values()]) > self._most_bytes:
            return min((key for key, held in self._visits.items() if held.source), key=self._is_open, default=None)
        if len(self._visits) >= self._most_visits:
            return min(self._visits, key=lambda key: (self._visits[key].source is not None, self._is_open(key)))
        return None
