"""A group's failures as a series on probability paper."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import number, percent, with_unit
from survcore.charts.marks import Tips
from survcore.charts.paper import Series
from survcore.life_data import LifeData
from survcore.parametric import HEURISTICS, Fit
from survcore.results.fits import heuristic_of
from survcore.results.plot_points import MAX_POINTS, plot_points


def point_series(
    name: str,
    source: Fit | LifeData,
    analysis: Analysis,
    *,
    heuristic: str = "",
    most: int = MAX_POINTS,
    tips: bool = True,
) -> Series:
    """The points alone, placed for a fit's line if there is one."""
    data, start = (source.data, float(source.model.start)) if isinstance(source, Fit) else (source, 0.0)
    series, settings = Series(name, start), analysis.settings.fit
    if not data.failed:
        return series
    heuristic = heuristic or heuristic_of(data, settings)
    points = plot_points(source, settings, heuristic=heuristic, most=most)
    fractions = points["probability"].to_numpy()
    shown: Tips = {
        "Failed by" if data.has_intervals else "Age": (points["time"], lambda age: with_unit(age, analysis.unit)),
        "Unreliability": (fractions, percent),
        rank_title(heuristic): (points["rank"], number),
        "Source row": (source_rows(points, analysis), lambda row: f"{row:,}"),
    }
    return replace(series, ages=points["time"].to_numpy(), fractions=fractions, tips=shown if tips else {})


def rank_title(heuristic: str) -> str:
    return "Adjusted rank" if HEURISTICS[heuristic].from_rank else "Rank (failures so far)"


def source_rows(points: pd.DataFrame, analysis: Analysis) -> np.ndarray:
    return analysis.reading.source_rows[points["position"].to_numpy()]
