"""Tests of whether the groups' curves differ by more than chance."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.basics.confidence import holm
from survcore.basics.progress import with_progress
from survcore.basics.wording import counted, listed, number, p_value
from survcore.cautions import Caution
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, require_lives, with_columns
from survcore.nonparametric.log_rank import WEIGHTINGS, Scores, log_rank
from survcore.nonparametric.npmle.turnbull import is_counted, needs_turnbull, turnbull_maximum
from survcore.nonparametric.risk_sets import RiskTable, risk_table
from survcore.nonparametric.sun_log_rank import generalised_log_rank

_MAX_GROUPS = 1000
_FEW_EXPECTED = 5
_MAX_PERMUTED = 300  # failures; among more, the chi-square distribution stands in for the permutations


@dataclass(frozen=True, eq=False, repr=False)
class GroupTest:
    """A test of whether all the groups share one curve, as `compare_groups` returns it.

    Attributes
    ----------
    weights : str
        The name of the weights.
    statistic, degrees_of_freedom, p_value
        The chi-square statistic, and its test.
    permutations : int
        How many the p-value rests on; 0 where it is the chi-square one.
    cautions : tuple of Caution
        Doubts about the test.

    Examples
    --------
    >>> ages = [410, 650, 820, 1010, 120, 200, 310, 450]
    >>> data = sc.LifeData(ages, ages, group=["new"] * 4 + ["old"] * 4)
    >>> round(sc.compare_groups(data).p_value, 3)
    0.027
    """

    weights: str
    statistic: float
    degrees_of_freedom: int
    p_value: float
    permutations: int
    cautions: tuple[Caution, ...]
    _data: LifeData
    _groups: Mapping[Any, LifeData]
    _expected: Floats

    def to_frame(self) -> pd.DataFrame:
        """Each group's failures, and how many it would have if the groups were alike.

        Returns
        -------
        DataFrame
            One row a group.

        Examples
        --------
        >>> ages = [410, 650, 820, 1010, 120, 200, 310, 450]
        >>> data = sc.LifeData(ages, ages, group=["new"] * 4 + ["old"] * 4)
        >>> sc.compare_groups(data).to_frame().round(2)
          group  units  observed  expected  ratio
        0   new      4         4      6.29   0.64
        1   old      4         4      1.71   2.34
        """
        units, observed = np.array([(group.units, group.failed) for group in self._groups.values()]).T
        ratio = np.divide(observed, self._expected, out=np.full(units.size, np.nan), where=self._expected > 0)
        columns = {"units": units, "observed": observed, "expected": self._expected, "ratio": ratio}
        return pd.DataFrame({"group": list(self._groups), **columns})

    def pairwise(self) -> pd.DataFrame:
        """The test of each pair of groups alone.

        Returns
        -------
        DataFrame
            One row a pair. `worse` failed beyond its share, and `p_holm` allows for the number of pairs.

        Examples
        --------
        >>> ages = [410, 650, 820, 1010, 120, 200, 310, 450]
        >>> data = sc.LifeData(ages, ages, group=["new"] * 4 + ["old"] * 4)
        >>> sc.compare_groups(data).pairwise().round(3)
          first second worse  statistic  p_value  p_holm
        0   new    old   old      4.918    0.027   0.027
        """
        pairs = with_progress(list(combinations(self._groups, 2)), "Comparing each pair of groups")
        rows = [(*pair, *_pair(self._data, pair, self.weights)) for pair in pairs]
        frame = pd.DataFrame(rows, columns=["first", "second", "worse", "statistic", "p_value"])
        return frame.assign(p_holm=holm(frame["p_value"].to_numpy()))

    def __repr__(self) -> str:
        freedom = counted(self.degrees_of_freedom, "degree of freedom", "degrees of freedom")
        return f"GroupTest({self.weights}: χ² = {number(self.statistic)} on {freedom}, {p_value(self.p_value)})"


@cached_on_owner
def compare_groups(data: LifeData, weights: str = "log-rank") -> GroupTest:
    """Test whether all the groups share one curve, by a weighted log-rank test.

    Overlapping inspection intervals and right truncation get Sun's generalised test.

    Parameters
    ----------
    data : LifeData
        With two groups or more.
    weights : {"log-rank", "peto", "gehan", "tarone-ware"}
        The log-rank test weighs all ages alike. The others give more weight to early failures.

    Returns
    -------
    GroupTest

    Examples
    --------
    >>> ages = [410, 650, 820, 1010, 120, 200, 310, 450]
    >>> data = sc.LifeData(ages, ages, group=["new"] * 4 + ["old"] * 4)
    >>> sc.compare_groups(data)
    GroupTest(log-rank: χ² = 4.92 on 1 degree of freedom, p = 0.027)
    """
    require_lives(data)
    groups = data.by_group()
    if len(groups) < 2:
        raise NotEstimable("There is only one group, so there is nothing to compare. Give each row's group as `group`.")
    if len(groups) > _MAX_GROUPS:
        raise DataError(f"There are {len(groups):,} groups, and at most {_MAX_GROUPS:,} can be compared. Merge some.")
    scores = _scores(data, tuple(groups), weights)
    statistic, freedom, p = _test_result(scores)
    permutations = 0 if scores.shuffled is None else len(scores.shuffled)
    cautions = (*scores.cautions, *_cautions(list(groups), scores))
    return GroupTest(weights, statistic, freedom, p, permutations, cautions, data, groups, scores.expected)


@cached_on_owner
def _scores(data: LifeData, names: tuple[Any, ...], weights: str) -> Scores:
    weighting, groups = pick(WEIGHTINGS, weights, "weighting"), [data.by_group()[name] for name in names]
    if not any(group.failed for group in groups):
        raise NotEstimable("No unit failed in any group, so no difference between them can be shown.")
    if not any(map(needs_turnbull, groups)):
        return log_rank([risk_table(group) for group in groups], weighting)
    assert data.group is not None
    both = data if len(names) == len(data.by_group()) else data.take(np.asarray(data.group.isin(names)))
    _, rows, drops = turnbull_maximum(both)
    if is_counted(rows, drops):
        few = both.failed <= _MAX_PERMUTED and both.units < 1e9
        return log_rank([_table(group) for group in groups], weighting, permute=few)
    assert both.group is not None
    return generalised_log_rank(rows, drops, np.unique(both.group.codes, return_inverse=True)[1], weighting)


def _table(group: LifeData) -> RiskTable:
    """A group's risk table, with each failure at the inspection that found it."""
    return risk_table(with_columns(group, lower=group.age))


def _test_result(scores: Scores) -> tuple[float, int, float]:
    freedom = scores.free_groups().size
    if not freedom:
        raise NotEstimable(
            "At no failure did units of two groups have a chance to fare differently, so the groups cannot be "
            "compared without a distribution. Compare their fits on the probability plot."
        )
    statistic = float(scores.statistic(scores.excess)[0])
    if scores.shuffled is None:
        return statistic, freedom, float(chdtrc(freedom, statistic))
    as_far = np.count_nonzero(scores.statistic(scores.shuffled) >= statistic * (1 - 1e-7) - 1e-12)
    return statistic, freedom, (1 + as_far) / (1 + len(scores.shuffled))


@cached_on_owner
def _pair(data: LifeData, pair: tuple[Any, Any], weights: str) -> tuple[Any, float, float]:
    try:
        scores = _scores(data, pair, weights)
        statistic, _, p = _test_result(scores)
    except NotEstimable:
        return None, np.nan, np.nan
    return pair[int(scores.excess.argmax())], statistic, p


def _cautions(names: list[Any], scores: Scores) -> Iterator[Caution]:
    idle = np.diag(scores.covariance) == 0
    few = ~idle & (scores.expected < _FEW_EXPECTED) & (scores.shuffled is None)
    if idle.any():
        groups = listed(names[row] for row in np.flatnonzero(idle))
        yield Caution(f"The test leaves out {groups}: at no failure was it at risk beside another group.", "idle-group")
    if few.any():
        groups = listed(names[row] for row in np.flatnonzero(few))
        yield Caution(
            f"Fewer than {_FEW_EXPECTED} failures are expected in {groups}, so the p-value is rough.", "few-expected"
        )
