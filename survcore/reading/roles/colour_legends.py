"""Colours and fonts are not read, so a sheet that marks its failures with them would seem to hold nothing else."""

import re

from survcore.reading.questions import ReadSession, quoted
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import fold, understand
from survcore.reading.vocabulary.words import COLOUR_WORDS, FORMAT_WORDS


def _any_of(words: str) -> str:
    return rf"(?<![a-z])(?:{'|'.join(fold(word) for word in words.split(','))})(?![a-z])"


_COLOUR = _any_of(COLOUR_WORDS)
_PARTS = "rows?|cells?|ones|text|font|fill|values?|numbers?|figures|entries|are|is|means?|marks?|shows?|if|for"
_LEGEND = (
    rf"{_any_of(FORMAT_WORDS)}|{_COLOUR}\s*(?:[=:]|->|→|(?:{_PARTS})\b)"
    rf"|(?:=|\b(?:in|en|em|are|by|marked))\s*{_COLOUR}\s*(?:$|[^\w\s])"
)
_OUTCOMES = ("running", "suspended", "censored")


def ask_about_formatting(table: Table, session: ReadSession) -> None:
    """Ask whether colours or fonts mark survivors, in a table in which no cell does."""
    lines = (*table.remarks, *table.side_notes, *(column.header for column in table.columns.values()))
    if line := next(filter(_speaks_of_formatting, lines), ""):
        text = (
            f"The sheet says {quoted(line)}, but colours and fonts are not read. If they show which units failed, add "
            "a column “Status” with Failed or Running, and upload the file again. Or did every unit fail?"
        )
        session.ask("formatting", text, {"all-failed": "Every unit failed: the formatting means something else"})


def _speaks_of_formatting(line: str) -> bool:
    """Test whether a text is a legend, as "Failures in red" is and "Red LED failures" is not."""
    text = re.sub(rf"{_COLOUR}\s*[=:]?\s*{_COLOUR}\s*$", "", fold(line))  # as in "Colour: black"
    if re.search(_LEGEND, text):
        return True
    rest, colours = re.subn(_COLOUR, " ", text)
    phrase = understand(rest)
    return bool(colours) and (phrase.says(*_OUTCOMES) or phrase.says_only("failed", "plural", "thing", "number"))
