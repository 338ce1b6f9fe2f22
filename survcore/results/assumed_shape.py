"""What the data say of the shape that Weibayes assumes."""

from dataclasses import dataclass, replace

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.arrays import rounded
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import Fit
from survcore.parametric.group_comparison import compare_fits, shape_test
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.results.fit_data import as_fitted
from survcore.results.stress.checks import CLEAR, SHAPE_EXCESS

_LEAST, _GREATEST = 0.05, 50.0  # shapes that can be assumed


@dataclass(frozen=True)
class ShapeRejection:
    """The `shape` that the data favour over the one assumed. It `is_common` to the groups, or else one group's own."""

    shape: float
    p_value: float
    is_common: bool


def common_shape(analysis: Analysis) -> float | None:
    """The Weibull shape of the shown groups, to two digits, if at least two have one and they do not differ in it."""
    if len(analysis.groups) < 2:
        return None
    try:
        comparison = compare_fits(_shown_units(analysis), "weibull")
    except NotEstimable:
        return None
    if not comparison.shapes or not comparison.shared or comparison.shapes.p_value < 1 - analysis.level:
        return None
    return _assumable(float(next(iter(comparison.shared.values())).params["shape"]))


def offered_shape(analysis: Analysis) -> float | None:
    """The groups' common shape, for Weibayes to start from, unless the user has typed another."""
    return common_shape(analysis) if analysis.settings.fit.assumed_shape == FitSettings().assumed_shape else None


def shape_rejection(fit: Fit, analysis: Analysis) -> ShapeRejection | None:
    """The evidence against a Weibayes fit's shape, if it is strong: from the groups together, or from its own units."""
    if fit.has_point_estimate:
        return None
    is_common = common_shape(analysis) is not None
    units, assumed = _shown_units(analysis) if is_common else fit.data, analysis.settings.fit.assumed_shape
    try:
        shape, p_value = _tested(units, assumed, is_common)
    except NotEstimable:
        return None
    tests = 1 if is_common else len(analysis.groups)
    return ShapeRejection(shape, p_value, is_common) if p_value * tests < CLEAR and shape != assumed else None


@cached_on_owner
def _tested(units: LifeData, assumed: float, by_group: bool) -> tuple[float, float]:
    """The likeliest shape, and the p-value of the one assumed, with the statistic corrected for few failures."""
    units = alive_on_arrival(units)
    samples = [data for data in units.by_group().values() if data.failed] if by_group else [units]
    if units.failed <= len(samples):
        raise NotEstimable("One failure cannot show a shape.")
    shape, test = shape_test(samples, assumed)
    correction = 1 + SHAPE_EXCESS * len(samples) / units.failed
    return _assumable(shape), replace(test, statistic=test.statistic / correction).p_value


def _shown_units(analysis: Analysis) -> LifeData:
    return alive_on_arrival(as_fitted(analysis, analysis.shown))


def _assumable(shape: float) -> float:
    return min(max(rounded(shape, 2), _LEAST), _GREATEST)
