"""Which data are fitted: the ages of the file, as the settings of the fit take them."""

from survcore.analysis import Analysis
from survcore.life_data import LifeData
from survcore.parametric.rounding import EXACT, ROUNDINGS, as_intervals, grid_step


def has_returns(analysis: Analysis) -> bool:
    """Whether the failures are the returns of a Nevada chart, each known only by its period."""
    return analysis.reading.shipments is not None and analysis.data.failed > 0


def at_period_ends(analysis: Analysis) -> bool:
    """Whether the fit is of returns, each put at the end of its period."""
    return has_returns(analysis) and not analysis.settings.fit.within_period


def rounding_of(analysis: Analysis, *, within_period: bool | None = None) -> tuple[str, float]:
    """How the ages at failure are taken to be rounded, and to what step.

    `within_period` says whether a warranty return failed within its period, which is to say that its age is rounded
    up to a whole period, or at the period's end. By default that is as the settings of the fit say.
    """
    settings = analysis.settings.fit
    if has_returns(analysis):
        within = settings.within_period if within_period is None else within_period
        return "up" if within else EXACT, 1.0
    rounding = settings.rounding or EXACT
    return rounding, (settings.rounding_step or grid_step(analysis.data)) if ROUNDINGS[rounding].has_step else 1.0


def as_fitted(analysis: Analysis, data: LifeData, *, within_period: bool | None = None) -> LifeData:
    """Some of the analysis's units, with their ages as they are fitted. `within_period` is as for `rounding_of`.

    The same arguments give the same object, so fits to it are cached.
    """
    rounding, step = rounding_of(analysis, within_period=within_period)
    return data if rounding == EXACT else as_intervals(data, rounding, step)


def fitted_groups(analysis: Analysis, *, within_period: bool | None = None) -> dict[str, LifeData]:
    """Each shown group's units, as they are fitted."""
    return {name: as_fitted(analysis, data, within_period=within_period) for name, data in analysis.groups.items()}
