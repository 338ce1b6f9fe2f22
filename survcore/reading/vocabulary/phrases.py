"""What a header or a cell says, by the table of words."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from survcore.reading.vocabulary.words import (
    ANY_FAILURE_WORDS,
    MISSING_WORDS,
    PLANNED_WORDS,
    PLANNED_WORK_WORDS,
    REPAIR_CALL_WORDS,
    SHORT_UNITS,
    STRESS_UNITS,
    SUMMARY_WORDS,
    WORDS,
)

_IDEOGRAPH = "\u3040-\u30ff\u3400-\u9fff"
_TOKEN = re.compile(rf"[{_IDEOGRAPH}]|\d+|[^\W\d_{_IDEOGRAPH}]+")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff]")
_BRACKETS = re.compile(r"[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-zA-Z])|(?<=[a-z]{3})(?=[A-Z]$)")
_POWER_OF_TEN = re.compile(r"[x×]? ?(?<![\d.])10(?:(?:\^|\*\*)[36](?!\d)|[³⁶])")
_LONGEST_PHRASE = 7
_LONGEST_TEXT = 300
_SHORTEST_PART = 4


def tidy(text: str) -> str:
    """Clean a text to what it looks like: composed accents, single spaces, nothing invisible."""
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text  # how exports keep Excel off a cell


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Strip a text of case, Latin accents and full-width forms."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", tidy(text)))
    return unicodedata.normalize("NFC", bare).casefold()


@lru_cache(maxsize=8192)
def tokens(text: str) -> tuple[str, ...]:
    """Split the text into words, numbers and ideographs, without case or accents."""
    return tuple(_TOKEN.findall(fold(_CAMEL_CASE.sub(" ", text[:_LONGEST_TEXT]))))


def _phrases(line: str) -> list[tuple[str, ...]]:
    return [words for phrase in line.split(",") if (words := tokens(phrase))]


_IDEAS = {
    phrase: frozenset([name] if name.startswith("unit:") else name.split())
    for name, languages in reversed(WORDS.items())
    for line in languages
    for phrase in _phrases(line)
}
_ENGLISH = {phrase for languages in WORDS.values() for phrase in _phrases(languages[0])}
_SUMMARIES = set(_phrases(SUMMARY_WORDS))
_PLANNED = set(_phrases(PLANNED_WORDS))
_PLANNED_WORK = _PLANNED | set(_phrases(PLANNED_WORK_WORDS))
_ANY_FAILURE = set(_phrases(ANY_FAILURE_WORDS))
_REPAIR_CALLS = set(_phrases(REPAIR_CALL_WORDS))
_MISSING = {word.strip() for word in MISSING_WORDS.split(",")}


@dataclass(frozen=True)
class Phrase:
    """The ideas in a text, and the words of it that the table does not hold."""

    ideas: frozenset[str]
    unknown: tuple[str, ...]
    unit: str
    foreign: bool

    def says(self, *ideas: str) -> bool:
        """Test whether it holds any of these ideas."""
        return not self.ideas.isdisjoint(ideas)

    def says_only(self, *ideas: str) -> bool:
        return bool(self.ideas) and self.ideas <= set(ideas) and not self.unknown


@lru_cache(maxsize=8192)
def understand(text: str) -> Phrase:
    """Find the ideas and the unit in a text, taking the longest known phrase at each word."""
    text = _POWER_OF_TEN.sub(lambda power: " million " if power[0][-1] in "6⁶" else " thousand ", text[:_LONGEST_TEXT])
    words, said, unknown, foreign = tokens(text), [], [], False
    start = 0
    while start < len(words):
        sizes = range(min(_LONGEST_PHRASE, len(words) - start), 0, -1)
        known = next((phrase for size in sizes if (phrase := words[start : start + size]) in _IDEAS), None)
        ideas = _IDEAS[known] if known else _compound(words[start])
        said += sorted(ideas)
        unknown += [] if ideas else [words[start]]
        foreign |= bool(known) and known not in _ENGLISH and "filler" not in ideas
        start += len(known) if known else 1
    unit = _unit(text, said)
    names = {"unit" if idea.startswith("unit:") else idea for idea in said} | ({"unit"} if unit else set())
    left = tuple(word for word in unknown if not (unit and word in SHORT_UNITS))
    return Phrase(frozenset(names - {"filler"}), left, unit, foreign)


def _compound(word: str) -> frozenset[str]:
    """Find the ideas in words that are run together, as in "Ausfalldatum" or "failuretime"."""
    for cut in range(_SHORTEST_PART, min(len(word), 40) - _SHORTEST_PART + 1):
        head, tail = word[:cut], _IDEAS.get((word[cut:],))
        if tail and (ideas := _IDEAS.get((head,)) or _IDEAS.get((head.removesuffix("s"),))):
            return ideas | tail
    numbered = _IDEAS.get((re.sub("(?:id|num|nr)$", "", word),), frozenset())  # as in "ASSETNUM"
    if not numbered.isdisjoint(("thing", "work-order")):
        return numbered | {"identifier"}
    endings = ("time", "zeit", "dauer", "stunden", "datum", "hours", "zyklen", "nummer", "kosten", "monat")
    return next((_IDEAS[(ending,)] for ending in endings if word.endswith(ending)), frozenset())


def _unit(text: str, ideas: list[str]) -> str:
    """Find the unit of age that a text names, with any multiple such as "thousand"."""
    units = [idea.removeprefix("unit:") for idea in ideas if idea.startswith("unit:")]
    short = [
        re.sub(r"^(?:[x×]? ?1000|thousand|million) ", "", word)
        for word in _BRACKETS.findall(fold(text[:_LONGEST_TEXT]))
    ]
    if not {"time", "age", "lower", "upper", "start", "end", "entry"}.isdisjoint(ideas):
        short += re.findall(r"[ _/,]([a-z]+)$", text[-8:])
    units = [*units, *(SHORT_UNITS[word] for word in short if word in SHORT_UNITS)]
    if not units:
        return "hours" if fold(text) in ("h", "std") else ""
    return " ".join([*(size for size in ("hundred", "thousand", "million") if size in ideas), units[-1]])


def unit_named(text: str) -> str:
    """Give the unit that this text is the name of, or ""."""
    phrase = understand(text)
    short = SHORT_UNITS.get(fold(text).strip(".()[] "))
    return short or (phrase.unit if phrase.says_only("unit", "thousand", "million") else "")


def is_missing(text: str) -> bool:
    """Test whether the cell is empty, or stands for an empty one."""
    folded = fold(text)
    return not folded.strip("-–—−_.*?/ =:") or folded in _MISSING


def is_error(text: str) -> bool:
    """Test whether the cell shows a formula's error, as in "#DIV/0!"."""
    return ("#" in text or ":" in text) and bool(
        re.fullmatch(r"#[^\W\d][\w/¡ ]*[!?]|#¡.*!|#N/?[AVD]|#ERROR|#{3,}|Err:\d+", text.strip())
    )


@lru_cache(maxsize=8192)
def is_summary(text: str) -> bool:
    """Test whether the cell labels a total, a mean or the like."""
    words = tokens(text)
    totals = {"total", "subtotal", "totals", "summe", "gesamt", "totale"}
    return words in _SUMMARIES or (0 < len(words) <= 4 and not totals.isdisjoint((words[0], words[-1])))


def is_planned(text: str) -> bool:
    """Test whether the cell speaks of a planned removal, or of a test that was stopped."""
    return _holds_any(tokens(text), _PLANNED)


def is_planned_work(text: str) -> bool:
    """Test whether the cell, in a log of repairs, speaks of planned or preventive work."""
    return _holds_any(tokens(text), _PLANNED_WORK) and not understand(text).says("unplanned", "not")


def is_any_failure(text: str) -> bool:
    """Test whether the cell says "breakdown" or the like, and nothing of what broke."""
    return tokens(text) in _ANY_FAILURE


def is_repair_call(text: str) -> bool:
    """Test whether the cell, in a log of repairs, says only that trouble was reported."""
    return tokens(text) in _REPAIR_CALLS


def _holds_any(words: tuple[str, ...], phrases: set[tuple[str, ...]]) -> bool:
    """Test whether the words hold one of these phrases, of one word or two."""
    return not phrases.isdisjoint([*zip(words), *pairwise(words)])


def stress_unit(header: str) -> str:
    """Give the symbol of the unit of stress that a header has in brackets or ends in, or ""."""
    text = fold(header[:_LONGEST_TEXT])
    endings = [*_BRACKETS.findall(text), *re.findall(r"(?:^|[\s_,])([^\s_,]+)$", text)]
    return next((STRESS_UNITS[ending] for ending in endings if ending in STRESS_UNITS), "")


@lru_cache(maxsize=8192)
def is_still_running(text: str) -> bool:
    """Test whether the cell says just that, or "no failure", where an age or a date would be."""
    phrase = understand(text)
    is_negated = phrase.says("not") and phrase.says_only("not", "failed")
    return is_negated or phrase.says_only("running", "in-service", "censored", "suspended")
