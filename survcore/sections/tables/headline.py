"""The sentence and the key figures over an actuarial table."""

import numpy as np
import pandas as pd

from survcore.basics.wording import counted, number, percent, with_unit
from survcore.sections.crowd import featured
from survcore.sections.phrases import TOO_FEW, at_age, bounds, group_words
from survcore.sections.section import Figure
from survcore.sections.tables.choices import common_start
from survcore.sections.tables.cohorts import Cohorts

_WELL_WATCHED = 0.1  # of the most units that entered any interval


def headline(cohorts: Cohorts) -> tuple[str, list[Figure]]:
    """Reliability at one break: the first past the median life, or the last that enough units speak for."""
    ages = sorted(_telling_age(frame) for frame in cohorts.frames.values())
    age = ages[(len(ages) - 1) // 2]
    rows = {group_words(cohorts.analysis, name): _row_at(frame, age) for name, frame in cohorts.frames.items()}
    if len(cohorts.units) > 1:
        at_age = {name: row["survival"] if row["start"] == age else np.nan for name, row in rows.items()}
        return _of_several(cohorts, rows, age), [_reliability(cohorts, name, rows[name]) for name in featured(at_age)]
    ((frame, row),) = zip(cohorts.frames.values(), rows.values(), strict=True)
    figures = [_reliability(cohorts, "Reliability", row), _median(frame, cohorts.analysis.unit)]
    return _of_one(cohorts, frame, row), figures


def _telling_age(frame: pd.DataFrame) -> float:
    survival = frame["survival"].to_numpy()
    telling = np.append(True, survival[:-1] > 0.5) & ~np.isnan(survival)
    if "entered" in frame:
        whole = frame["at_risk"] >= (frame["entered"] + frame["joined"]) * (1 - 1e-9)
        to_the_end = np.where(whole, frame["at_risk"], frame["entered"].shift(-1) + frame["failed"])[:-1]
        telling[1:] &= to_the_end >= _WELL_WATCHED * frame["entered"].max()
    return float(frame["start"].iloc[max(np.flatnonzero(telling)[-1], 1)])


def _row_at(frame: pd.DataFrame, age: float) -> pd.Series:
    """The last row, up to this age, whose reliability is known. Reliability that has reached 0 stays there."""
    known = frame[frame["survival"].notna()]
    row = known.iloc[min(max(int(np.searchsorted(known["start"], age, side="right")) - 1, 1), len(known) - 1)].copy()
    row["start"] = max(row["start"], age) if row["survival"] == 0 else row["start"]
    return row


def _bounds(cohorts: Cohorts, row: pd.Series) -> str:
    if row["survival"] == 0:
        return "every unit at risk failed"
    return bounds(cohorts.analysis.level, row["survival_lower"], row["survival_upper"], percent)


def _reliability(cohorts: Cohorts, name: str, row: pd.Series) -> Figure:
    age = at_age(row["start"], cohorts.analysis.unit)
    return Figure(f"{name} at {age}", percent(row["survival"]), _bounds(cohorts, row))


def _median(frame: pd.DataFrame, unit: str) -> Figure:
    median = frame["start"].iloc[0] + frame["median_remaining"].iloc[0]
    if np.isnan(median):
        return Figure("Median life", TOO_FEW)
    row = frame.iloc[np.searchsorted(frame["end"], median)]
    return Figure("Median life", with_unit(median, unit), f"interpolated {_between(row, unit)}")


def _between(row: pd.Series, unit: str) -> str:
    return f"between {number(row['start'], 6)} and {with_unit(row['end'], unit)}"


def _of_one(cohorts: Cohorts, frame: pd.DataFrame, row: pd.Series) -> str:
    unit, first = cohorts.analysis.unit, frame["start"].iloc[0]
    opening = f"Of units that reach {at_age(first, unit)}, reliability" if first else "Reliability"
    sentence = f"{opening} at {at_age(row['start'], unit)} is {percent(row['survival'])} ({_bounds(cohorts, row)})."
    return f"{sentence} {_where_failures_came(frame, unit)}" if "failed" in frame else sentence


def _where_failures_came(frame: pd.DataFrame, unit: str) -> str:
    failed = frame["failed"].to_numpy()
    if not failed.any():
        return "No unit failed, so the lower bound is the figure to quote."
    row = frame.iloc[failed.argmax()]
    if failed.max() < 3 or np.sum(failed == failed.max()) > 1 or np.isinf(row["end"]):
        return f"The table rests on {counted(failed.sum(), 'failure')}."
    return f"The interval {_between(row, unit)} had the most failures: {row['failed']:,.0f} of {failed.sum():,.0f}."


def _of_several(cohorts: Cohorts, rows: dict[str, pd.Series], age: float) -> str:
    if common_start([frame["start"].iloc[0] for frame in cohorts.frames.values()], age) is None:
        return "The groups' tables start at different ages. To compare them, set one first age under More choices."
    survival = {name: row["survival"] for name, row in rows.items() if row["start"] == age}
    if len(survival) < 2:
        return "The groups were watched at different ages, so their tables do not compare at any one."
    worst, *_, best = sorted(survival, key=survival.__getitem__)
    opening = f"Reliability at {at_age(age, cohorts.analysis.unit)}"
    among = "" if len(survival) == len(rows) else ", among the groups whose tables reach that age"
    if survival[worst] == survival[best]:
        return f"{opening} is {percent(survival[worst])} in each table{among}."
    return f"{opening} runs from {percent(survival[worst])} for {worst} to {percent(survival[best])} for {best}{among}."
