"""Likelihood-ratio tests between groups: of one distribution for all, and of one shape for all."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar

from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.likelihood_ratio_test import LikelihoodRatioTest, ratio_test
from survcore.parametric.location_scale.likelihood import VALUE
from survcore.parametric.location_scale.likelihood_surface import mle_of
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.optimize import MleResult
from survcore.parametric.models.single import fit_single


@dataclass(frozen=True, eq=False)
class FitComparison:
    """`overall` tests one distribution for all, and `shapes` one shape (or σ); `scales` supposes that one shape.

    `shared` holds each group's model at that shape. The last three are empty unless two groups have a shape.
    `left_out` names the groups that have failures but no fit.
    """

    overall: LikelihoodRatioTest
    left_out: tuple[str, ...]
    shapes: LikelihoodRatioTest | None = None
    scales: LikelihoodRatioTest | None = None
    shared: dict[str, LocationScaleModel] | None = None


@cached_on_owner
def compare_fits(data: LifeData, distribution: str = "weibull") -> FitComparison:
    """The tests between the groups' fits. A group with no failures counts, with a likelihood of 1 on its own."""
    groups = {str(name): units for name, units in data.by_group().items()}
    maxima = {name: mle for name, units in groups.items() if (mle := _mle(units, distribution))}
    unfailed = [name for name, units in groups.items() if not units.failed and not units.has_cutoff]
    tested = [*maxima, *unfailed]
    if not maxima or len(tested) < 2:
        raise NotEstimable(
            "Fewer than two groups can be fitted, so their fits cannot be compared. The log-rank test on the "
            "Survival curves page needs no fit."
        )
    left_out = tuple(name for name in groups if name not in tested)
    pooled = fit_single(_without(data, left_out), distribution)
    apart, free = sum(mle.value for mle in maxima.values()), len(pooled.params)
    overall = ratio_test(apart - pooled.log_likelihood, free * (len(tested) - 1))
    if free == 1 or len(maxima) < 2:
        return FitComparison(overall, left_out)
    parallel, shared = _common_shape(maxima)
    shapes = ratio_test(apart - parallel, len(maxima) - 1)
    scales = ratio_test(parallel - pooled.log_likelihood, len(tested) - 1)
    return FitComparison(overall, left_out, shapes, scales, shared)


def shape_test(samples: Iterable[LifeData], shape: float) -> tuple[float, LikelihoodRatioTest]:
    """The Weibull shape that the samples share, and the test of another `shape` against it.

    Each sample keeps its own scale. Those that have no fit are left out, and NotEstimable is raised if none has one.
    """
    maxima = {str(place): mle for place, data in enumerate(samples) if (mle := _mle(data, "weibull"))}
    if not maxima:
        raise NotEstimable("The data give no shape to test against.")
    best, models = _common_shape(maxima)
    at_shape, _ = _at_sigma(maxima, -np.log(shape))
    return 1 / float(next(iter(models.values())).sigma), ratio_test(best - at_shape, 1)


def _mle(data: LifeData, distribution: str) -> MleResult | None:
    try:
        return mle_of(fit_single(data, distribution))
    except NotEstimable:
        return None


def _without(data: LifeData, names: tuple[str, ...]) -> LifeData:
    if not names or data.group is None:
        return data
    return data.take(np.array([str(name) not in names for name in data.group.categories])[data.group.codes])


@np.errstate(all="ignore")
def _common_shape(maxima: dict[str, MleResult]) -> tuple[float, dict[str, LocationScaleModel]]:
    """The highest log-likelihood with one σ for all, which lies between the groups' own; and the models there."""
    at = partial(_at_sigma, maxima)
    own = np.log([float(mle.model.sigma) for mle in maxima.values()])
    span = own.min() - 1e-9, own.max() + 1e-9
    options = {"xatol": 1e-6 * (span[1] - span[0])}
    return at(minimize_scalar(lambda x: -max(at(x)[0], -1e300), bounds=span, method="bounded", options=options).x)


@np.errstate(all="ignore")
def _at_sigma(maxima: dict[str, MleResult], log_sigma: float) -> tuple[float, dict[str, LocationScaleModel]]:
    """The highest log-likelihood with this σ for all, and the models there."""
    total, models = 0.0, {}
    for name, mle in maxima.items():
        log_slope = np.log(mle.likelihood.spread) - log_sigma
        shift, derivatives = mle.profile_over_shift(np.array([log_slope]))
        total += float(derivatives[VALUE, 0])
        models[name] = mle.likelihood.model(float(shift[0]), float(np.exp(log_slope)))
    return total, models
