"""Whether a mode strikes the groups at different rates."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import holm
from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import GroupTest, compare_groups
from survcore.parametric import Fit, fit_single
from survcore.parametric.models.by_mode import FEWEST_FOR_A_SHAPE
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.results.each_group import Refusals, estimate_each_group
from survcore.results.fit_data import fitted_groups
from survcore.results.modes.mode_fit import count_failures, listed_modes, mode_fit_settings


@dataclass(frozen=True)
class ModeTest:
    """The log-rank test of one mode's failure rate, with the other modes' failures as suspensions.

    `p_holm` allows for the number of modes tested. `worst` is the group with the most failures for those expected.
    """

    mode: str
    failures: dict[str, int]
    test: GroupTest
    p_holm: float
    differs: bool

    @property
    def worst(self) -> tuple[str, int, float]:
        """The group's name, its failures, and how many it would have if the groups were alike."""
        frame = self.test.to_frame()
        row = frame.iloc[int(frame["ratio"].fillna(0).argmax())]
        return str(row["group"]), int(row["observed"]), float(row["expected"])


@cached_on_owner
def _of_modes(data: LifeData, modes: tuple[Hashable, ...]) -> LifeData:
    return data.for_modes(modes)


def mode_tests(analysis: Analysis) -> tuple[list[ModeTest], Refusals]:
    """Test each of `listed_modes` between the groups shown, and say why any has no test."""
    if analysis.shown.has_cutoff:
        raise NotEstimable(
            "These data are right-truncated, so one mode's failures cannot be set against the units at risk.",
            "Show one group at a time, and compare their tables of modes.",
            code="at-risk-unknown",
        )
    sets = listed_modes(analysis)
    tests, refusals = estimate_each_group(sets, lambda modes: compare_groups(_of_modes(analysis.shown, modes)))
    adjusted = holm(np.array([test.p_value for test in tests.values()]))
    return [
        ModeTest(
            name,
            {group: count_failures(data, sets[name]) for group, data in analysis.groups.items()},
            test,
            float(p_holm),
            bool(p_holm < 1 - analysis.level),
        )
        for (name, test), p_holm in zip(tests.items(), adjusted, strict=True)
    ], refusals


def compared_mode(analysis: Analysis) -> ModeTest:
    """The mode chosen, or else the one in which the groups differ most."""
    tests = mode_tests(analysis)[0]
    chosen = [test for test in tests if test.mode == analysis.settings.modes.compared]
    return chosen[0] if chosen else min(tests, key=lambda test: test.test.p_value)


def mode_in_each_group(analysis: Analysis, mode: str) -> dict[str, Fit | LifeData]:
    """Each group's fit of one mode. A group with too few such failures for a fit has its data instead."""
    members, distribution = listed_modes(analysis)[mode], mode_fit_settings(analysis).distribution
    each: dict[str, Fit | LifeData] = {}
    for name, data in with_progress(fitted_groups(analysis).items(), "Fitting each group"):
        with suppress(NotEstimable):
            each[name] = own = _of_modes(alive_on_arrival(data), members)
            if own.failed >= FEWEST_FOR_A_SHAPE:
                each[name] = fit_single(own, distribution)
    return each
