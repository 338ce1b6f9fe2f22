"""Cautions: doubts about a result that do not stop it."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum


class Weight(IntEnum):
    """How much a caution matters. A `DECISIVE` one could change the decision, and stands beside the headline."""

    NOTE = 0
    WARNING = 1
    DECISIVE = 2


class Caution(str):
    """A sentence for the reader, with a code and a weight for programs.

    It is a `str`. Programs should test `code`, since the wording may change.

    Parameters
    ----------
    text : str
        What is in doubt, and what to do about it.
    code : str
        The kind of doubt, such as ``"few-failures"``.
    weight : int
        0 for a note, 1 for a warning, 2 for a doubt that could change the decision.

    Examples
    --------
    >>> [caution.code for caution in sc.fit(sc.LifeData.from_times([410, 650])).cautions]
    ['few-failures']
    """

    code: str
    weight: Weight

    def __new__(cls, text: str, code: str, weight: int = Weight.WARNING) -> Caution:
        caution = super().__new__(cls, text)
        caution.code, caution.weight = code, Weight(weight)
        return caution

    def __reduce__(self) -> tuple[type[Caution], tuple[str, str, int]]:
        return Caution, (str(self), self.code, int(self.weight))


def reworded(caution: Caution, text: str) -> Caution:
    """The caution with another text, such as one that names its group. The code and the weight are kept."""
    return Caution(text, caution.code, caution.weight)


def with_codes(cautions: Iterable[Caution], *codes: str) -> list[Caution]:
    """The cautions that have one of these codes."""
    return [caution for caution in cautions if caution.code in codes]
