"""The log-likelihood around a maximum-likelihood fit. An offset is held at its estimate."""

import numpy as np
from scipy.special import chdtri

from survcore.basics.arrays import Floats
from survcore.basics.memo import remembered
from survcore.errors import NotEstimable
from survcore.parametric.bounds.region import MOST_NODES, edge, log_slopes, sideways
from survcore.parametric.evidence import evidence_of
from survcore.parametric.likelihood import VALUE, Likelihood
from survcore.parametric.peak import Peak, summit
from survcore.parametric.result import Fit

_CONTOUR_POINTS, _CURVE_POINTS = 160, 81


@remembered
def peak_of(fitted: Fit) -> Peak:
    lives = fitted.model
    peak = summit(Likelihood(evidence_of(fitted.data), lives.distribution, lives.offset), lives)[0]
    if peak is None:
        raise NotEstimable("The likelihood has no peak here. Fit without an offset, or try another distribution.")
    return peak


@np.errstate(all="ignore")
def contour(fitted: Fit, level: float) -> dict[str, Floats]:
    """Each of two parameters, around the closed edge of their joint confidence region. NaN where it has no edge."""
    models, endless = edge(peak_of(fitted), float(np.sqrt(chdtri(2, 1 - level))), MOST_NODES)
    around = np.append(np.arange(0, endless.size, max(endless.size // _CONTOUR_POINTS, 1)), 0)
    return {name: np.where(endless, np.nan, models.params[name])[around] for name in models.distribution.params}


@np.errstate(all="ignore")
def profile(fitted: Fit, drop: float) -> tuple[str, Floats, Floats]:
    """A parameter's name, rising values of it, and the log-likelihood less its peak, down to about `drop`.

    The parameter is the shape, or σ, with the other at its best throughout; or the exponential's rate.
    """
    peak, params = peak_of(fitted), fitted.model.distribution.params
    scores = np.sqrt(2 * drop) * np.linspace(-1, 1, _CURVE_POINTS)
    if len(params) > 1:
        log_slope = log_slopes(peak, scores)
        shift, sums = peak.ridge(log_slope)
    else:
        log_slope = np.zeros(scores.size)
        shift = sideways(peak, log_slope, scores, *peak.ridge(log_slope))
        sums = peak.likelihood.along_shift(shift, np.exp(log_slope))
    name = min(params, key=lambda name: abs(params[name].on_mu))
    values = peak.likelihood.model(shift, np.exp(log_slope)).params[name]
    order = np.argsort(values)
    return name, values[order], np.minimum(sums[VALUE] - peak.value, 0)[order]
