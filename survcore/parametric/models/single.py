"""One population of lives: one distribution, by any of the fitting methods."""

from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.errors import DataError
from survcore.life_data import LifeData
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.location_scale.location_scale_fit import LocationScaleFit
from survcore.parametric.location_scale.methods import METHODS, estimate
from survcore.parametric.location_scale.methods.fit_request import REGRESSIONS, FitRequest
from survcore.parametric.plotting_points import TIES
from survcore.parametric.plotting_position_formulas import HEURISTICS, default_heuristic


def fit_single(
    data: LifeData,
    distribution: str = "weibull",
    method: str = "mle",
    *,
    heuristic: str | None = None,
    regress: str = "x",
    ties: str = "each",
    offset: bool = False,
) -> LocationScaleFit:
    """Fit one distribution. `fit` documents the arguments."""
    request = FitRequest(
        pick(DISTRIBUTIONS, distribution, "distribution"),
        method,
        default_heuristic(data) if heuristic is None else heuristic,
        regress,
        ties,
        bool(offset),
    )
    pick(METHODS, method, "fitting method")
    pick(HEURISTICS, request.heuristic, "plotting position")
    pick(REGRESSIONS, regress, "direction of regression")
    pick(TIES, ties, "rule for ties")
    if offset and not request.distribution.positive:
        raise DataError(
            f"The {request.distribution.label} distribution takes no offset: its location already moves it along "
            "the ages. Leave the offset out, or choose a distribution on positive ages."
        )
    return _fitted(data, request)


@cached_on_owner
def _fitted(data: LifeData, request: FitRequest) -> LocationScaleFit:
    return LocationScaleFit(data, request, estimate(data, request))
