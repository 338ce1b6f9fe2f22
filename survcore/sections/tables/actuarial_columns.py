"""The columns, cautions and method that every view of the actuarial tables shares."""

from dataclasses import dataclass

import pandas as pd

from survcore.analysis.settings.tables import RATE_UNITS
from survcore.basics.wording import number, percent, with_unit
from survcore.cautions import Caution
from survcore.charts.axes import Axis, age_axis, age_title
from survcore.results.life_tables import ActuarialTables
from survcore.sections.phrases import TOO_FEW, by_name, group_words, per_stretch, refusal_cautions
from survcore.sections.section import Table
from survcore.sections.table import exact_age, fine_percent
from survcore.sections.tables.life_table_columns import Column, group_tables, interval_columns
from survcore.tables.default_intervals import ActuarialTable

_EXPOSURE = {
    "half": "a unit that leaves or joins within an interval counts for half of it",
    "watched": "a unit that leaves or joins within an interval counts for the part in which it was watched",
}
_OVERLAP = "censoring intervals overlap"
_OFF_CURVE = (
    "Failures cannot be counted into intervals here, because {why}. The table is read off Turnbull's curve instead, "
    "so it has no counts, and bounds on reliability only."
)


@dataclass(frozen=True)
class RateScale:
    """A rate times `per` is in these `words`: "per 1,000 km"."""

    per: float
    words: str


def rate_scale(cohorts: ActuarialTables) -> RateScale:
    per = RATE_UNITS[cohorts.rate_unit].per
    return RateScale(per, "FIT" if cohorts.rate_unit == "fit" else per_stretch(per, cohorts.analysis.unit))


def interval_words(row: pd.Series, unit: str) -> str:
    """As in "between 20 and 40 weeks"."""
    return f"between {exact_age(row['start'])} and {with_unit(row['end'], unit)}"


def table_axis(cohorts: ActuarialTables) -> Axis:
    return age_axis(cohorts.analysis.unit, [0, cohorts.last_age])


def table_cautions(cohorts: ActuarialTables) -> list[Caution]:
    """The refusals and the cautions, with the names of their groups."""
    doubts = {name: list(table.cautions) for name, table in cohorts.tables.items()}
    for name, table in cohorts.tables.items():
        if table.exposure is None:
            why = "units that fail late were never seen" if cohorts.units[name].has_cutoff else _OVERLAP
            doubts[name].insert(0, Caution(_OFF_CURVE.format(why=why), "read-off-curve"))
    analysis = cohorts.analysis
    return [*refusal_cautions(analysis, cohorts.refusals), *by_name(analysis, doubts, among=len(cohorts.units))]


def table_method(cohorts: ActuarialTables) -> str:
    return " ".join(by_name(cohorts.analysis, {name: [_method(table)] for name, table in cohorts.tables.items()}))


def table_views(cohorts: ActuarialTables) -> list[Table]:
    """Each group's table, with its columns in the engineer's words."""
    unit, scale = cohorts.analysis.unit, rate_scale(cohorts)
    joined = any("joined" in frame and frame["joined"].any() for frame in cohorts.frames.values())
    columns = [
        *interval_columns(unit),
        Column("entered", "Entered"),
        *([Column("joined", "Joined late")] if joined else []),
        Column("withdrawn", "Withdrawn"),
        Column("at_risk", "Effective at risk", lambda units: number(units, 5), minor=True),
        Column("failed", "Failed"),
        Column("failing", "Probability of failing", percent),
        Column("surviving", "Probability of surviving", fine_percent, minor=True),
        Column("survival", "Reliability at start", fine_percent, short="Reliability", beside=True),
        Column("hazard", f"Failure rate ({scale.words})", factor=scale.per, short="Rate"),
        Column("density", density_title(scale), factor=scale.per, short="Density", minor=True),
        Column("median_remaining", age_title(unit, "Median remaining life"), _median, minor=True),
    ]
    caption = "Probabilities are for a unit that starts the interval. The failure rate is at its middle."
    known = {
        group_words(cohorts.analysis, name): frame[frame["survival"].notna()] for name, frame in cohorts.frames.items()
    }
    return group_tables("Life table", known, columns, cohorts.analysis.level, caption)


def _method(plan: ActuarialTable) -> str:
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
