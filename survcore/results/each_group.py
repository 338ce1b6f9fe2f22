"""Running an estimator on each group, and keeping the refusals of those that have no estimate."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable

Input = TypeVar("Input")
Result = TypeVar("Result")

Refusals = dict[str, NotEstimable]
"""Why each group that has no estimate has none, by the group's name."""


class NoGroupEstimable(NotEstimable):
    """Every group was refused. It has the reason and the code of the first, and all of them in `refusals`."""

    def __init__(self, refusals: Refusals) -> None:
        first = next(iter(refusals.values()), NotEstimable())
        super().__init__(first.reason, first.remedy, code=first.code)
        self.refusals = refusals


def estimate_each_group(
    groups: Mapping[str, Input], estimate: Callable[[Input], Result]
) -> tuple[dict[str, Result], Refusals]:
    """Each group's result, and the refusals of the rest. Raises `NoGroupEstimable` if no group has a result."""
    results, refusals = {}, {}
    for name, data in with_progress(groups.items(), "Estimating each group"):
        try:
            results[name] = estimate(data)
        except NotEstimable as refusal:
            # A new one, since a cached traceback would keep every frame's arrays alive.
            refusals[name] = NotEstimable(refusal.reason, refusal.remedy, code=refusal.code)
    if not results:
        raise NoGroupEstimable(refusals)
    return results, refusals
