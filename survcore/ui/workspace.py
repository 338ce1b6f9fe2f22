"""Every browser's analyses: those in memory, those in the data folder, and which tab has which open."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from survcore.analysis.data_folder import TOKEN, DataFolder, Entry, Key, fingerprint_of, summary_of
from survcore.ui.autosave import Autosaver
from survcore.ui.store import Store, Visit


class Workspace:
    """A tab has one analysis open, and an analysis is open in one tab. Without a folder, nothing is written.

    `is_connected` says whether the tab with that name is still there.
    """

    def __init__(self, folder: DataFolder | None, is_connected: Callable[[str], bool]) -> None:
        self.autosaver = Autosaver(folder) if folder else None
        self._is_connected = is_connected
        self._tabs: dict[str, Key] = {}
        self._lock = threading.Lock()
        self._store: Store[Key] = Store(is_open=self.is_open)

    def get(self, key: Key) -> Visit | None:
        """The visit, from memory or else from the folder. Raises DataError if its file is damaged."""
        visit = self._store.get(key)
        if visit or not self.autosaver or not TOKEN.fullmatch(key.token):
            return visit
        self.autosaver.wait(key)
        saved = self.autosaver.folder.read(key)
        if saved is None:
            return None
        analysis, title = saved
        visit = Visit(analysis.source, analysis.settings, "" if title == analysis.source.name else title)
        self._store.put(key, visit)
        return visit

    def put(self, key: Key, visit: Visit, *, save: bool = True) -> None:
        """Hold the visit, and have it saved if it has data."""
        self._store.put(key, replace(visit, changed=time.time()))
        if save and self.autosaver and visit.analysis:
            self.autosaver.save(key, visit.analysis, visit.name)

    def new_key(self, browser: str) -> Key:
        """Never a token that someone else could have chosen."""
        return Key(browser, secrets.token_hex(16))

    def twin_of(self, browser: str, visit: Visit, tab: str) -> Entry | None:
        """A recent analysis that is just like this one and is open in no other tab, so that none is listed twice."""
        if visit.analysis is None:
            return None
        fingerprint = fingerprint_of(visit.analysis)
        twins = (entry for entry in self.recent(browser) if entry.fingerprint == fingerprint)
        return next((entry for entry in twins if not self.is_open(Key(browser, entry.token), other_than=tab)), None)

    def is_open(self, key: Key, other_than: str = "") -> bool:
        """Whether a tab has this analysis open."""
        tabs = [tab for tab, held in self._tabs.copy().items() if held == key and tab != other_than]
        return any(map(self._is_connected, tabs))

    def claim(self, key: Key, tab: str) -> bool:
        """Open the analysis in this tab, unless another tab has it."""
        with self._lock:
            if self._tabs.get(tab) == key:
                return True
            if self.is_open(key, other_than=tab):
                return False
            self._tabs = {other: held for other, held in self._tabs.items() if self._is_connected(other)} | {tab: key}
        return True

    def release_saved(self, browser: str) -> None:
        """Free the memory of this browser's analyses that are safe on the disk and open in no tab."""
        if self.autosaver:
            saved = {Key(browser, entry.token) for entry in self.autosaver.folder.entries(browser)}
            self._store.remove(key for key in saved if self.autosaver.is_saved(key) and not self.is_open(key))

    def recent(self, browser: str) -> list[Entry]:
        """This browser's analyses, the latest first."""
        entries = {entry.token: entry for entry in self.autosaver.folder.entries(browser)} if self.autosaver else {}
        for key, visit in self._store.items():
            is_on_disk = self.autosaver and key.token in entries and self.autosaver.is_saved(key)
            if key.browser == browser and visit.analysis and not is_on_disk:
                summary, fingerprint = summary_of(visit.analysis), fingerprint_of(visit.analysis)
                entries[key.token] = Entry(key.token, visit.name, summary, visit.changed, fingerprint)
        return sorted(entries.values(), key=lambda entry: -entry.changed)

    def rename(self, key: Key, title: str, *, save: bool = True) -> None:
        if visit := self._store.get(key):
            self.put(key, replace(visit, title=title), save=save)
        elif self.autosaver:
            self.autosaver.rename(key, title)

    def delete(self, key: Key) -> None:
        if self.autosaver:
            self.autosaver.delete(key)
        self._store.remove([key])
