"""The visitors' analyses, held in the process so that they survive a refresh, and bounded so that memory does."""

import gc
import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass, field

from survcore.analysis import Settings, Source

MAX_VISITS = 50
MAX_BYTES = 4 * 2**30
_BYTES_A_ROW = 250  # the data, their groups and the results remembered with them


@dataclass(frozen=True)
class Visit:
    """One visitor's work. The simulator has settings before there are any data."""

    source: Source | None = None
    settings: Settings = field(default_factory=Settings)

    @property
    def size(self) -> int:
        if self.source is None:
            return 0
        return 3 * len(self.source.content) + _BYTES_A_ROW * len(self.source.reading.data or ())


class Store:
    """When it is full, the visit left alone for longest goes; those without data go first."""

    def __init__(self, most_visits: int = MAX_VISITS, most_bytes: int = MAX_BYTES) -> None:
        self._most_visits, self._most_bytes = most_visits, most_bytes
        self._visits: OrderedDict[Hashable, Visit] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Visit | None:
        with self._lock:
            if key in self._visits:
                self._visits.move_to_end(key)
            return self._visits.get(key)

    def put(self, key: Hashable, visit: Visit) -> None:
        with self._lock:
            before = {id(held.source) for held in self._visits.values() if held.source}
            self._visits.pop(key, None)
            while self._visits and (spare := self._spare(visit)) is not None:
                del self._visits[spare]
            self._visits[key] = visit
            let_go = before - {id(held.source) for held in self._visits.values()}
        if let_go:
            gc.collect()  # results are remembered on their data and point back at them, so only this frees them

    def _spare(self, coming: Visit) -> Hashable | None:
        """The key of a visit that must go to make room for this one."""
        if coming.size + sum(held.size for held in self._visits.values()) > self._most_bytes:
            return next((key for key, held in self._visits.items() if held.source), None)
        if len(self._visits) >= self._most_visits:
            return min(self._visits, key=lambda key: self._visits[key].source is not None)
        return None


STORE = Store()
