"""Status words and flags: what a cell says on its own, and whether a column is made of such cells."""

from survcore.basics.cache import cached_on_owner
from survcore.reading.table.columns import Column, kind_of
from survcore.reading.vocabulary.phrases import Phrase, fold, understand

_ABBREVIATIONS = {
    "failed": "f, nok, n.i.o., nio, ko, ng, exact",
    "suspended": "s, c, rc, sus, run, none, +, right, rechts, droite, derecha, direita, destra",
    "left-censored": "lc, left, links, gauche, izquierda, esquerda, sinistra",
    "interval-censored": "ic, interval, intervall, intervalle, intervalo, intervallo",
}
_SHORT = {word: meaning for meaning, words in _ABBREVIATIONS.items() for word in words.split(", ")}
FAILED_BESIDE = {"complete": "censored", "cm": "pm", "u": "c"}
_GOING = ("running", "suspended", "censored", "in-service")


def word_meaning(text: str) -> str:
    """What a word means on its own, or ""."""
    phrase = understand(text)
    if short := _SHORT.get(fold(text)):
        return short
    if kinds := phrase.ideas & {"left-censored", "interval-censored"}:
        return min(kinds)
    return side_of(phrase) if len(phrase.unknown) <= 2 else ""


def side_of(phrase: Phrase) -> str:
    """Whether it speaks of failing or of running; "" if of both or neither."""
    fails, runs = phrase.says("failed", "event"), phrase.says(*_GOING)
    if phrase.says("not") and fails:
        return "suspended"
    if fails == runs:
        return "failed" if fails and phrase.says_only("failed", "in-service") else ""
    if phrase.says("not"):
        return "" if phrase.says("in-service") or phrase.unknown else "failed"
    return "failed" if fails else "suspended"


def meaning_under(column: Column, value: str) -> str:
    """What a word means, or a yes or no under a header such as "Failed"; "" for a code that must be asked about."""
    side, truth = side_of(column.phrase), truth_of(value)
    if truth is None or not side or column.phrase.says("censored"):
        return word_meaning(value)
    return "failed" if truth == (side == "failed") else "suspended"


def truth_of(text: str) -> bool | None:
    """True for "1" or "yes", False for "0" or "no", and None for anything else."""
    phrase, word = understand(text), fold(text)
    if word in ("1", "x", "t", "✓", "✔") or phrase.says_only("yes"):
        return True
    return False if word in ("0", "n") or phrase.says_only("no", "not") else None


def truths_of(values: list[str]) -> dict[str, bool | None]:
    """ "F" is false only beside "T", and "S" is yes only beside "N"."""
    letters = {value.lower() for value in values}
    paired = {"f": False} if "t" in letters else {"s": True} if "n" in letters and "f" not in letters else {}
    return {value: paired.get(value.lower(), truth_of(value)) for value in values}


def is_flag(column: Column) -> bool:
    """Whether it holds just 0 and 1, or yes and no, but for a slip."""
    if (column.kind == "number" and column.n_distinct > 4) or not column.values:
        return False
    odd = [value for value, truth in truths_of(column.values).items() if truth is None]
    if any(kind_of(value) == "number" for value in odd) or all(truth_of(value) is None for value in column.values):
        return False
    return sum(text in odd for text in column.sample) <= 0.2 * len(column.sample)


@cached_on_owner
def worded_share(column: Column) -> float:
    """The share of its cells that are status words."""
    if column.kind != "text" or column.n_distinct > 60:
        return 0.0
    words = set(map(fold, column.sample))
    known = {text for text in set(column.sample) if word_meaning(text) or FAILED_BESIDE.get(fold(text)) in words}
    return sum(text in known for text in column.sample) / len(column.sample)


def tells_bounds(column: Column) -> bool:
    """Whether it marks units that failed at an unknown age."""
    return not {"left-censored", "interval-censored"}.isdisjoint(map(word_meaning, column.values))
