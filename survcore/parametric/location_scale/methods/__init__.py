"""The five ways to fit a distribution."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from survcore.basics.choices import Option
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.location_scale.methods.least_squares import least_squares
from survcore.parametric.location_scale.methods.maximum_likelihood import maximum_likelihood
from survcore.parametric.location_scale.methods.moments import moments
from survcore.parametric.location_scale.methods.regression import regression
from survcore.parametric.location_scale.methods.spacings import spacings


@dataclass(frozen=True)
class Method(Option):
    """`uses_positions` says whether the fitted line depends on the heuristic and the rule for ties."""

    estimate: Callable[[LifeData, FitRequest], PointEstimate] = field(repr=False)
    uses_positions: bool = False


METHODS: Mapping[str, Method] = {
    "mle": Method(
        "Maximum likelihood",
        "Takes any data, and uses the age of every suspension. The best choice with many suspensions.",
        maximum_likelihood,
    ),
    "mpp": Method(
        "Rank regression",
        "The least-squares line through the points on the paper. Traditional for small samples with few suspensions.",
        regression,
        uses_positions=True,
    ),
    "mse": Method(
        "Least squares on probabilities",
        "Follows the middle of the data closely, and is little moved by one stray early or late failure.",
        least_squares,
        uses_positions=True,
    ),
    "mom": Method("Moments", "Matches the mean and spread of the ages. Needs every unit to have failed.", moments),
    "mps": Method(
        "Maximum product of spacings",
        "Close to maximum likelihood, and still finds an offset where the likelihood has no peak.",
        spacings,
    ),
}


def estimate(data: LifeData, request: FitRequest) -> PointEstimate:
    """The estimate by the method asked for, after the refusals that all the methods share."""
    distribution = request.distribution
    if not data.failed:
        raise NotEstimable(
            "No unit has failed, so no distribution can be fitted. Weibayes gives a lower bound on life from a shape "
            "that you know from similar parts."
        )
    if distribution.positive and data.upper.min() == 0 and not _allows_failures_at_zero(data, request):
        raise NotEstimable(
            f"A unit failed at age 0, which the {distribution.label} distribution cannot produce. Give the units that "
            "were dead on arrival a share of their own (dead_on_arrival=True), or the age by which they were found "
            "failed.",
            code="dead-on-arrival",
        )
    return METHODS[request.method].estimate(data, request)


def _allows_failures_at_zero(data: LifeData, request: FitRequest) -> bool:
    """Whether the failures at age 0 have a finite density, as exact ones do under the plain exponential."""
    return not request.distribution.has_shape and not request.offset and bool(data.is_failure[data.upper == 0].all())
