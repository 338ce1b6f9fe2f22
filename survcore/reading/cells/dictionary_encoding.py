"""A column of texts as codes. Long columns mostly hold a few short words, which can be told apart without hashing."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Codes: TypeAlias = NDArray[np.integer[Any]]

_MAX_PIECES = 16
_PIECE = 8


def encode(text: pa.ChunkedArray) -> tuple[Codes, pa.Array]:
    """Encode a column as its different texts and each row's index among them."""
    if not len(text):
        return np.empty(0, np.intp), pa.array([], pa.string())
    if len(text) > 10_000:
        texts = text[:1000].unique()
        words = [word.encode() for word in texts.to_pylist()]
        codes = _of_letters(text, words) if all(len(word) == 1 for word in words) else _of_words(text, words)
        if codes is not None:
            return codes, texts
    chunks = text.dictionary_encode().chunks
    return np.concatenate([chunk.indices.to_numpy() for chunk in chunks]), chunks[-1].dictionary


def laid_out(chunk: pa.Array) -> tuple[NDArray[np.int32], memoryview]:
    """Return the offsets of these texts and their bytes, without copying."""
    _, offsets, letters = chunk.buffers()
    ends = np.frombuffer(offsets, np.int32, len(chunk) + 1, 4 * chunk.offset)
    return ends, memoryview(letters or b"")[ends[0] : ends[-1]]


def is_constant(text: pa.ChunkedArray) -> bool:
    word = text[0].as_py().encode() if len(text) else b""
    parts = map(laid_out, filter(len, text.chunks))
    return all(
        np.all(np.diff(ends) == len(word)) and bytes(letters) == word * (ends.size - 1) for ends, letters in parts
    )


def _of_letters(text: pa.ChunkedArray, letters: list[bytes]) -> Codes | None:
    """Encode a column of single letters by its bytes, or give None if a cell is none of these letters."""
    places = bytearray(b"\xff" * 256)
    for code, letter in enumerate(letters):
        places[ord(letter)] = code
    try:
        chunks = text.cast(pa.binary(1)).chunks
    except pa.ArrowInvalid:
        return None
    codes = b"".join(chunk.buffers()[1][chunk.offset : chunk.offset + len(chunk)] for chunk in chunks).translate(places)
    return None if b"\xff" in codes else np.frombuffer(codes, np.uint8)


def _of_words(text: pa.ChunkedArray, words: list[bytes]) -> Codes | None:
    """Encode a column of a few words, or give None if they are too many or some cell is none of them."""
    if sum(len(word) // _PIECE + 1 for word in words) > _MAX_PIECES:
        return None
    parts = []
    for chunk in filter(len, text.chunks):
        codes = np.zeros(len(chunk), np.uint8)
        for code, same in enumerate(_matches(chunk, words), 1):
            codes += same.view(np.uint8) * np.uint8(code)
        if not codes.all():
            return None
        parts.append(codes - np.uint8(1))
    return np.concatenate(parts)


def _matches(chunk: pa.Array, words: list[bytes]) -> Iterator[NDArray[np.bool_]]:
    """Yield, for each word, the cells that are it. Eight bytes are compared at a time, as one number."""
    ends, letters = laid_out(chunk)
    longest, starts, lengths = max(map(len, words)), (ends[:-1] - ends[0]).astype(np.intp), np.diff(ends)
    padded = b"".join([letters, bytes(longest + _PIECE)])
    from_each_byte = np.ndarray(len(padded) - _PIECE + 1, "<u8", padded, strides=(1,))
    pieces = {at: from_each_byte[at:][starts] for at in range(0, longest, _PIECE)}
    for word in words:
        same = lengths == len(word)
        for at in range(0, len(word), _PIECE):
            piece = word[at : at + _PIECE]
            same &= pieces[at] & np.uint64(256 ** len(piece) - 1) == np.uint64(int.from_bytes(piece, "little"))
        yield same
