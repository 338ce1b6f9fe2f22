"""The font of PDFs and pictures, how much room text takes, and what to install for letters that no font has."""

import textwrap
import unicodedata
from functools import cache, lru_cache

from survcore.basics.wording import listed
from survcore.report.renderer import RENDERER, RenderError

_PREFERRED = ("Arial", "Liberation Sans", "Helvetica", "Noto Sans", "DejaVu Sans")
_EMBEDDED = "Libertinus Serif"  # Typst has it on every machine
_OUR_SIGNS = set("–—‘’“”…≥≤≈−→βησμγχ⁻⁰⁴⁵⁶⁷⁸⁹")  # these and Latin letters are in the embedded fonts
_CJK = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH")


@cache
def family() -> str:
    """The first of the preferred fonts that is installed. Letters that it lacks come from any other font."""
    installed = RENDERER.run("families")
    return next((name for name in _PREFERRED if name in installed), _EMBEDDED)


def wrapped(text: str, width: float, size: float, *, bold: bool = False, max_lines: int | None = None) -> list[str]:
    """The lines that the text takes in this width, by an estimate that allows for a font a sixth wider than Arial."""
    double_width = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    letter_width = size * (0.60 if bold else 0.53) * (1 + double_width / max(len(text), 1))
    return textwrap.wrap(text, max(int(width / letter_width), 1), max_lines=max_lines, placeholder="…")


def font_advice(text: str) -> str:
    """A sentence that names the fonts to install for this text, or "" if every letter can be printed."""
    by_font: dict[str, str] = {}
    for letter in sorted(set(text) - _OUR_SIGNS):
        if letter >= "\u0180" and unicodedata.category(letter)[0] in "LNPS":
            font = _font_for(letter)
            by_font[font] = by_font.get(font, "") + letter
    missing = {font: letters for font, letters in by_font.items() if not _can_print(letters)}
    if not missing:
        return ""
    samples = listed(f"“{_first_missing(letters)}”" for letters in missing.values())
    return (
        f"No font on the machine that runs survcore has letters such as {samples}, so the PDF and pictures of charts "
        f"show boxes for them. Install {listed(missing)}, from fonts.google.com/noto, and start survcore again."
    )


def _font_for(letter: str) -> str:
    """The Noto font for a letter's script, which is the first word of its Unicode name."""
    script = unicodedata.name(letter, "").partition(" ")[0]
    if script in _CJK or "\u3000" <= letter <= "\u33ff":
        return "Noto Sans CJK"
    if script in ("LATIN", "GREEK", "CYRILLIC", "MODIFIER", "SUPERSCRIPT", "SUBSCRIPT"):
        return "Noto Sans"
    if letter.isalpha() or letter.isdecimal():
        return f"Noto Sans {'Math' if script == 'MATHEMATICAL' else script.title()}"
    return "Noto Emoji" if letter >= "\U0001f000" else "Noto Sans Symbols"


def _first_missing(letters: str) -> str:
    """One of the letters that cannot be printed, found by bisection."""
    while len(letters) > 1:
        half = len(letters) // 2
        letters = letters[half:] if _can_print(letters[:half]) else letters[:half]
    return letters


@lru_cache(maxsize=256)
def _can_print(letters: str) -> bool:
    """Whether the fonts have all these letters. PDF/A forbids the box that stands for a missing one."""
    try:
        RENDERER.run("pdf", b"#sys.inputs.letters", {"letters": " ".join(letters)}, ["a-2b"])
    except RenderError as error:
        return error.code != "refused"
    return True
