"""Least squares between the plotting positions and the fitted probabilities."""

import numpy as np
from scipy.optimize import leastsq

from survcore.basics.arrays import Floats
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS, Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.location_scale.methods.regression import (
    MAX_SEARCHED,
    drawable,
    line,
    require_ages,
    with_offset,
)
from survcore.parametric.plotting_points import PlottingPoints, points


def least_squares(data: LifeData, request: FitRequest) -> PointEstimate:
    """The model whose probabilities are closest to the plotting positions."""
    placed = points(data, request.heuristic, request.ties, request.max_points or MAX_SEARCHED)
    require_ages(drawable(placed), request)
    return PointEstimate(with_offset(lambda offset: _closest(placed, request, offset), placed, request))


@np.errstate(all="ignore")
def _closest(placed: PlottingPoints, request: FitRequest, offset: float | None) -> tuple[LocationScaleModel, float]:
    """The least-squares model at one offset. The search starts from the best of many lines, to avoid local minima."""
    distribution = request.distribution
    root_weight = np.sqrt(placed.weight / placed.weight.sum()) / placed.probability.max()
    x = distribution.axis(placed.age - (offset or 0.0))
    near = request.near if offset is None else None
    mu, sigma = (float(near.mu), float(near.sigma)) if near else _best_start(placed, distribution, offset)

    def moved(step: Floats) -> tuple[float, float]:
        """The μ and σ at this step from the start."""
        log_ratio = step[1] - 1 if distribution.has_shape else 0.0
        return mu + sigma * (step[0] - 1), sigma * np.exp(log_ratio)

    def residuals(step: Floats) -> Floats:
        location, scale = moved(step)
        failed = -np.expm1(distribution.standard(scale).logsf((x - location) / scale)[0])
        misses = root_weight * (failed - placed.probability)
        misses[np.isnan(misses)] = 1.0
        return misses

    start = np.ones(len(distribution.params))  # not 0, which would give the solver no scale for its differences
    step, _, report, _, _ = leastsq(residuals, start, full_output=True, xtol=1e-10, ftol=1e-14, factor=1, maxfev=900)
    smallest_pivot = np.abs(np.diag(report["fjac"])).min()  # of the Jacobian: near 0, a parameter is not identified
    if report["nfev"] >= 900 or not smallest_pivot > 1e-7:
        raise NotEstimable("No one line is closest to these points. Use maximum likelihood or rank regression.")
    squares = report["fvec"] @ report["fvec"]
    return LocationScaleModel(distribution, *moved(step), offset), -np.log(squares + 1e-14)


def _best_start(placed: PlottingPoints, distribution: Distribution, offset: float | None) -> tuple[float, float]:
    """Of the lines through each of a few points, at slopes around that of the regression, the closest."""
    drawn = drawable(placed)
    sigma = np.ones((1, 1))
    if distribution.has_shape:
        straight = distribution if distribution.location_scale else DISTRIBUTIONS["weibull"]
        sigma = line(drawn, straight, "x", offset)[0].sigma * np.exp(np.arange(-4, 2.1, 0.5))[:, None]
    through = np.linspace(0, placed.age.size - 1, 9).round().astype(np.intp)
    heights = np.append(placed.probability[through], placed.probability.mean())
    x = distribution.axis(np.append(placed.age[through], placed.age[-1]) - (offset or 0))
    mu = x - sigma * distribution.standard(sigma).quantile(np.where(heights == 1, 0.9, heights))
    mu, sigma = (values.reshape(-1, 1) for values in np.broadcast_arrays(mu, sigma))
    some = slice(None, None, placed.age.size // 100 + 1)
    fitted = LocationScaleModel(distribution, mu, sigma, offset).probability(placed.age[some])
    squares = np.nan_to_num((fitted - placed.probability[some]) ** 2 @ placed.weight[some], nan=np.inf)
    best = np.argmin(np.where(np.isfinite(mu[:, 0]), squares, np.inf))
    return mu[best, 0], sigma[best, 0]
