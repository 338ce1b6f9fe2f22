"""The table behind the curves, and the table of each group's lives."""

from collections.abc import Callable, Mapping
from dataclasses import astuple
from functools import partial

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, number, percent
from survcore.charts.axes import age_title
from survcore.nonparametric import Curve
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.results.curve_bounds import BoundedCurve
from survcore.results.curves import EXACT_AGE_ESTIMATORS, Curves, curve_of, reading_age, restricted_mean_age
from survcore.sections.phrases import TOO_FEW, group_words
from survcore.sections.section import Format, LazyRows, Table
from survcore.sections.table import exact_age, fine_percent


def curve_table(analysis: Analysis, curves: Curves) -> Table:
    has_intervals = any(bounded.curve.steps.has_intervals for bounded in curves.values())
    builders = {name: partial(_rows, analysis, name, bounded, has_intervals) for name, bounded in curves.items()}
    lengths = [bounded.curve.steps.table.age.size for bounded in curves.values()]
    percents = [
        "Reliability",
        "Lower",
        "Upper",
        "Standard error",
        *(ESTIMATORS[name].label for name in EXACT_AGE_ESTIMATORS),
    ]
    ages = [age_title(analysis.unit), age_title(analysis.unit, "Failed after")]
    caption = f"Lower and upper are the {percent(analysis.level, 4)} bounds on reliability."
    if not all(bounded.curve.steps.counted for bounded in curves.values()):
        caption += " The units at risk and failed are expected numbers."
    formats = dict.fromkeys(percents, fine_percent) | dict.fromkeys(ages, exact_age)
    estimator = next(iter(curves.values())).curve.estimator
    more = [
        "Standard error",
        "Cumulative hazard",
        "Its standard error",
        *(ESTIMATORS[name].label for name in _others(estimator)),
    ]
    rows = _stacked(builders, lengths)
    return Table("The curve at each age", rows, formats, caption, folded=len(curves) > 1, more=more)


def _others(estimator: str) -> list[str]:
    """The estimators to set beside this one."""
    return [] if estimator == "turnbull" else [other for other in EXACT_AGE_ESTIMATORS if other != estimator]


def _stacked(builders: Mapping[str, Callable[[slice], pd.DataFrame]], lengths: list[int]) -> LazyRows:
    """The groups' rows, one after another."""

    def build(rows: slice) -> pd.DataFrame:
        frames: list[pd.DataFrame] = []
        for (name, builder), before, length in zip(builders.items(), np.cumsum([0, *lengths]), lengths, strict=False):
            start, stop = np.clip([rows.start - before, rows.stop - before], 0, length)
            if start < stop or (rows.start >= rows.stop and not frames):
                frames.append(builder(slice(start, stop)))
                if len(builders) > 1:
                    frames[-1].insert(0, "Group", name)
        return pd.concat(frames, ignore_index=True)

    return LazyRows(sum(lengths), build)


def _rows(analysis: Analysis, name: str, bounded: BoundedCurve, has_intervals: bool, rows: slice) -> pd.DataFrame:
    curve, table = bounded.curve, bounded.curve.steps.table
    ages = table.age[rows]
    reliability, error, (lower, upper) = curve.survival(ages), curve.standard_error(ages), bounded.limits(ages)
    others = _others(curve.estimator)
    hazard = curve.cumulative_hazard(ages)
    columns = {
        **({age_title(analysis.unit, "Failed after"): _starts(curve, ages)} if has_intervals else {}),
        age_title(analysis.unit): ages,
        "At risk": table.at_risk[rows],
        "Failed": table.failed[rows],
        "Suspended": table.suspended[rows],
        "Reliability": reliability,
        "Lower": lower,
        "Upper": upper,
        "Standard error": error,
        "Cumulative hazard": np.where(np.isfinite(hazard), hazard, np.nan),
        "Its standard error": error / np.maximum(reliability, 1e-300),
        **{
            ESTIMATORS[other].label: curve_of(analysis.groups[name], analysis, other).survival(ages) for other in others
        },
    }
    return pd.DataFrame(columns)


def _starts(curve: Curve, ages: np.ndarray) -> np.ndarray:
    step = np.searchsorted(curve.ages, ages)
    return np.where(np.append(curve.ages, np.nan)[step] == ages, np.append(curve.starts, np.nan)[step], np.nan)


def lives_table(analysis: Analysis, curves: Curves) -> Table:
    """B-life, median, restricted mean and reliability, each with its bounds."""
    age, horizon, fraction = (
        reading_age(analysis, curves),
        restricted_mean_age(analysis, curves),
        analysis.settings.b_life,
    )
    lives = {b_life(fraction): fraction, "Median": 0.5} if fraction != 0.5 else {"Median": 0.5}
    quantities = {
        **{label: [bounded.life(part) for bounded in curves.values()] for label, part in lives.items()},
        "Mean life": [bounded.mean(horizon) for bounded in curves.values()],
        "Reliability": [bounded.reliability(age) for bounded in curves.values()],
    }
    tables = [bounded.curve.steps.table for bounded in curves.values()]
    failed, suspended = np.array([(table.failed.sum(), table.suspended.sum()) for table in tables]).T
    names = [group_words(analysis, name) for name in curves]
    frame = pd.DataFrame({"Group": names, "Units": np.round(failed + suspended), "Failed": np.round(failed)})
    formats: dict[str, Format] = dict.fromkeys(lives, partial(number, missing=TOO_FEW))
    for label, values in quantities.items():
        headers = [label, f"{label} lower", f"{label} upper"]
        frame[headers] = np.array([astuple(value) for value in values])
    titles = {"Mean life": f"Mean life to {number(horizon)}", "Reliability": f"Reliability at {number(age)}"}
    formats |= dict.fromkeys([titles["Reliability"], "Reliability lower", "Reliability upper"], percent)
    caption = (
        f"Lives are as observed{f', in {analysis.unit}' if analysis.unit else ''}, with {percent(analysis.level, 4)} "
        "bounds; a dash is a bound that the data do not reach."
    )
    if any(bounded.curve.steps.has_intervals for bounded in curves.values()):
        caption += " Lives take each failure at the end of its box, so they are the latest that the data allow."
    more = [titles["Mean life"], "Mean life lower", "Mean life upper"]
    if len(lives) > 1:
        more += ["Median lower", "Median upper"]
    return Table("Each group's life", frame.rename(columns=titles), formats, caption, more=more)
