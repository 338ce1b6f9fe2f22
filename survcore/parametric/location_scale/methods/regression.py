"""Rank regression: the least-squares line through the points on the paper."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from survcore.basics.arrays import Floats
from survcore.basics.wording import counted
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.location_scale.offsets import maximize_over_offsets, offset_at, offset_grid
from survcore.parametric.paper import Paper
from survcore.parametric.plotting_points import PlottingPoints, points

MAX_SEARCHED = 20_000  # points, where the fit is a search and not a formula
_LOG_SIGMAS = np.arange(-9.0, 3.1, 1.0)  # gamma shapes from 0.002 to 65 million

Line = Callable[[float | None], tuple[LocationScaleModel, float]]  # the model at an offset, and its score


def regression(data: LifeData, request: FitRequest) -> PointEstimate:
    """The estimate by rank regression."""
    searched = request.offset or not request.distribution.location_scale
    most = request.max_points or (MAX_SEARCHED if searched else None)
    positions = points(data, request.heuristic, request.ties, most)
    drawn = drawable(positions)
    require_ages(drawn, request)
    return PointEstimate(
        with_offset(lambda offset: line(drawn, request.distribution, request.regress, offset), positions, request)
    )


def drawable(positions: PlottingPoints) -> PlottingPoints:
    """The points without those at 0% and 100%."""
    inside = (positions.probability > 0) & (positions.probability < 1)
    return positions if inside.all() else PlottingPoints(*(column[inside] for column in positions))


def require_ages(drawn: PlottingPoints, request: FitRequest) -> None:
    needed = len(request.distribution.params) + request.offset
    distinct = np.count_nonzero(np.diff(drawn.age, prepend=0 if request.distribution.positive else -1))
    if distinct < needed:
        raise NotEstimable(
            f"This line needs points at {counted(needed, 'different age')}, and the paper has {distinct or 'none'} "
            "(a point at 0% or 100% cannot be drawn). Use maximum likelihood, or Weibayes with an assumed shape."
        )


def with_offset(fitted: Line, positions: PlottingPoints, request: FitRequest) -> LocationScaleModel:
    """The model, at the offset that scores best if one is asked for."""
    if not request.offset:
        return fitted(None)[0]
    limit = float(positions.age[0])

    def score(transformed_offset: float) -> float:
        try:
            return fitted(offset_at(transformed_offset, limit))[1]
        except NotEstimable:
            return -np.inf

    grid = offset_grid(limit, float(positions.age[-1]))
    try:
        return fitted(offset_at(maximize_over_offsets(score, grid, limit, rough=request.near is not None), limit))[0]
    except NotEstimable:
        if request.distribution.has_shape:
            raise
        return fitted(limit)[0]  # an exponential may start at its first failure


def line(
    drawn: PlottingPoints, distribution: Distribution, regress: str, offset: float | None
) -> tuple[LocationScaleModel, float]:
    """The line, and a score that rises as the residuals fall."""
    x = Paper(distribution).x(drawn.age - (offset or 0))
    if distribution.through_origin:
        model, score = _through_origin(x, drawn, distribution, regress)
        return replace(model, offset=offset), score
    y = Paper(distribution).y(drawn.probability)
    mean_x, mean_y, xx, xy, yy = _moments(x, y, drawn.weight)
    sigma = xy / yy if regress == "x" else xx / xy
    return LocationScaleModel(distribution, mean_x - sigma * mean_y, sigma, offset), xy / xx * xy / yy


def _through_origin(
    x: Floats, drawn: PlottingPoints, distribution: Distribution, regress: str
) -> tuple[LocationScaleModel, float]:
    """The line on a paper with no intercept. The gamma's shape is the one that leaves the least unexplained."""
    weight, oldest = drawn.weight / drawn.weight.sum(), x.max()

    @np.errstate(all="ignore")
    def fitted(log_sigma: float) -> tuple[float, float]:
        y = Paper(distribution, np.exp(log_sigma)).y(drawn.probability)
        response, given = (x / oldest, y / y.max()) if regress == "x" else (y / y.max(), x / oldest)
        slope = weight @ (response * given) / (weight @ given**2)
        unexplained = weight @ (response - slope * given) ** 2 / (weight @ (response - weight @ response) ** 2)
        scale = oldest / y.max() * (slope if regress == "x" else slope**-1)
        return np.nan_to_num(unexplained, nan=1e100, posinf=1e100), scale

    log_sigma = _least(lambda at: fitted(at)[0]) if distribution.has_shape else 0.0
    unexplained, scale = fitted(log_sigma)
    model = LocationScaleModel(distribution, np.log(scale) - 2 * log_sigma, np.exp(log_sigma))
    return model, -np.log(unexplained + 1e-14)


def _least(misfit: Callable[[float], float]) -> float:
    best = int(np.argmin([misfit(log_sigma) for log_sigma in _LOG_SIGMAS]))
    if best in (0, _LOG_SIGMAS.size - 1):
        raise NotEstimable("No gamma paper makes these points straight. Use maximum likelihood.")
    span = _LOG_SIGMAS[best - 1], _LOG_SIGMAS[best + 1]
    return float(minimize_scalar(misfit, bounds=span, method="bounded", options={"xatol": 1e-9}).x)


def _moments(x: Floats, y: Floats, weight: Floats) -> tuple[float, float, float, float, float]:
    mean_x, mean_y = weight @ x / weight.sum(), weight @ y / weight.sum()
    x, y = x - mean_x, y - mean_y
    return mean_x, mean_y, weight @ (x * x), weight @ (x * y), weight @ (y * y)


def r_squared(data: LifeData, request: FitRequest, model: LocationScaleModel) -> float:
    """The squared correlation of the points on the model's paper. NaN without two ages to draw."""
    most = None if model.distribution.location_scale else MAX_SEARCHED
    try:
        drawn = drawable(points(data, request.heuristic, request.ties, most))
    except NotEstimable:
        return np.nan
    x, y = model.paper.x(drawn.age - model.start), model.paper.y(drawn.probability)
    shown = np.isfinite(x)
    if not shown.any() or np.ptp(x[shown]) == 0:
        return np.nan
    _, _, xx, xy, yy = _moments(x[shown], y[shown], drawn.weight[shown])
    return min(float(xy / xx * xy / yy), 1.0) if yy else np.nan
