"""Fitting a distribution to life data."""

from survcore.basics.choices import pick
from survcore.basics.memo import remembered
from survcore.errors import DataError
from survcore.life_data import LifeData
from survcore.parametric.distributions import DISTRIBUTIONS
from survcore.parametric.heuristics import HEURISTICS, default_heuristic
from survcore.parametric.methods import METHODS, estimate
from survcore.parametric.methods.request import REGRESSIONS, Request
from survcore.parametric.positions import TIES
from survcore.parametric.result import Fit


def fit(
    data: LifeData,
    distribution: str = "weibull",
    method: str = "mle",
    *,
    heuristic: str | None = None,
    regress: str = "x",
    ties: str = "each",
    offset: bool = False,
) -> Fit:
    """One of `DISTRIBUTIONS`, fitted by one of `METHODS`. No starting values are needed.

    `heuristic` and `ties` choose the plotting positions, which `mpp` and `mse` fit to; `regress='x'` makes age the
    response of `mpp`. `offset` adds a failure-free period. Data that hold no such fit raise `NotEstimable`.
    """
    request = Request(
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


@remembered
def _fitted(data: LifeData, request: Request) -> Fit:
    return Fit(data, request, estimate(data, request))
