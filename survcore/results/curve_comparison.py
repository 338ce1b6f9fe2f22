"""How the groups' curves differ: the test, the worst group, and what makes a comparison unfair."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.estimate import Estimate, difference
from survcore.nonparametric import GroupTest, compare_groups
from survcore.nonparametric.curve_crossings import crossings
from survcore.results.curves import Curves, conditional_data


def group_test(analysis: Analysis, weights: str = "") -> GroupTest:
    """The test of the groups shown, with the weights named or else those chosen."""
    return compare_groups(conditional_data(analysis.shown, analysis), weights or analysis.settings.curves.test)


@cached_on_owner
def pairwise_tests(test: GroupTest) -> pd.DataFrame:
    """`test.pairwise()`, cached."""
    return test.pairwise()


def is_significant(p_value: float, analysis: Analysis) -> bool:
    """Whether a p-value passes the analysis's confidence level."""
    return bool(p_value <= 1 - analysis.level + 1e-12)


@dataclass(frozen=True)
class WorstGroup:
    """The group with the most failures for its share."""

    name: Any
    observed: float
    expected: float

    @property
    def stands_out(self) -> bool:
        """Whether the excess is large enough to mention."""
        return self.observed > 1.05 * self.expected > 0


def worst_group(test: GroupTest) -> WorstGroup | None:
    """The group whose failures most exceed those expected. None under right truncation, where none are expected."""
    groups = test.to_frame().astype({"group": object})
    if groups["expected"].isna().all():
        return None
    worst = groups.loc[(groups["observed"] / groups["expected"].clip(lower=1e-300)).idxmax()]
    return WorstGroup(worst["group"], worst["observed"], worst["expected"])


def shown_worse_than(name: Any, test: GroupTest, analysis: Analysis) -> dict[Any, bool]:
    """For each other group, whether the pairwise tests, with Holm's correction, show this one to be worse."""
    return {
        pair.second if pair.first == name else pair.first: pair.worse == name and is_significant(pair.p_holm, analysis)
        for pair in pairwise_tests(test).itertuples()
        if name in (pair.first, pair.second)
    }


def late_start(curves: Curves) -> tuple[str, float] | None:
    """A group first watched after others had failed, and that age. The curves' heights cannot then be compared."""
    starts = {name: bounded.curve.steps.table.first_watched for name, bounded in curves.items()}
    name = max(starts, key=starts.__getitem__)
    if starts[name] == 0 or not any(bounded.curve.survival(starts[name]) < 1 for bounded in curves.values()):
        return None
    return name, starts[name]


def by_reliability(curves: Curves, age: float) -> list[str]:
    """The groups whose reliability at this age is known, the most reliable first."""
    values = {name: bounded.curve.survival(age) for name, bounded in curves.items()}
    return sorted((name for name in values if np.isfinite(values[name])), key=lambda name: -values[name])


def crossings_of(curves: Curves) -> list[tuple[str, str, float]]:
    """The pairs of curves that cross, each with the age. There are none among curves that cannot be compared."""
    return [] if late_start(curves) else crossings({name: bounded.curve for name, bounded in curves.items()})


class Gap(NamedTuple):
    """The `first` group less the `second`, in reliability at one age and in restricted mean life."""

    first: str
    second: str
    reliability: Estimate[float]
    mean: Estimate[float]


def reliability_gap(curves: Curves, first: str, second: str, age: float) -> Estimate[float]:
    """The first group's reliability at this age, less the second's."""
    return difference(curves[first].reliability(age), curves[second].reliability(age))


def pairwise_gaps(curves: Curves, age: float, horizon: float) -> list[Gap]:
    """For each pair of groups, the gap in reliability at `age` and in mean life up to `horizon`."""
    reliability = {name: bounded.reliability(age) for name, bounded in curves.items()}
    mean = {name: bounded.mean(horizon) for name, bounded in curves.items()}
    return [
        Gap(first, second, difference(reliability[first], reliability[second]), difference(mean[first], mean[second]))
        for first, second in combinations(curves, 2)
    ]
