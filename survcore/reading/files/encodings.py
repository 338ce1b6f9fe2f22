"""Which encoding a text file is in, and its bytes as UTF-8."""

import codecs
import re

import pyarrow as pa

from survcore.errors import DataError
from survcore.reading.files.code_pages import PRIORS, log_likelihood
from survcore.reading.vocabulary.phrases import understand

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = tuple(PRIORS)
ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *_CODE_PAGES)
_SAMPLE = 1 << 16
_KNOWN_WORD = 6.0  # what a header or a status that the reader knows adds to the log-likelihood
_STEP = 1 << 24
_NOT_TEXT = "This is not a spreadsheet or a text file. Save the data as CSV, xlsx, xls, ods or Parquet."


def marked_encoding(content: bytes) -> str:
    """Recognise an encoding by its byte-order mark, or UTF-16 by its zero bytes. "" if there is no such sign."""
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    head = content[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def guess_encoding(content: bytes) -> str:
    """Find the likeliest of `ENCODINGS`. Raises DataError if the bytes are not text."""
    if marked := marked_encoding(content):
        return marked
    if _is_utf8(content):
        return "utf-8"
    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = b"\n".join(line for line in content[start : start + _SAMPLE].splitlines()[:300] if not line.isascii())
    _refuse_binary(content[:_SAMPLE])
    return _code_page(sample)


def as_utf8(content: bytes, encoding: str) -> bytes:
    """Convert to UTF-8 with no byte-order mark. In UTF-8, a byte that is not valid is taken as cp1252."""
    if encoding != "utf-8" or not _is_utf8(content):
        decoder = codecs.getincrementaldecoder(encoding)("survcore-windows" if encoding == "utf-8" else "replace")
        try:
            steps = range(0, len(content), _STEP)
            content = b"".join(decoder.decode(content[at : at + _STEP], at == steps[-1]).encode() for at in steps)
        except UnicodeError:
            raise DataError(f"This file is not in the encoding {encoding}. Save it as CSV in UTF-8.") from None
    content = content.removeprefix(codecs.BOM_UTF8)
    _refuse_binary(content[:_SAMPLE])
    return content


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("survcore-windows", _as_windows)


def _refuse_binary(head: bytes) -> None:
    if len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1e]", head)) > len(head) / 40:
        raise DataError(_NOT_TEXT)


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    ends = pa.array([0, len(content)], pa.int64()).buffers()[1]
    try:
        pa.Array.from_buffers(pa.large_string(), 1, [None, ends, pa.py_buffer(content)]).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return sum(not letter.isascii() for letter in text) - broken >= 2 * broken


def _code_page(sample: bytes) -> str:
    """Choose the code page that gives the most natural text, or UTF-8 if only a few bytes are not that."""
    known = {page: _known_words(sample.decode(page, "replace")) for page in ("utf-8", *_CODE_PAGES)}
    best = max(_CODE_PAGES, key=lambda page: log_likelihood(sample, page) + _KNOWN_WORD * known[page])
    if known["utf-8"] > known[best] or (known["utf-8"] == known[best] and _mostly_utf8(sample)):
        return "utf-8"
    return best


def _known_words(text: str) -> int:
    cells = {cell for cell in re.split(r"[,;\t|\r\n]", text[:4000]) if not cell.isascii() and "\ufffd" not in cell}
    phrases = [understand(cell) for cell in cells if not re.fullmatch(r"[a-zA-Z].|.[a-zA-Z]", cell)]  # not by chance
    return sum(bool(phrase.ideas) and not phrase.unknown for phrase in phrases)
