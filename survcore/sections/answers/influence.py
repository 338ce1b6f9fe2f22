"""The few rows whose removal moves the B-life most."""

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.basics.wording import MISSING, b_life, counted, number, percent
from survcore.charts.axes import age_title
from survcore.charts.decisions import OUTCOMES
from survcore.decisions import influential_rows
from survcore.decisions.estimates import Bounded, soundest_bounds
from survcore.decisions.influence import without
from survcore.decisions.requirement import life_either_way, outcome_of
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.sections.answers.basis import Basis, confidence_of, fraction_of, requirement_of
from survcore.sections.answers.choices import basis_examined, for_group
from survcore.sections.fit.fitted import fit_of, method_words
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Section, Table, part

TITLE = "Does it hang on a few rows?"
_NO_FIT = "No fit is left"


@part("influential-rows", TITLE)
def influence(analysis: Analysis) -> Section | None:
    basis, fraction, requirement = basis_examined(analysis), fraction_of(analysis), requirement_of(analysis)
    if basis.fit is None or len(basis.data) == 1:
        return None
    # A Weibayes line is the bound at the level that it is made with.
    level, name = confidence_of(analysis) if basis.assumed else analysis.level, b_life(fraction)
    rows = _influential(basis.data, basis.settings, level, fraction)
    name = f"the lower bound on {name}" if basis.assumed else name
    sentence, changed = _largest(rows, name, analysis.unit), 0
    frame = _frame(analysis, basis, rows, b_life(fraction) + " bound" * basis.assumed)
    if requirement:
        lives = [
            _bounds_without(basis.data, basis.settings, row, fraction, requirement.confidence)
            for row in with_progress(rows["row"].tolist(), "Judging without each row")
        ]
        outcomes = [OUTCOMES[outcome_of(life, requirement.age)] if life else _NO_FIT for life in lives]
        frame["Verdict without it"] = outcomes
        whole = life_either_way(basis.fit, fraction, requirement.confidence, soundest_bounds(basis.fit))
        changed = sum(outcome != OUTCOMES[outcome_of(whole, requirement.age)] for outcome in outcomes)
        sentence += (
            f" Of the {counted(len(rows), 'row')} that move it most, {changed or 'none'} would change the verdict."
        )
    caption = "A row that weighs much is worth checking against the records. That alone is no reason to remove it."
    return Section(
        TITLE,
        for_group(analysis, basis, sentence),
        tables=[Table("The rows that move it most", frame, {"Row": str, "Change": _signed}, caption, private=True)],
        method=(
            f"{method_words(basis.fit, basis.settings)}, fitted again without each row and all its units. Of more "
            "than 40 rows, only those that first-order influence picks out are tried."
        ),
        tone="open" if changed else "plain",
    )


@cached_on_owner
def _influential(data: LifeData, settings: FitSettings, level: float, fraction: float) -> pd.DataFrame:
    return influential_rows(data, fraction, lambda rows: fit_of(rows, settings, level))


@cached_on_owner
def _bounds_without(data: LifeData, settings: FitSettings, row: int, fraction: float, level: float) -> Bounded | None:
    try:
        fitted = fit_of(without(data, row), settings, level)
        return life_either_way(fitted, fraction, level, soundest_bounds(fitted))
    except NotEstimable:
        return None


def _largest(rows: pd.DataFrame, name: str, unit: str) -> str:
    """It names no row, since a report may hold the sentence without the data."""
    life, change = rows["life"].iloc[0], rows["change"].iloc[0]
    if not np.isfinite(change):
        return "Without one of the rows, no fit is left."
    way = "raises" if change > 0 else "lowers"
    return f"Leaving out the weightiest row {way} {name} by {percent(abs(change), 2)}, to {life_words(life, unit)}."


def _frame(analysis: Analysis, basis: Basis, rows: pd.DataFrame, name: str) -> pd.DataFrame:
    data, places = basis.data, rows["row"].to_numpy()
    return pd.DataFrame(
        {
            "Row": analysis.reading.source_rows[data.position[places]],
            "What it says": [_said(data, place, analysis.unit) for place in places],
            "Units": data.count[places],
            age_title(analysis.unit, f"{name} without it"): rows["life"],
            "Change": rows["change"],
        }
    )


def _said(data: LifeData, row: int, unit: str) -> str:
    age = at_age(data.age[row], unit)
    if not data.is_interval[row]:
        return f"{'Failed' if data.is_failure[row] else 'Suspended'} at {age}"
    return f"Failed between {number(data.lower[row])} and {age}" if data.lower[row] > 0 else f"Failed by {age}"


def _signed(change: float) -> str:
    return f"{'+' if change > 0 else '−'}{percent(abs(change), 2)}" if np.isfinite(change) else MISSING
