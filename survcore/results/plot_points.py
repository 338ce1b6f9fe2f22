"""Where the failures lie on probability paper."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.parametric import METHODS, Fit, plotting_positions
from survcore.results.fit_data import as_fitted
from survcore.results.fits import heuristic_of

MAX_POINTS = 600
"""The most points drawn on one paper."""


def plot_points(
    source: Fit | LifeData, settings: FitSettings, *, heuristic: str = "", most: int | None = MAX_POINTS
) -> pd.DataFrame:
    """The frame of `plotting_positions`. The points of a fit are adjusted for truncation by that fit."""
    data = source.data if isinstance(source, Fit) else source
    points = _positions(data, heuristic or heuristic_of(data, settings), settings.ties, most)
    if isinstance(source, Fit) and any(truncated_probability(source)):
        return points.assign(probability=adjusted_for_truncation(points["probability"].to_numpy(), source))
    return points


@cached_on_owner
def _positions(data: LifeData, heuristic: str, ties: str, most: int | None) -> pd.DataFrame:
    return plotting_positions(data, heuristic, ties=ties, most=most)


def truncated_probability(fit: Fit) -> tuple[float, float]:
    """The fractions that the fit has failing before any unit was watched, and after any could be seen.

    Both are 0 for a line that was fitted to the unadjusted points, or that is a bound.
    """
    data = fit.data
    if not (data.has_late_entry or data.has_cutoff) or not fit.has_point_estimate or METHODS[fit.method].uses_positions:
        return 0.0, 0.0
    first = float(data.entry.min())
    return fit.model.probability(first) if first > 0 else 0.0, fit.survival(float(data.cutoff.max()))


def adjusted_for_truncation(fractions: Floats, fit: Fit) -> Floats:
    """Fractions of the units that could be seen, as fractions of all (Meeker and Escobar, 1998, section 11.6)."""
    before, after = truncated_probability(fit)
    return np.where(fractions == 1, 1 - after, before + (1 - before - after) * fractions)


@cached_on_owner
def suspension_ages(data: LifeData) -> Floats:
    """The distinct ages at which units were suspended, in rising order."""
    return np.unique(data.lower[data.is_suspension])


def group_in_focus(analysis: Analysis, among: Collection[str] = ()) -> tuple[str, LifeData]:
    """The group chosen for a view that has room for only one, or else that with the most failures, as it is fitted."""
    groups, name = analysis.groups, analysis.settings.fit.group
    if name not in (among or groups):
        name = max(among or groups, key=lambda name: groups[name].failed)
    return name, as_fitted(analysis, groups[name])


def tabled_fractions(analysis: Analysis) -> Floats:
    """The fractions failed at which B-lives are tabled, that of interest among them."""
    return np.unique([0.001, 0.01, 0.05, 0.1, 0.5, 0.9, analysis.settings.b_life])
