"""Opening a path that holds either a data file or a saved analysis."""

from pathlib import Path

from survcore.analysis.analysis import Analysis
from survcore.analysis.data_folder import data_file_beside
from survcore.analysis.saved import is_saved, load
from survcore.analysis.source import Source
from survcore.errors import DataError
from survcore.reading.limits import FILE_SIZE
from survcore.reading.mapping import AnyMapping

FIRST_FILE = "SURVCORE_FILE"
"""The environment variable that names the file with which every visitor starts."""
AUTOSAVE_TO = "SURVCORE_AUTOSAVE_TO"
"""The environment variable that turns autosave on, by naming the data folder."""


def open_path(path: Path, mapping: AnyMapping | None = None) -> Analysis:
    """The analysis saved at this path, or a new one of the data file there, read with this mapping."""
    content = _content_of(path)
    return _saved(path, content) if is_saved(content) else Analysis(Source.open(path.name, content, mapping))


def open_saved(path: Path) -> Analysis:
    """The analysis saved at this path. A data file is refused."""
    return _saved(path, _content_of(path))


def _content_of(path: Path) -> bytes:
    """The file's bytes. Raises DataError if it is too large or cannot be read."""
    try:
        FILE_SIZE.check(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{path} cannot be opened: {error.strerror}.", "Check its name and place.") from None


def _saved(path: Path, content: bytes) -> Analysis:
    return load(content, lambda checksum: data_file_beside(path, checksum))
