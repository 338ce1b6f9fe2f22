"""The groups' actuarial tables, and the wording that every view of them shares."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import number
from survcore.charts.axes import Axis, age_axis, age_title
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.sections.phrases import TOO_FEW, by_name, for_each_group, group_words
from survcore.sections.section import Table
from survcore.sections.tables.choices import RateScale, kind_of, rate_scale, spacing_of
from survcore.sections.tables.columns import Column, chance, group_tables, interval_columns
from survcore.tables.planning import Planned, awaits_resamples, planned_table

_EXPOSURE = {
    "half": "a unit that leaves or joins within an interval counts for half of it",
    "watched": "a unit that leaves or joins within an interval counts for the part in which it was watched",
}
_OFF_CURVE = (
    "Failures cannot be counted into intervals here, because {why}. The table is read off Turnbull's curve instead, "
    "so it has no counts, and bounds on reliability only."
)


@dataclass(frozen=True, eq=False)
class Cohorts:
    analysis: Analysis
    units: dict[str, LifeData]
    plans: dict[str, Planned]
    refusals: list[str]

    @cached_property
    def frames(self) -> dict[str, pd.DataFrame]:
        return {name: plan.table for name, plan in self.plans.items()}

    @cached_property
    def scale(self) -> RateScale:
        rates = np.concatenate([frame["hazard"] for frame in self.frames.values()])
        return rate_scale(self.analysis, float(np.median(rates[rates > 0])) if np.any(rates > 0) else 1 / self.last_age)

    @cached_property
    def last_age(self) -> float:
        return max(float(frame["start"].iloc[-1]) for frame in self.frames.values())

    def age_axis(self) -> Axis:
        return age_axis(self.analysis.unit, [0, self.last_age])

    def cautions(self) -> list[str]:
        notes = {name: [*self._off_curve(name), *plan.cautions] for name, plan in self.plans.items()}
        return [*self.refusals, *by_name(self.analysis, notes, among=len(self.units))]

    def _off_curve(self, name: str) -> list[str]:
        why = "units that fail late were never seen" if self.units[name].has_cutoff else "censoring intervals overlap"
        return [] if self.plans[name].exposure else [_OFF_CURVE.format(why=why)]

    def method(self) -> str:
        return " ".join(by_name(self.analysis, {name: [_method(plan)] for name, plan in self.plans.items()}))

    def tables(self) -> list[Table]:
        unit, scale = self.analysis.unit, self.scale
        joined = any("joined" in frame and frame["joined"].any() for frame in self.frames.values())
        columns = [
            *interval_columns(unit),
            Column("entered", "Entered"),
            *([Column("joined", "Joined late")] if joined else []),
            Column("withdrawn", "Withdrawn"),
            Column("at_risk", "Effective at risk", lambda units: number(units, 5)),
            Column("failed", "Failed"),
            Column("failing", "Probability of failing", chance),
            Column("surviving", "Probability of surviving", chance),
            Column("survival", "Reliability at start", chance, short="Reliability", beside=True),
            Column("hazard", f"Failure rate ({scale.words})", factor=scale.per, short="Rate"),
            Column("density", density_title(scale), factor=scale.per, short="Density"),
            Column("median_remaining", age_title(unit, "Median remaining life"), _median),
        ]
        caption = "Probabilities are for a unit that starts the interval. Failure rate and density are at its middle."
        known = {
            group_words(self.analysis, name): frame[frame["survival"].notna()] for name, frame in self.frames.items()
        }
        return group_tables("Life table", known, columns, self.analysis.level, caption)


def _method(plan: Planned) -> str:
    if plan.exposure is None:
        return f"Turnbull's estimate at each break, with {plan.bounds} bounds. Intervals are closed on the right."
    return (
        f"Actuarial estimate on intervals closed on the {plan.closed}; {_EXPOSURE[plan.exposure]}. Standard errors are "
        "Greenwood's and Gehan's. Bounds are log-log for reliability (binomial before the first failure), exact "
        "Poisson for the failure rate, and logarithmic for the density."
    )


def _median(age: float) -> str:
    return number(age, missing=TOO_FEW)


def density_title(scale: RateScale) -> str:
    return f"Density ({scale.words.replace('FIT', 'per billion hours')})"


def cohorts_of(analysis: Analysis) -> Cohorts | None:
    """None for period counts, which are no cohort, and for a Nevada chart whose warranty table says the same."""
    reading, settings = analysis.reading, analysis.settings.tables
    if reading.period_counts is not None or (reading.shipments is not None and kind_of(analysis) != "actuarial"):
        return None
    everyone, spacing = _given(analysis.shown, settings.start), spacing_of(settings)
    units, too_young = for_each_group(analysis, analysis.groups, lambda data: _given(data, settings.start))
    plans, refusals = for_each_group(
        analysis,
        units,
        lambda data: planned_table(
            data, everyone, spacing, settings.closed, settings.exposure, analysis.level, resampled=_resampled(analysis)
        ),
    )
    return Cohorts(analysis, units, plans, [*too_young, *refusals])


def is_waiting(analysis: Analysis) -> bool:
    """Whether any group's bounds have yet to be resampled."""
    start = analysis.settings.tables.start
    try:
        return _resampled(analysis) and any(awaits_resamples(_given(data, start)) for data in analysis.groups.values())
    except (NotEstimable, DataError):
        return False


def _resampled(analysis: Analysis) -> bool:
    """A table that is read off Turnbull's curve takes log-log bounds where the curve is told to."""
    return analysis.settings.curves.interval != "log-log"


def _given(data: LifeData, age: float | None) -> LifeData:
    return _survivors(data, age) if age else data


@cached_on_owner
def _survivors(data: LifeData, age: float) -> LifeData:
    return data.given(age)
