"""An analysis as one JSON file, and back. docs/saved-format.md describes it."""

import base64
import hashlib
import json
import re
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from survcore.analysis.analysis import Analysis
from survcore.analysis.migration import migrate
from survcore.analysis.settings import Settings
from survcore.analysis.settings.rules import Shape, checked
from survcore.analysis.source import MAX_FILES, Source
from survcore.errors import DataError
from survcore.reading.limits import FILE_SIZE
from survcore.version import __version__

FORMAT = "survcore-analysis"
VERSION = 2
SUFFIX = ".survcore.json"

Document = dict[str, Any]
FindFile = Callable[[str], bytes | None]
"""Gives the data file with this checksum, where it is kept apart from the analysis, or None."""

_REPORT = b'<meta name="generator" content="survcore'
_EMBEDDED = re.compile(rb'<script type="application/json" id="survcore-analysis">(.*?)</script>', re.DOTALL)
_REMEDY = "Use another copy of it, or upload the original spreadsheet."


def save(analysis: Analysis) -> bytes:
    """The saved analysis, with all its data files inside."""
    return to_json(to_document(analysis))


def to_document(analysis: Analysis, is_kept_apart: Callable[[Source], bool] = lambda file: False) -> Document:
    """The analysis as plain data. Each data file is packed in once, or only named by checksum if it is kept apart."""
    entries, packed = [], set()
    for file in analysis.source.files:
        about = {"name": file.name, "credit": file.credit, "simulated": file.simulated, "sha256": file.checksum}
        if file.checksum not in packed and not is_kept_apart(file):
            about["content"] = base64.b64encode(zlib.compress(file.content, 3)).decode()
            packed.add(file.checksum)
        entries.append({"label": file.label, "mapping": file.reading.mapping, "file": about})
    first, *others = entries
    heading = {"format": FORMAT, "version": VERSION, "written_by": __version__}
    return heading | {"settings": asdict(analysis.settings), **first, "others": others}


def to_json(document: Document) -> bytes:
    """The document as JSON, with "<" escaped so that the same bytes can stand inside an HTML report."""
    return json.dumps(document, indent=1, allow_nan=False).replace("<", "\\u003c").encode()


def is_saved(content: bytes) -> bool:
    """Whether this is a saved analysis or an HTML report, whole or damaged, rather than a data file."""
    start = content[:2000].removeprefix(b"\xef\xbb\xbf").lstrip()
    return _REPORT in start or (start.startswith(b"{") and FORMAT.encode() in content)


def load(content: bytes, find_file: FindFile = lambda checksum: None) -> Analysis:
    """The analysis in a saved file, or in an HTML report that includes the data."""
    document = parse_document(content)
    if document["version"] < VERSION:
        document = migrate(document)
    settings = checked(_entry(document, "settings", dict), Shape(Settings), "settings")
    others = _entry(document, "others", list, [])
    if len(others) >= MAX_FILES or not all(isinstance(other, dict) for other in others):
        raise _damaged("its list of compared files is not one that survcore writes")
    files: list[Source] = []
    for entry in [document, *others]:
        files.append(_source(entry, files, find_file))
    return Analysis(Source.of_files(files), settings)


def parse_document(content: bytes) -> Document:
    """The JSON of a saved analysis, of which only the format and the version are checked."""
    if _REPORT in content[:2000]:
        embedded = _EMBEDDED.search(content)
        if embedded is None:
            raise DataError(
                "This report holds no data: its author did not tick “Include the data”, or it was cut short.",
                "Ask for the saved analysis or the spreadsheet.",
            )
        content = embedded[1]
    try:
        document = json.loads(content)
        json.dumps(document, ensure_ascii=False, allow_nan=False).encode()  # refuses NaN and half characters
    except (ValueError, RecursionError) as error:
        raise _damaged(f"it is not complete JSON ({error})") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError("This is not an analysis saved by survcore.", f"Such a file ends in {SUFFIX}.")
    version = _entry(document, "version", int)
    if version > VERSION:
        raise DataError(
            f"This analysis was saved by a newer survcore, in format {version}; survcore {__version__} reads up to "
            f"format {VERSION}.",
            "Update survcore to open it.",
        )
    if version < 1:
        raise _damaged(f"there is no format {version}")
    return document


def _source(entry: Document, earlier: list[Source], find_file: FindFile) -> Source:
    """One of the analysis's files. Sheets of one workbook share its bytes and its parsed cells."""
    file, mapping = _entry(entry, "file", dict), _entry(entry, "mapping", dict)
    name, credit, checksum = (_entry(file, key, str) for key in ("name", "credit", "sha256"))
    same = next((other for other in earlier if other.checksum == checksum), None)
    source = same.with_mapping(mapping) if same else Source.open(name, _content(file, find_file), mapping)
    simulated, label = _entry(file, "simulated", bool, False), _entry(entry, "label", str, "")
    return replace(source, name=name, credit=credit, simulated=simulated, label=label)


def _content(file: Document, find_file: FindFile) -> bytes:
    content = _unpacked(_entry(file, "content", str)) if "content" in file else find_file(file["sha256"])
    if content is None:
        raise DataError(
            f"This analysis keeps its data file, {file['name']}, apart in survcore's data folder, and it is not there.",
            "Open it from the Data page's recent analyses, or upload the original spreadsheet.",
        )
    FILE_SIZE.check(len(content))
    if hashlib.sha256(content).hexdigest() != file["sha256"]:
        raise _damaged("its data do not match their checksum")
    return content


def _unpacked(packed: str) -> bytes:
    try:
        return zlib.decompressobj().decompress(base64.b64decode(packed, validate=True), FILE_SIZE.most + 1)
    except (ValueError, zlib.error):
        raise _damaged("its data cannot be unpacked") from None


def _entry(document: Document, name: str, kind: type, default: object = None) -> Any:
    value = document.get(name, default)
    if type(value) is not kind:
        raise _damaged(f"its “{name}” is missing or of the wrong kind")
    return value


def _damaged(how: str) -> DataError:
    return DataError(f"The saved analysis is damaged: {how}.", _REMEDY, code="damaged-analysis")
