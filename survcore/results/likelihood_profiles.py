"""The log-likelihood of each group's one distribution, around its maximum."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from scipy.special import chdtri

from survcore.analysis import Analysis
from survcore.basics.arrays import Floats
from survcore.parametric import LocationScaleFit
from survcore.parametric.location_scale.likelihood_surface import profile
from survcore.parametric.models.dead_on_arrival import FitWithDead
from survcore.results.each_group import Refusals
from survcore.results.fits import fit_settings, group_fits, one_distribution


@dataclass(frozen=True, eq=False)
class Profiles:
    """For each group, values of one `parameter` and the log-likelihood there less its maximum, down to `depth`.

    The likelihood-ratio bounds lie where it has fallen by `cut`.
    """

    parameter: str
    curves: dict[str, tuple[Floats, Floats]]
    cut: float
    depth: float


def likeliest_fits(analysis: Analysis) -> tuple[dict[str, LocationScaleFit], Refusals]:
    """Each group's one distribution by maximum likelihood, whatever model and method are chosen."""
    settings = replace(one_distribution(fit_settings(analysis)), method="mle")
    fits, refusals = group_fits(analysis.with_settings(fit=settings))
    lines = {name: fit.rest if isinstance(fit, FitWithDead) else fit for name, fit in fits.items()}
    return {name: fit for name, fit in lines.items() if isinstance(fit, LocationScaleFit)}, refusals


def profiles_of(fits: Mapping[str, LocationScaleFit], level: float) -> Profiles:
    """The profile log-likelihood of the shape, or of the exponential's rate."""
    cut = float(chdtri(1, 1 - level)) / 2
    depth = max(3 * cut, 4)
    traced = {name: profile(fit, depth) for name, fit in fits.items()}
    curves = {name: (values, heights) for name, (_, values, heights) in traced.items()}
    return Profiles(next(iter(traced.values()))[0], curves, cut, depth)
