"""Status words and flags: what a cell says on its own, and whether a column is made of such cells."""

import re
from functools import lru_cache

from survcore.basics.cache import cached_on_owner
from survcore.reading.table.columns import Column, kind_of
from survcore.reading.vocabulary.phrases import Phrase, fold, is_planned_work, is_repair_call, tokens, understand
from survcore.reading.vocabulary.words import (
    FAILED_BESIDE,
    FINDING_WORDS,
    IMPAIRED_WORDS,
    MACHINE_STATES,
    STATUS_ABBREVIATIONS,
)

_SHORT = {word: meaning for meaning, words in STATUS_ABBREVIATIONS.items() for word in words.split(", ")}
_GOING = ("running", "suspended", "censored", "in-service")
_SITE_CODE = re.compile(r"[^\W\d]{1,3}[-_ ]?\d+")
_CLAUSE_END = re.compile(r"\s[-–—]\s|[,;:(\[]")
_REMARK = re.compile(r"\s+[-–—/]\s*|\s*[-–—]\s+|\s*[:;,(\[#]|\s+(?=\S*\d)")


@lru_cache(maxsize=8192)
def word_meaning(text: str) -> str:
    """Interpret a status by its words alone, or return "". A site's code, such as "PM01", means nothing."""
    if short := _SHORT.get(fold(text)):
        return short
    if _SITE_CODE.fullmatch(text.strip()):
        return ""
    phrase = understand(text)
    if kinds := phrase.ideas & {"left-censored", "interval-censored"}:
        return min(kinds)
    if may_be_a_fault(text):
        return ""
    if phrase.says("not") and (side := _side_beside_a_denial(text)):
        return side
    if len(phrase.unknown) <= 2 and (side := side_of(phrase)) and not _denies_something_else(text):
        return side
    head = status_head(text)
    return "" if head == text else side_of(understand(head))


def may_be_a_fault(text: str) -> bool:
    """Test for words of survival that may describe a failure, as in "Running hot" and "Lost signal"."""
    phrase = understand(text)
    if phrase.says("running"):
        return not set(phrase.unknown).isdisjoint(IMPAIRED_WORDS)
    return "lost" in tokens(text) and phrase.says("measurement")


def _side_beside_a_denial(text: str) -> str:
    """Read the plain clause of a status whose other clause denies something else, as in "No output, failed"; or ""."""
    clauses = [understand(clause) for clause in _CLAUSE_END.split(text)]
    sides = {side_of(clause) for clause in clauses if not clause.says("not") and not clause.unknown} - {""}
    denials = [clause for clause in clauses if clause.says("not")]
    is_apart = not any(clause.says_only("not") or side_of(clause) for clause in denials)
    return sides.pop() if len(sides) == 1 and is_apart and not _says_no_failure_was_found(text) else ""


def _says_no_failure_was_found(text: str) -> bool:
    """Test for "Fault not found" and the like. In "Failed: drive not found", it is something else that was not."""
    rest = [word for word in tokens(text) if word not in FINDING_WORDS]
    return understand(" ".join(rest)).says_only("failed", "event", "plural", "not")


def _denies_something_else(text: str) -> bool:
    """Test whether a negation follows a status word and belongs to what comes next, as in "Dead no power"."""
    words = tokens(text)
    negation = next((place for place, word in enumerate(words) if understand(word).says("not")), 0)
    before, after = understand(" ".join(words[:negation])), understand(" ".join(words[negation + 1 :]))
    if not side_of(before) or after.says("failed", "event") or _says_no_failure_was_found(text):
        return False
    return bool(after.ideas or after.unknown)


@lru_cache(maxsize=8192)
def status_head(text: str) -> str:
    """Strip the free text from a status: "Failed" of "Failed - RMA 4012".

    Free text that says the opposite, as in "Failed, then running", is kept.
    """
    before_remark = _REMARK.split(text, maxsplit=1)[0]
    for head in (before_remark, text.partition(" ")[0]):
        phrase, rest = understand(head), understand(text[len(head) :])
        side = side_of(phrase) if len(head) > 1 and not phrase.unknown else ""
        is_sentence = head != before_remark
        if is_sentence and (side != "failed" or rest.says("not")):  # "Running hot" may be a failure
            continue
        if side and side_of(rest) in ("", side) and not _SITE_CODE.fullmatch(text.strip()):
            return head
    return text


@lru_cache(maxsize=8192)
def log_meaning(text: str) -> str:
    """Classify a row of a log by this word: "failed", "planned", "suspended" (an end), or ""."""
    phrase = understand(text)
    if _SITE_CODE.fullmatch(text.strip()) or phrase.says("restored"):
        return ""
    if state := MACHINE_STATES.get(fold(text)):
        return state
    if is_repair_call(text):
        return "failed"
    if is_planned_work(text) and not phrase.says("running", "in-service", "failed", "removed"):
        return "planned"
    if phrase.says_only("end", "removed", "as-of") or (phrase.says("end") and not phrase.says("failed")):
        return "suspended"
    if phrase.says("replaced", "repair", "unplanned") or fold(text) == "cm":
        return "suspended" if phrase.says("not") else "failed"
    meaning = word_meaning(text)
    return meaning if meaning in ("failed", "suspended") else ""


def starts_record(text: str) -> bool:
    """Test whether a row of a log is, by this word, the start of its system's record."""
    return understand(text).says_only("start")


def side_of(phrase: Phrase) -> str:
    """Classify a phrase as "failed" or "suspended"; "" if it speaks of both or of neither."""
    fails, runs = phrase.says("failed", "event"), phrase.says(*_GOING)
    if phrase.says("not") and fails:
        return "suspended"
    if fails == runs:
        return "failed" if fails and phrase.says_only("failed", "in-service") else ""
    if phrase.says("not"):
        return "" if phrase.says("in-service") or phrase.unknown else "failed"
    return "failed" if fails else "suspended"


def meaning_under(column: Column, value: str) -> str:
    """Interpret a word, or a yes or no under a header such as "Failed". "" for a code that must be asked about."""
    side, truth = side_of(column.phrase), truth_of(value)
    if truth is None or not side or column.phrase.says("censored"):
        return word_meaning(value)
    return "failed" if truth == (side == "failed") else "suspended"


def truth_of(text: str) -> bool | None:
    """Read "1" or "yes" as True, "0" or "no" as False, and anything else as None."""
    phrase, word = understand(text), fold(text)
    if word in ("1", "x", "t", "✓", "✔") or phrase.says_only("yes"):
        return True
    return False if word in ("0", "n") or phrase.says_only("no", "not") else None


def truths_of(values: list[str]) -> dict[str, bool | None]:
    """Read each value as `truth_of` does. "F" is false only beside "T", and "S" is yes only beside "N"."""
    letters = {value.lower() for value in values}
    paired = {"f": False} if "t" in letters else {"s": True} if "n" in letters and "f" not in letters else {}
    return {value: paired.get(value.lower(), truth_of(value)) for value in values}


@cached_on_owner
def is_flag(column: Column) -> bool:
    """Test whether it holds just 0 and 1, or yes and no, but for a slip."""
    if (column.kind == "number" and column.n_distinct > 4) or not column.values:
        return False
    odd = [value for value, truth in truths_of(column.values).items() if truth is None]
    if any(kind_of(value) == "number" for value in odd) or all(truth_of(value) is None for value in column.values):
        return False
    return sum(text in odd for text in column.sample) <= 0.2 * len(column.sample)


@cached_on_owner
def worded_share(column: Column) -> float:
    """Compute the share of the cells that are status words."""
    if column.kind != "text":
        return 0.0
    if column.n_distinct > 60 and len(set(map(status_head, column.sample[:40]))) > 20:
        return 0.0
    words = set(map(fold, column.sample))
    known = {text for text in set(column.sample) if word_meaning(text) or FAILED_BESIDE.get(fold(text)) in words}
    return sum(text in known for text in column.sample) / len(column.sample)


def tells_bounds(column: Column) -> bool:
    """Test whether it marks units that failed at an unknown age."""
    return not {"left-censored", "interval-censored"}.isdisjoint(map(word_meaning, column.values))
