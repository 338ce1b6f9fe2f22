"""Which fits have slow bounds that are yet to be worked out, so that a first look is worth showing."""

from collections.abc import Hashable, Iterable

from survcore.basics.cache import get_or_compute
from survcore.parametric import Fit
from survcore.sections.answers.basis import Basis


def is_awaited(found: Iterable[Basis], question: Hashable) -> bool:
    return any(basis.fit and not basis.assumed and not _answered(basis.fit, question) for basis in found)


def mark_answered(found: Iterable[Basis], question: Hashable) -> None:
    for basis in found:
        if basis.fit:
            _answered(basis.fit, question).append(True)


def _answered(fit: Fit, question: Hashable) -> list[bool]:
    return get_or_compute(fit, _answered, question, list)
