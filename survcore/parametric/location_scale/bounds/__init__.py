"""The kinds of confidence bounds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from survcore.basics.choices import Option
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.location_scale.bounds.bootstrap import Bootstrap
from survcore.parametric.location_scale.bounds.bounds_protocol import Bounds
from survcore.parametric.location_scale.bounds.calibrated import calibrated, calibration_obstacle
from survcore.parametric.location_scale.bounds.fisher import Fisher
from survcore.parametric.location_scale.bounds.likelihood_ratio import LikelihoodRatio
from survcore.parametric.location_scale.bounds.offset_likelihood_ratio import OffsetLikelihoodRatio
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate

_ROUNDING_WINS = 1e10  # a log-likelihood this large has lost its last units, and is a parabola to five digits


@dataclass(frozen=True)
class BoundsMethod(Option):
    """`obstacle` says why a fit cannot have these bounds, or is None if it can."""

    build: Callable[[LifeData, FitRequest, PointEstimate], Bounds] = field(repr=False)
    obstacle: Callable[[LifeData, FitRequest], NotEstimable | None] = field(repr=False)


def _needs_likelihood(data: LifeData, request: FitRequest) -> NotEstimable | None:
    if request.method == "mle":
        return None
    return NotEstimable(
        "These bounds belong to the maximum-likelihood line.",
        "Use bootstrap bounds, or fit by maximum likelihood.",
        code="bounds-do-not-apply",
    )


def _likelihood_ratio(data: LifeData, request: FitRequest, estimate: PointEstimate) -> Bounds:
    assert estimate.mle
    if estimate.profile:
        return OffsetLikelihoodRatio(estimate.mle, estimate.profile)
    return Fisher(estimate) if abs(estimate.mle.value) > _ROUNDING_WINS else LikelihoodRatio(estimate.mle)


BOUNDS: Mapping[str, BoundsMethod] = {
    "likelihood-ratio": BoundsMethod(
        "Likelihood ratio",
        "Close to their stated confidence from about ten failures on, on any kind of data.",
        _likelihood_ratio,
        _needs_likelihood,
    ),
    "fisher": BoundsMethod(
        "Fisher matrix",
        "Most tools' default. With fewer than about fifty failures they promise more than they keep.",
        lambda data, request, estimate: Fisher(estimate),
        _needs_likelihood,
    ),
    "calibrated": BoundsMethod(
        "Calibrated",
        "Likelihood-ratio bounds corrected by simulation. The ones to sign off on with a handful of failures.",
        lambda data, request, estimate: calibrated(data, estimate, _likelihood_ratio(data, request, estimate)),
        lambda data, request: _needs_likelihood(data, request) or calibration_obstacle(data, request),
    ),
    "bootstrap": BoundsMethod(
        "Bootstrap",
        "From refitting seeded resamples. The only bounds for a fit that is not by maximum likelihood.",
        Bootstrap,
        lambda data, request: None,
    ),
}
