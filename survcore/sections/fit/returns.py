"""A Nevada chart's returns: at the ends of their periods, as other tools have them, or within the periods."""

from dataclasses import replace

from survcore.analysis import Analysis, Source
from survcore.basics.cache import cached_on_owner
from survcore.decisions.fleets import within_periods

WITHIN = "Returns fail within their period"

returns_within = cached_on_owner(within_periods)


def has_returns(analysis: Analysis) -> bool:
    return analysis.reading.shipments is not None and analysis.data.failed > 0


def at_period_ends(analysis: Analysis) -> bool:
    """Whether the fit is of returns, each put at the end of its period."""
    return has_returns(analysis) and not analysis.settings.fit.within_period


def with_returns(analysis: Analysis, *, within: bool) -> Analysis:
    return analysis.with_settings(fit=replace(analysis.settings.fit, within_period=within))


def as_fitted(analysis: Analysis) -> Analysis:
    """The analysis, holding the data as the fit takes them."""
    moved = analysis.settings.fit.within_period and has_returns(analysis) and analysis.data.failures
    return replace(analysis, source=_within(analysis.source)) if moved else analysis


@cached_on_owner
def _within(source: Source) -> Source:
    return replace(source, reading=replace(source.reading, data=within_periods(Analysis(source).data)))
