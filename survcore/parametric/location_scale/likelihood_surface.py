"""The log-likelihood around a maximum-likelihood fit. An offset is held at its estimate."""

import numpy as np
from scipy.special import chdtri

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.parametric.likelihood_terms import likelihood_terms
from survcore.parametric.location_scale.bounds.lr_contour import MAX_NODES, lr_contour, solve_log_slope, solve_shift
from survcore.parametric.location_scale.likelihood import VALUE, Likelihood
from survcore.parametric.location_scale.location_scale_fit import LocationScaleFit
from survcore.parametric.location_scale.optimize import MleResult, maximize_likelihood

_CONTOUR_POINTS, _CURVE_POINTS = 160, 81


@cached_on_owner
def mle_of(fitted: LocationScaleFit) -> MleResult:
    """The maximum of the likelihood at the fit's offset, with its covariance."""
    model = fitted.model
    mle = maximize_likelihood(Likelihood(likelihood_terms(fitted.data), model.distribution, model.offset), model)[0]
    if mle is None:
        raise NotEstimable("The likelihood has no peak here. Fit without an offset, or try another distribution.")
    return mle


@np.errstate(all="ignore")
def contour(fitted: LocationScaleFit, level: float) -> dict[str, Floats]:
    """Each of two parameters, around the closed edge of their joint confidence region. NaN where it has no edge."""
    models, unbounded = lr_contour(mle_of(fitted), float(np.sqrt(chdtri(2, 1 - level))), MAX_NODES)
    around = np.append(np.arange(0, unbounded.size, max(unbounded.size // _CONTOUR_POINTS, 1)), 0)
    return {name: np.where(unbounded, np.nan, models.params[name])[around] for name in models.distribution.params}


@np.errstate(all="ignore")
def profile(fitted: LocationScaleFit, drop: float) -> tuple[str, Floats, Floats]:
    """A parameter's name, rising values of it, and the log-likelihood less its maximum, down to about `drop`.

    The parameter is the shape, or σ, with the other at its best throughout; or the exponential's rate.
    """
    mle, params = mle_of(fitted), fitted.model.distribution.params
    scores = np.sqrt(2 * drop) * np.linspace(-1, 1, _CURVE_POINTS)
    if len(params) > 1:
        log_slope = solve_log_slope(mle, scores)
        shift, derivatives = mle.profile_over_shift(log_slope)
    else:
        log_slope = np.zeros(scores.size)
        shift = solve_shift(mle, log_slope, scores, *mle.profile_over_shift(log_slope))
        derivatives = mle.likelihood.along_shift(shift, np.exp(log_slope))
    name = min(params, key=lambda name: abs(params[name].on_mu))
    values = np.asarray(mle.likelihood.model(shift, np.exp(log_slope)).params[name])
    order = np.argsort(values)
    return name, values[order], np.minimum(derivatives[VALUE] - mle.value, 0)[order]
