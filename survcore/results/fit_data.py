"""Which data are fitted: the ages of the file, as the settings of the fit take them."""

from survcore.analysis import Analysis
from survcore.decisions.fleets import within_periods
from survcore.life_data import LifeData


def has_returns(analysis: Analysis) -> bool:
    """Whether the failures are the returns of a Nevada chart, each known only by its period."""
    return analysis.reading.shipments is not None and analysis.data.failed > 0


def at_period_ends(analysis: Analysis) -> bool:
    """Whether the fit is of returns, each put at the end of its period."""
    return has_returns(analysis) and not analysis.settings.fit.within_period


def as_fitted(analysis: Analysis, data: LifeData, *, within_period: bool | None = None) -> LifeData:
    """Some of the analysis's units, with their ages as they are fitted.

    `within_period` says whether a warranty return failed within its period, or at the period's end. By default that
    is as the settings of the fit say. The same arguments give the same object, so fits to it are cached.
    """
    if within_period is None:
        within_period = analysis.settings.fit.within_period
    if within_period and has_returns(analysis) and data.failures:
        return within_periods(data)
    return data


def fitted_groups(analysis: Analysis, *, within_period: bool | None = None) -> dict[str, LifeData]:
    """Each shown group's units, as they are fitted."""
    return {name: as_fitted(analysis, data, within_period=within_period) for name, data in analysis.groups.items()}
