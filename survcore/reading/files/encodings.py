"""Which encoding a text file is in, and its bytes as UTF-8."""

import codecs
import re

import pyarrow as pa

from survcore.errors import DataError
from survcore.reading.vocabulary.phrases import understand

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp950", "cp949", "cp1251", "cp1250", "euc_jp", "mac_roman", "cp850")
ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *_CODE_PAGES)
_SAMPLE = 1 << 16
_STEP = 1 << 24
_NOT_TEXT = "This is not a spreadsheet or a text file. Save the data as CSV, xlsx, xls, ods or Parquet."


def guess_encoding(content: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    head = content[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _is_utf8(content):
        return "utf-8"
    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = b"\n".join(line for line in content[start : start + _SAMPLE].splitlines()[:300] if not line.isascii())
    _refuse_binary(head)
    return _code_page(sample)


def as_utf8(content: bytes, encoding: str) -> bytes:
    """Without a byte-order mark. A byte that is not UTF-8 among others that are is taken as Windows wrote it."""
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
    """The one that gives the most known words. Failing that, the one that gives the most natural text."""
    texts = {page: sample.decode(page, "replace") for page in ("utf-8", *_CODE_PAGES)}
    known = {page: _known_words(text) for page, text in texts.items() if text.count("\ufffd") <= 1}
    if known and max(known.values()) > known.get("cp1252", 0):
        return max(known, key=known.__getitem__)
    if _mostly_utf8(sample):
        return "utf-8"
    is_chinese = "\ufffd" not in sample.decode("gb2312", "replace")
    if is_chinese and max(texts["gb18030"], default="") < "\u0250":  # its accented Latin letters
        return "gb18030"
    if not re.search(r"[^\x00-\x7f]{3}", texts["cp1252"]):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    best = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    if is_chinese and not (best and best.encoding in ("cp1251", "euc_jp")):
        return "gb18030"
    return best.encoding if best and best.encoding in _CODE_PAGES else "cp1252"


def _known_words(text: str) -> int:
    cells = {cell for cell in re.split(r"[,;\t|\r\n]", text[:4000]) if not cell.isascii()}
    return sum(bool(understand(cell).ideas) and not understand(cell).unknown for cell in cells)
