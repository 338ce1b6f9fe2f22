"""A group's data and fit, as a series on probability paper."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import number, percent, with_unit
from survcore.charts.marks import Tips
from survcore.charts.paper import Series
from survcore.life_data import LifeData
from survcore.parametric import HEURISTICS, METHODS, Fit, plotting_positions
from survcore.sections.fit.fitted import heuristic_of

MAX_POINTS = 600


@cached_on_owner
def positions(data: LifeData, heuristic: str, ties: str, most: int | None) -> pd.DataFrame:
    return plotting_positions(data, heuristic, ties=ties, most=most)


def unseen_shares(fitted: Fit) -> tuple[float, float]:
    """The fractions that the fit has failing before any unit was watched, and after any could be seen.

    The points know nothing of those, so are rescaled by them, as in Meeker and Escobar (1998), section 11.6.
    A line that was fitted to the points as they are has none.
    """
    data = fitted.data
    if (
        not (data.has_late_entry or data.has_cutoff)
        or fitted.method == WEIBAYES
        or METHODS[fitted.method].uses_positions
    ):
        return 0.0, 0.0
    first = data.entry.min()
    return fitted.model.probability(first) if first > 0 else 0.0, fitted.survival(data.cutoff.max())


def rescaled(fractions: Floats, fitted: Fit) -> Floats:
    before, after = unseen_shares(fitted)
    return np.where(fractions == 1, 1 - after, before + (1 - before - after) * fractions)


def points_of(
    name: str,
    of: Fit | LifeData,
    analysis: Analysis,
    *,
    heuristic: str = "",
    most: int = MAX_POINTS,
    tips: bool = True,
) -> Series:
    """The points alone, placed for a fit's line if there is one."""
    data, start = (of.data, of.model.start) if isinstance(of, Fit) else (of, 0.0)
    series, settings = Series(name, start), analysis.settings.fit
    if not data.failed:
        return series
    heuristic = heuristic or heuristic_of(data, settings)
    frame = positions(data, heuristic, settings.ties, most)
    fractions = frame["probability"].to_numpy()
    fractions = rescaled(fractions, of) if isinstance(of, Fit) else fractions
    shown: Tips = {
        "Failed by" if data.has_intervals else "Age": (frame["time"], lambda age: with_unit(age, analysis.unit)),
        "Unreliability": (fractions, percent),
        rank_title(heuristic): (frame["rank"], number),
        "Source row": (source_rows(frame, analysis), lambda row: f"{row:,}"),
    }
    return replace(series, ages=frame["time"].to_numpy(), fractions=fractions, tips=shown if tips else {})


def rank_title(heuristic: str) -> str:
    return "Adjusted rank" if HEURISTICS[heuristic].from_rank else "Rank (failures so far)"


def source_rows(frame: pd.DataFrame, analysis: Analysis) -> np.ndarray:
    return analysis.reading.source_rows[frame["position"].to_numpy()]


@cached_on_owner
def suspension_ages(data: LifeData) -> Floats:
    return np.unique(data.lower[data.is_suspension])


def focus(analysis: Analysis, among: Collection[str] = ()) -> tuple[str, LifeData]:
    """The group chosen for a comparison that has room for only one, or else that with the most failures."""
    groups, chosen = analysis.groups, analysis.settings.fit.group
    name = chosen if chosen in (among or groups) else max(among or groups, key=lambda name: groups[name].failed)
    return name, groups[name]
