"""A column of the table: what its header says, and what its cells look like."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np
import pandas as pd

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.reading.cells.dates import is_date, parse_dates
from survcore.reading.cells.grid import Cells, sample_rows
from survcore.reading.cells.numbers import Numbers, parse_cell, parse_numbers
from survcore.reading.vocabulary.phrases import Phrase, is_error, is_missing, is_still_running, tidy, understand

_PLAIN = re.compile(r"-?\d+(?:[.,]\d+)?")
_PLAIN_LINES = re.compile(r"(?:[0-9]++(?:\.[0-9]++)?\n)++")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ T][\d:.]+)?")
_NUMBER_SIGN = re.compile(
    r"(?i)#|№|\bn[°º]|\bno(?:\.|(?=[ _](?:of\b|of_|at\b|in\b|\w+(?:ed|ing|s)\b)))"
    r"|(?:(?<=^failure[ _])|(?<=^event[ _])|(?<=^repair[ _]))no$"
)
_SYMBOLS_THAT_ARE_WORDS = ("H", "Mo", "MO", "mo", "Si")  # as elements, not as hours, months and yes
_SAMPLE = 400
_ALIGNED_SAMPLE = 2_000
_FEW = 12


@lru_cache(maxsize=16384)
def kind_of(text: str) -> str:
    """Classify a cell as "empty", "number", "date" or "text"."""
    if _PLAIN.fullmatch(text):
        return "number"
    if _ISO_DATE.fullmatch(text):
        return "date"
    if is_missing(text):
        return "empty"
    if len(text) < 80 and re.search(r"\d|(?i:inf)|∞", text):
        if is_date(text):
            return "date"
        if any(parse_cell(text, mark).is_value for mark in ".,"):
            return "number"
    return "text"


@lru_cache(maxsize=4096)
def understand_header(text: str) -> Phrase:
    """Find what a header says. "No. failed" and "# failed" are numbers, and a legend is no part of the name."""
    if text.strip() in _SYMBOLS_THAT_ARE_WORDS:
        return Phrase(frozenset(), (text.strip().lower(),), "", False)
    name = re.sub(r"[(\[][^)\]]*=.*|[\s,;:]\S+\s*=.*", "", text[:300])
    return understand(_NUMBER_SIGN.sub(" number ", name))


@lru_cache(maxsize=16384)
def label_of(text: str) -> str:
    """Normalise the spelling of a name: "1.0" becomes "1", and "NA" becomes empty."""
    if text.isascii() and text.isalnum():
        return "" if text.isalpha() and text.lower() != "none" and is_missing(text) else text
    if not _PLAIN.fullmatch(text):
        text = tidy(text).removeprefix("'")
    if whole := re.fullmatch(r"(-?\d+)[.,]0{1,2}|(0)[.,]0+|([12])[.,]0{4,}", text):
        return whole[1] or whole[2] or whole[3]
    return "" if kind_of(text) == "empty" and text.lower() not in ("none", "*", "?") else text


@lru_cache(maxsize=16384)
def label_key(label: str) -> str:
    """Make a key shared by names that differ only in case, full-width forms or a closing full stop."""
    return unicodedata.normalize("NFKC", label).casefold().removesuffix(".")


@dataclass(frozen=True, eq=False)
class Scale:
    """What turns each row's number into `unit`, by the column `source`. NaN where nothing can."""

    source: str
    unit: str
    factors: Floats


@dataclass(frozen=True, eq=False)
class Column:
    """`name` is unique in its table. `header` is as written, and may be empty."""

    name: str
    header: str
    letter: str
    cells: Cells
    scale: Scale | None = None

    def take(self, rows: Ints | slice) -> Column:
        scale = self.scale and replace(self.scale, factors=self.scale.factors[rows])
        return replace(self, cells=self.cells.take(rows), scale=scale)

    def holds(self, among: Flags, test: Callable[[str], bool]) -> Flags:
        """Mark those of these rows whose text passes the test."""
        passes = np.zeros(len(self.cells), bool)
        if among.any():
            codes, texts = self.cells.take(np.flatnonzero(among)).distinct
            passes[among] = np.array([test(text) for text in texts])[codes]
        return passes

    @cached_property
    def phrase(self) -> Phrase:
        return understand_header(self.header)

    @cached_property
    def _sampled_texts(self) -> list[str]:
        size = len(self.cells)
        return (self.cells if size <= _SAMPLE else self.cells.take(sample_rows(size, _SAMPLE))).texts()

    @cached_property
    def _is_plain(self) -> bool:
        """Whether every sampled cell is a bare number, as in most columns. Those need no look at each cell."""
        joined = "\n".join([*self._sampled_texts, ""])
        return bool(_PLAIN_LINES.fullmatch(joined)) and joined.count("\n") == len(self._sampled_texts)

    @cached_property
    def sample(self) -> list[str]:
        """Some of the cells that are filled, in their order."""
        texts = self._sampled_texts
        if self._is_plain:
            return texts
        if len(self.cells) > _SAMPLE and texts.count("") > len(texts) / 2:
            filled = np.flatnonzero(~self.cells.is_empty())
            texts = self.cells.take(filled[sample_rows(filled.size, _SAMPLE)]).texts()
        return [text.strip() for text in texts if kind_of(text) != "empty" and not is_error(text)]

    @cached_property
    def kind(self) -> str:
        """What most cells are: "empty", "number", "date" or "text"."""
        if self._is_plain:
            return "number"
        kinds = Counter(map(kind_of, self.sample))
        if not kinds:
            return "empty"
        if kinds["text"] and (kinds["date"] or (kinds["number"] and self.phrase.says("time", "age", "unit"))):
            # "Still running" may stand in place of a date or an age.
            kinds["text"] -= sum(is_still_running(text) for text in self.sample if kind_of(text) == "text")
        if kinds["text"] > (0.6 if self.phrase.says("time", "age", "unit", "date") else 0.4) * len(self.sample):
            return "text"
        return "date" if kinds["date"] >= kinds["number"] else "number"

    @cached_on_owner
    def numbers(self, decimal: str) -> Numbers:
        numbers = parse_numbers(self.cells, decimal)
        if self.scale is None:
            return numbers
        factors = self.scale.factors
        return Numbers(numbers.value * factors, numbers.mark, numbers.end * factors, self.scale.unit)

    @cached_property
    def marks(self) -> str:
        """The decimal marks that could be its own. By the wrong one, a long column is slow to read."""
        marked = list(islice((text for text in self.sample if "." in text or "," in text), 40))
        if self._is_plain and any(text[-4:-3] != "." for text in marked):  # no point in it can separate thousands
            return "."
        read = {mark: sum(not np.isnan(_value(text, mark)) for text in marked) for mark in (".," if marked else ".")}
        return "".join(mark for mark in read if read[mark] == max(read.values()))

    @cached_property
    def sampled_numbers(self) -> Floats:
        """Enough to tell a role by: the decimal mark is not settled yet, so a whole number is preferred."""
        if self._is_plain and self.marks == ".":
            values = np.array(self.sample, float)
            return values[np.isfinite(values)]
        marks = ".," if re.search(r"[.,]\d{3}(?!\d)|,", " ".join(self.sample)) else "."
        readings = [np.array([_value(text, mark) for text in self.sample], float) for mark in marks]
        best = max(readings, key=lambda values: (np.isfinite(values).sum(), np.sum(values == np.round(values))))
        return best[np.isfinite(best)]

    @cached_property
    def some_rows(self) -> Column:
        """The column at a sample of its rows, which is the same for every column of a table."""
        size = len(self.cells)
        return self if size <= _ALIGNED_SAMPLE else self.take(sample_rows(size, _ALIGNED_SAMPLE))

    @cached_property
    def row_values(self) -> Floats:
        """The numbers of `some_rows`, by the decimal mark that reads the most, or gives whole numbers; else NaN."""
        if self._is_plain and self.marks == "." and self.scale is None and len(self.sample) == len(self.cells):
            return np.array(self.sample, float)
        readings = (self.some_rows.numbers(mark).value for mark in self.marks)
        return max(readings, key=lambda values: (np.isfinite(values).sum(), np.sum(values == np.round(values))))

    @cached_property
    def row_days(self) -> Floats:
        """The dates of `some_rows` as days, by the order that reads the most. NaN where there is none."""
        readings = (parse_dates(self.some_rows.cells, order)[0] for order in ("day-first", "month-first"))
        return max(readings, key=lambda days: np.isfinite(days).sum())

    @cached_property
    def is_whole(self) -> bool:
        """Whether nearly all its cells could be counts."""
        values = self.sampled_numbers
        return self.kind == "number" and np.sum((values >= 0) & (values == np.round(values))) >= 0.8 * values.size > 0

    @cached_property
    def is_row_number(self) -> bool:
        if self.kind != "number" or len(self.cells) < 3:
            return False
        first = np.array([_value(text, ".") for text in self.cells.take(slice(60)).texts()])
        steps = np.diff(first[np.isfinite(first)])
        return bool(steps.size > 1 and np.all(steps > 0) and np.mean(steps == 1) >= 0.85)

    @cached_property
    def labels(self) -> pd.Categorical:
        """Each cell as a name. Spellings that differ only in case or spaces are one; an empty cell is ""."""
        codes, texts = self.cells.distinct
        spellings: dict[str, str] = {}
        names = [spellings.setdefault(label_key(label), label) for label in map(label_of, texts)]
        places, distinct = pd.factorize(np.array(names, object))
        if len(distinct) < len(texts):
            codes = places.take(codes)
        return pd.Categorical.from_codes(codes, pd.Index(distinct, object), validate=False)

    @cached_property
    def n_distinct(self) -> int:
        """How many different values the sample has."""
        if self._is_plain and not any("." in text for text in self.sample):
            return len(set(self.sample))
        return len({label_key(label_of(text)) for text in set(self.sample)})

    @cached_property
    def values(self) -> list[str]:
        """Its different values if they are few, or else none."""
        return [name for name in self.labels.categories if name] if self.n_distinct <= _FEW else []

    @cached_property
    def filled_share(self) -> float:
        if self._is_plain:
            return 1.0
        return sum(kind_of(text) != "empty" for text in self._sampled_texts) / max(len(self._sampled_texts), 1)

    @property
    def repeats(self) -> bool:
        """Whether its values name groups of rows, as serial numbers do not."""
        return self.n_distinct <= 0.6 * len(self.sample)


def _value(text: str, decimal: str) -> float:
    is_plain = text.isascii() and text.replace(decimal, "", 1).isdigit()
    return float(text.replace(",", ".")) if is_plain else parse_cell(text, decimal).value
