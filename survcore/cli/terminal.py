"""Printing to a terminal or a pipe whose code page lacks some letters, as Windows' does."""

import codecs
import io
import unicodedata

_SPELL_OUT = "survcore-spell-out"
_SIGNS = {
    **dict.fromkeys("−–—─", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "≠": "!=",
    "±": "+/-",
    "×": "x",
    "·": "-",
    "•": "-",
    "→": "->",
    "⁻": "^-",
    "∞": "infinity",
    "√": "sqrt",
    "∫": "integral",
    "Σ": "sum",
    "°": " deg ",
    "²": "^2",
    "λ": "lambda",
    "µ": "mu",
}


def spell_out_missing_letters(stream: object) -> None:
    """Make the stream write "beta" for β and ">=" for ≥ where its encoding has no such letter, and never "?"."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors=_SPELL_OUT)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(letter: str) -> str:
    """A letter with no plain form, such as a Chinese one, is given by its number, so that names stay apart."""
    name = unicodedata.name(letter, "")
    if letter in _SIGNS:
        return _SIGNS[letter]
    if name.startswith("GREEK"):
        return name.rpartition(" LETTER ")[2].partition(" WITH ")[0].lower()
    without_accents = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return without_accents or letter.encode("ascii", "backslashreplace").decode()


codecs.register_error(_SPELL_OUT, _spelt_out)
