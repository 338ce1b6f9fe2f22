"""A file of either kind, data or saved analysis, as an Analysis."""

from pathlib import Path

from survcore.analysis.analysis import Analysis
from survcore.analysis.saved import is_saved, load
from survcore.analysis.source import Source
from survcore.errors import DataError
from survcore.reading.limits import FILE_SIZE

FIRST_FILE = "SURVCORE_FILE"
"""The environment variable that names the file with which every visitor starts."""


def open_path(path: Path) -> Analysis:
    content = content_of(path)
    return load(content) if is_saved(content) else Analysis(Source.open(path.name, content))


def content_of(path: Path) -> bytes:
    try:
        FILE_SIZE.check(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{path} cannot be opened: {error.strerror}. Check its name and place.") from None
