"""Saving analyses to the data folder in the background, so that no click waits for the disk."""

import logging
import threading
from dataclasses import dataclass

from survcore.analysis import Analysis
from survcore.analysis.data_folder import DataFolder, Key
from survcore.errors import DataError

_LOG = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Unsaved:
    """The latest state of an analysis, on its way to the disk."""

    analysis: Analysis
    title: str


class Autosaver:
    """One thread writes. Of several quick changes to an analysis, only the last may be written."""

    def __init__(self, folder: DataFolder) -> None:
        self.folder = folder
        self._waiting: dict[Key, Unsaved] = {}
        self._failures: dict[Key, str] = {}
        self._changed = threading.Condition()
        self._writing = threading.Lock()
        threading.Thread(target=self._run, name="autosave", daemon=True).start()

    def save(self, key: Key, analysis: Analysis, title: str) -> None:
        """Have the analysis written soon."""
        with self._changed:
            self._waiting[key] = Unsaved(analysis, title)
            self._changed.notify_all()

    def wait(self, key: Key | None = None, timeout: float | None = None) -> bool:
        """Wait until this analysis, or every one, has been written or has failed. False if time ran out."""
        with self._changed:
            return self._changed.wait_for(lambda: key not in self._waiting if key else not self._waiting, timeout)

    def failure(self, key: Key) -> str:
        """Why the last attempt to write this analysis failed, or ""."""
        return self._failures.get(key, "")

    def is_saved(self, key: Key) -> bool:
        """Whether no change to this analysis is waiting, or has failed to be written."""
        with self._changed:
            return key not in self._waiting and key not in self._failures

    def rename(self, key: Key, title: str) -> None:
        """Give another title to an analysis that is on the disk."""
        self.wait(key)
        with self._writing:
            self.folder.rename(key, title)

    def delete(self, key: Key) -> None:
        """Delete an analysis, with any change to it that is still waiting."""
        with self._writing:
            with self._changed:
                self._waiting.pop(key, None)
                self._failures.pop(key, None)
                self._changed.notify_all()
            self.folder.delete(key)

    def _run(self) -> None:
        with self._writing:
            self.folder.remove_leftovers()
        while True:
            with self._changed:
                key = self._changed.wait_for(lambda: next(iter(self._waiting), None))
            assert key is not None
            with self._writing:
                self._write_next(key)

    def _write_next(self, key: Key) -> None:
        unsaved = self._waiting.get(key)
        if unsaved is None:  # deleted meanwhile
            return
        failure = self._write(key, unsaved)
        with self._changed:
            if failure and failure != self._failures.get(key):
                _LOG.warning("survcore could not save an analysis. %s", failure)
            if failure:
                self._failures[key] = failure
            else:
                self._failures.pop(key, None)
            newer = self._waiting.pop(key)
            if newer is not unsaved:
                self._waiting[key] = newer  # at the back, so that one busy tab does not hold up the others
            self._changed.notify_all()

    def _write(self, key: Key, unsaved: Unsaved) -> str:
        """Why it could not be written, or ""."""
        try:
            self.folder.write(key, unsaved.analysis, unsaved.title)
        except DataError as error:
            return str(error)
        except Exception:  # the thread must outlive any one analysis
            _LOG.exception("Saving an analysis failed.")
            return "That is a fault in survcore, and the terminal that runs it has the details."
        return ""
