"""The folder in which the app keeps analyses. docs/saved-format.md gives its layout."""

from __future__ import annotations

import hashlib
import json
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from survcore.analysis.analysis import Analysis
from survcore.analysis.saved import SUFFIX, Document, load, parse_document, to_document, to_json
from survcore.analysis.source import Source
from survcore.basics.whole_files import DRAFT_PREFIX, write_whole
from survcore.basics.wording import counted
from survcore.errors import DataError

MAX_BYTES = 2 * 2**30
TOKEN = re.compile(r"[0-9a-f]{32}")

_DATA_FILES = "data-files"
_CHECKSUM = re.compile(r"[0-9a-f]{64}")
_MAX_PACKED_IN = 64 * 2**10  # a larger data file is kept apart, so that a change of setting does not write it again
_ABANDONED_AFTER = 3600  # seconds; until then a draft may belong to another survcore that is still writing it


class Key(NamedTuple):
    """Which analysis of which browser. Both are 32 hexadecimal digits."""

    browser: str
    token: str


@dataclass(frozen=True)
class Entry:
    """An analysis as the list of recent ones shows it. `changed` is in seconds since 1970.

    Analyses with the same data, mapping and settings share a `fingerprint`. `fault` says why one cannot be opened.
    """

    token: str
    title: str
    summary: str
    changed: float
    fingerprint: str = ""
    checksums: tuple[str, ...] = ()
    fault: str = ""


class DataFolder:
    """Saved analyses, listed by the browser that made them. Nothing is removed unless it is asked for."""

    def __init__(self, path: Path, most_bytes: int = MAX_BYTES) -> None:
        self.path, self.most_bytes = path, most_bytes
        self._root = path / "analyses"
        self._verified: set[str] = set()

    def write(self, key: Key, analysis: Analysis, title: str) -> None:
        """Save an analysis over its earlier state. Raises DataError if there is no room or no permission."""
        document = to_document(analysis, _is_kept_apart) | {"title": title, "summary": summary_of(analysis)}
        content, path = to_json(document), self._path(key)
        try:
            apart = {file.checksum: file.content for file in analysis.source.files if _is_kept_apart(file)}
            missing = {checksum: data for checksum, data in apart.items() if not self._holds(checksum, data)}
            before = _entry_at(path).checksums if path.exists() else ()
            if missing or not set(before) >= set(_checksums(document)):
                self._check_room(len(content) + sum(map(len, missing.values())))
            for checksum, data in missing.items():  # first, so that no analysis ever names a file that is not there
                self._write(self._root / _DATA_FILES / checksum, data)
                self._verified.add(checksum)
            self._write(path, content)
            self._remove_unused(set(before) - set(apart))
        except OSError as error:
            raise self._failure("written", error) from None

    def read(self, key: Key) -> tuple[Analysis, str] | None:
        """The analysis and its title, or None if this browser has none of that token."""
        path = self._path(key)
        try:
            content, title = path.read_bytes(), _entry_at(path).title
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise self._failure("read", error) from None
        return load(content, lambda checksum: data_file_beside(path, checksum)), title

    def entries(self, browser: str) -> list[Entry]:
        """This browser's analyses, in no order."""
        entries = []
        for path in self._analyses(browser):
            with suppress(FileNotFoundError):  # deleted just now, in another tab
                entries.append(_entry_at(path))
        return entries

    def rename(self, key: Key, title: str) -> None:
        """Give an analysis another title, without reading its data."""
        path = self._path(key)
        try:
            self._write(path, to_json(parse_document(path.read_bytes()) | {"title": title}))
        except OSError as error:
            raise self._failure("written", error) from None

    def delete(self, key: Key) -> None:
        """Remove an analysis, and those of its data files that no other analysis uses."""
        path = self._path(key)
        try:
            with suppress(FileNotFoundError, NotADirectoryError):
                checksums = _entry_at(path).checksums
                path.unlink()
                self._remove_unused(set(checksums))
        except OSError as error:
            raise self._failure("changed", error) from None

    def size(self) -> int:
        """The bytes that all browsers' analyses take."""
        total = 0
        for path in self._files("*/*"):
            with suppress(OSError):
                total += path.stat().st_size
        return total

    def remove_leftovers(self) -> None:
        """Remove what an interrupted save left behind: drafts, and data files that no analysis came to name."""
        with suppress(OSError):
            old = [path for path in self._files("*/*") if time.time() - path.stat().st_mtime > _ABANDONED_AFTER]
            for path in old:
                if path.name.startswith(DRAFT_PREFIX):
                    path.unlink()
            self._remove_unused({path.name for path in old if path.parent.name == _DATA_FILES})

    def _path(self, key: Key) -> Path:
        if not all(TOKEN.fullmatch(part) for part in key):
            raise DataError("This is not the address of an analysis.", "Open one from the Data page.")
        return self._root / key.browser / f"{key.token}{SUFFIX}"

    def _files(self, pattern: str) -> list[Path]:
        try:
            return list(self._root.glob(pattern))
        except OSError:
            return []

    def _analyses(self, browser: str) -> list[Path]:
        return [path for path in self._files(f"{browser}/*{SUFFIX}") if TOKEN.fullmatch(path.name.removesuffix(SUFFIX))]

    def _write(self, path: Path, content: bytes) -> None:
        for folder in (self.path, self._root, path.parent):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_whole(path, content, private=True)

    def _holds(self, checksum: str, content: bytes) -> bool:
        """Whether this data file is here and sound. Its bytes are compared once, so that a damaged copy is replaced."""
        path = self._root / _DATA_FILES / checksum
        if not path.exists() or path.stat().st_size != len(content):
            return False
        if checksum not in self._verified and path.read_bytes() == content:
            self._verified.add(checksum)
        return checksum in self._verified

    def _check_room(self, needed: int) -> None:
        if self.size() + needed > self.most_bytes:
            raise DataError(
                f"The data folder, {self.path}, has reached its limit of {self.most_bytes / 2**30:.3g} GB.",
                "Delete some recent analyses on the Data page.",
                code="folder-full",
            )

    def _remove_unused(self, checksums: set[str]) -> None:
        paths = {name: self._root / _DATA_FILES / name for name in checksums if _CHECKSUM.fullmatch(name)}
        if kept_apart := {name for name, path in paths.items() if path.exists()}:
            used = {checksum for entry in self.entries("*") for checksum in entry.checksums}
            for name in kept_apart - used:
                paths[name].unlink(missing_ok=True)

    def _failure(self, verb: str, error: OSError) -> DataError:
        return DataError(
            f"The data folder, {self.path}, cannot be {verb}: {error.strerror}.",
            "Make room or allow access there, or start survcore with another --data-dir.",
            code="folder-unusable",
        )


def data_file_beside(analysis: Path, checksum: str) -> bytes | None:
    """The data file that an analysis at this path in a data folder keeps apart, or None."""
    if not _CHECKSUM.fullmatch(checksum):
        return None
    try:
        return (analysis.resolve().parent.parent / _DATA_FILES / checksum).read_bytes()
    except OSError:
        return None


def summary_of(analysis: Analysis) -> str:
    """A few words that tell this analysis from others of the same title."""
    reading = analysis.reading
    if reading.questions:
        return "Not read yet"
    if reading.history is not None:
        return f"{counted(reading.history.systems, 'system')}, {counted(reading.history.total_repairs, 'repair')}"
    if reading.data is None:
        return "Totals"
    return f"{counted(reading.data.units, 'unit')}, {reading.data.failed:,} failed"


def fingerprint_of(analysis: Analysis) -> str:
    """The `Entry.fingerprint` that this analysis would have."""
    return _fingerprint(to_document(analysis, lambda file: True))


def _is_kept_apart(file: Source) -> bool:
    return len(file.content) > _MAX_PACKED_IN


def _file_entries(document: Document) -> list[Document]:
    return [document, *document.get("others", [])]


def _checksums(document: Document) -> tuple[str, ...]:
    return tuple(str(entry["file"]["sha256"]) for entry in _file_entries(document))


def _fingerprint(document: Document) -> str:
    files = [(each["file"]["name"], each.get("label"), each["mapping"]) for each in _file_entries(document)]
    whole = json.dumps([files, _checksums(document), document["settings"]], sort_keys=True)
    return hashlib.sha256(whole.encode()).hexdigest()


def _entry_at(path: Path) -> Entry:
    status = path.stat()
    return _parsed_entry(path, status.st_mtime, (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=4096)
def _parsed_entry(path: Path, changed: float, identity: tuple[int, ...]) -> Entry:
    """The entry for a file, which is parsed again only when its time or its `identity` changes."""
    token, content = path.name.removesuffix(SUFFIX), b""
    try:
        content = path.read_bytes()
        document = parse_document(content)
        title, summary = document.get("title") or document["file"]["name"], document.get("summary", "")
        return Entry(token, str(title), str(summary), changed, _fingerprint(document), _checksums(document))
    except DataError as error:
        fault = error.reason
    except OSError as error:
        fault = f"Its file cannot be read: {error.strerror}."
    except (KeyError, TypeError):
        fault = "The saved analysis is damaged: it lacks an entry."
    # Whatever data files it still names are kept for it.
    named = tuple(_CHECKSUM.findall(content.decode(errors="replace")))
    return Entry(token, "An analysis that cannot be opened", "", changed, checksums=named, fault=fault)
