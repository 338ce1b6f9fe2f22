"""Names of one thing that are spelt in several ways, such as "CAT777", "CAT 777" and "Caterpillar 777"."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from survcore.reading.vocabulary.phrases import fold

_MAX_NAMES = 5_000


def find_spellings(labels: pd.Categorical) -> dict[str, str]:
    """Give, for each rarer spelling of a name, the commonest one."""
    if len(labels.categories) > _MAX_NAMES:
        return {}
    alike = defaultdict(list)
    for code, name in enumerate(labels.categories):
        alike[_key(name)].append(code)
    sets = _with_abbreviations(alike)
    if not sets:
        return {}
    rows, names = np.bincount(labels.codes, minlength=len(labels.categories)), labels.categories
    spellings: dict[str, str] = {}
    for codes in sets:
        commonest = max(codes, key=lambda code: rows[code])
        spellings |= {names[code]: names[commonest] for code in codes if code != commonest and rows[code]}
    return spellings


def _key(name: str) -> tuple[str, str]:
    """Split a name into its first letters and the rest, without case or spaces. "1.5" is not "15", nor "A+" "A-"."""
    text = re.sub(r"(?<=[^\W\d])[\s_.-]+(?=\w)|(?<=\d)[\s_-]+(?=[^\W\d])", "", fold(name))
    letters = re.match(r"[^\W\d]*", text)
    assert letters is not None
    return letters[0], text[letters.end() :]


def _with_abbreviations(alike: dict[tuple[str, str], list[int]]) -> list[list[int]]:
    """Join the names that have the same number after a word and after that word cut short."""
    by_number = defaultdict(list)
    for letters, rest in sorted(alike):
        by_number[rest].append(letters)
    for rest, words in by_number.items():
        shortest = words[0]
        for word in words[1:]:
            if len(rest) > 1 and len(shortest) >= 3 and word.startswith(shortest) and len(word) > len(shortest) + 2:
                alike[shortest, rest] += alike.pop((word, rest))
            else:
                shortest = word
    return [codes for codes in alike.values() if len(codes) > 1]


def merged(labels: pd.Categorical, names: dict[str, str]) -> pd.Categorical:
    """Put each of these spellings' names in its place."""
    if not names:
        return labels
    places, distinct = pd.factorize(np.array([names.get(name, name) for name in labels.categories], object))
    return pd.Categorical.from_codes(places[labels.codes], pd.Index(distinct, object))
