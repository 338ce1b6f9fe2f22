"""An analysis as one JSON file, and back. docs/saved-format.md describes it."""

import base64
import hashlib
import json
import re
import zlib
from dataclasses import asdict
from typing import Any

from survcore.analysis.analysis import Analysis
from survcore.analysis.settings import Settings
from survcore.analysis.settings.rules import Shape, checked
from survcore.analysis.source import Source
from survcore.errors import DataError
from survcore.reading.limits import FILE_SIZE
from survcore.version import __version__

FORMAT = "survcore-analysis"
VERSION = 1
SUFFIX = ".survcore.json"

_REPORT = b'<meta name="generator" content="survcore'
_EMBEDDED = re.compile(rb'<script type="application/json" id="survcore-analysis">(.*?)</script>', re.DOTALL)
_REMEDY = "Use another copy of it, or upload the original spreadsheet."


def save(analysis: Analysis) -> bytes:
    source = analysis.source
    document = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "mapping": analysis.reading.mapping,
        "settings": asdict(analysis.settings),
        "file": {
            "name": source.name,
            "credit": source.credit,
            "sha256": source.checksum,
            "content": base64.b64encode(zlib.compress(source.content, 3)).decode(),
        },
    }
    # With "<" escaped, the same bytes can stand inside an HTML report.
    return json.dumps(document, indent=1, allow_nan=False).replace("<", "\\u003c").encode()


def is_saved(content: bytes) -> bool:
    """Whether this is a saved analysis or an HTML report, whole or damaged, rather than a data file."""
    start = content[:2000].removeprefix(b"\xef\xbb\xbf").lstrip()
    return _REPORT in start or (start.startswith(b"{") and FORMAT.encode() in content)


def load(content: bytes) -> Analysis:
    """The analysis in a saved file, or in an HTML report that includes the data."""
    document = _document(content)
    file = _entry(document, "file", dict)
    settings = checked(_entry(document, "settings", dict), Shape(Settings), "settings")
    name, credit = _entry(file, "name", str), _entry(file, "credit", str)
    return Analysis(Source.open(name, _content(file), _entry(document, "mapping", dict), credit), settings)


def _document(content: bytes) -> dict[str, Any]:
    if _REPORT in content[:2000]:
        embedded = _EMBEDDED.search(content)
        if embedded is None:
            raise DataError(
                "This report holds no data: its author did not tick “Include the data”, or it was cut short. "
                "Ask for the saved analysis or the spreadsheet."
            )
        content = embedded[1]
    try:
        document = json.loads(content)
        json.dumps(document, ensure_ascii=False, allow_nan=False).encode()  # refuses NaN and half characters
    except (ValueError, RecursionError) as error:
        raise DataError(f"The saved analysis is damaged: it is not complete JSON ({error}). {_REMEDY}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"This is not an analysis saved by survcore. Such a file ends in {SUFFIX}.")
    version = _entry(document, "version", int)
    if version > VERSION:
        raise DataError(
            f"This analysis was saved by a newer survcore, in format {version}; survcore {__version__} reads up to "
            f"format {VERSION}. Update survcore to open it."
        )
    if version < 1:
        raise DataError(f"The saved analysis is damaged: there is no format {version}. {_REMEDY}")
    return document


def _entry(document: dict[str, Any], name: str, kind: type) -> Any:
    if type(document.get(name)) is not kind:
        raise DataError(f"The saved analysis is damaged: its “{name}” is missing or of the wrong kind. {_REMEDY}")
    return document[name]


def _content(file: dict[str, Any]) -> bytes:
    packed, checksum = _entry(file, "content", str), _entry(file, "sha256", str)
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(packed, validate=True), FILE_SIZE.most + 1)
    except (ValueError, zlib.error):
        raise DataError(f"The saved analysis is damaged: its data cannot be unpacked. {_REMEDY}") from None
    FILE_SIZE.check(len(content))
    if hashlib.sha256(content).hexdigest() != checksum:
        raise DataError(f"The saved analysis is damaged: its data do not match their checksum. {_REMEDY}")
    return content
