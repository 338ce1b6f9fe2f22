"""What every answer rests on: each group's data and fit, and the requirement."""

from dataclasses import dataclass, replace

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.decisions import Requirement
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.parametric import Fit
from survcore.results.fit_bounds import bounds_method, is_slow
from survcore.results.fit_data import as_fitted
from survcore.results.fits import TOO_FEW_FOR_A_SHAPE, assumes_shape, fit_of, fit_settings, with_assumed_shape

POOLED = "All groups together"
_SAMPLED = 20_000  # rows


@dataclass(frozen=True)
class GroupFit:
    """One group's data as fitted, its `fit`, and the `settings` that gave it.

    `refusal` says why there is no fit. A fit `stands_in` if it is Weibayes in place of the model asked for.
    """

    name: str
    data: LifeData
    fit: Fit | None
    settings: FitSettings
    refusal: str = ""
    stands_in: bool = False

    @property
    def curve(self) -> Curve | None:
        """The distribution-free curve. Right-truncated data give none for the units as a whole."""
        return None if self.data.has_cutoff else default_curve(self.data)

    @property
    def is_bound(self) -> bool:
        """Whether the fitted line is a lower bound at an assumed shape, and so no estimate."""
        return self.fit is not None and not self.fit.has_point_estimate

    @property
    def method(self) -> str:
        """The kind of bounds on the fit's figures."""
        return bounds_method(self.fit, self.settings) if self.fit else ""

    @property
    def sides(self) -> str:
        """The sides of those bounds. An assumed shape is for claims of "at least"."""
        return "lower" if self.is_bound else self.settings.sides

    @property
    def has_slow_bounds(self) -> bool:
        return self.fit is not None and not self.is_bound and is_slow(self.fit, self.method)


def fit_group(name: str, data: LifeData, settings: FitSettings, level: float) -> GroupFit:
    """The fit of the Probability plot page, or Weibayes where there are too few failures for that.

    With more failures, a fit that fails points to a fault in the data, which an assumed shape would hide.
    """
    try:
        return GroupFit(name, data, fit_of(data, settings, level), settings)
    except NotEstimable as refusal:
        if data.failed > TOO_FEW_FOR_A_SHAPE or assumes_shape(settings):
            return GroupFit(name, data, None, settings, str(refusal))
    return replace(fit_group(name, data, with_assumed_shape(settings), level), stands_in=True)


def answered_units(analysis: Analysis) -> dict[str, LifeData]:
    """The units of the groups shown, each group on its own or all as one, with their ages as in the file."""
    return {POOLED: analysis.shown} if analysis.settings.answers.pooled else analysis.groups


def fit_groups(analysis: Analysis) -> list[GroupFit]:
    """Fit each group that is answered for. Raises NotEstimable if none has either a fit or a curve."""
    settings, units = fit_settings(analysis), with_progress(answered_units(analysis).items(), "Fitting each group")
    groups = [fit_group(name, as_fitted(analysis, data), settings, analysis.level) for name, data in units]
    if all(group.fit is None and group.data.has_cutoff for group in groups):
        raise NotEstimable(groups[0].refusal)
    return groups


def fit_together(analysis: Analysis) -> GroupFit:
    """The groups shown, as one."""
    return fit_group(POOLED, as_fitted(analysis, analysis.shown), fit_settings(analysis), analysis.level)


def shapes_assumed(analysis: Analysis) -> list[bool]:
    """For each group, whether its answers rest on an assumed shape. Only one with few failures needs a fit to tell."""
    settings = fit_settings(analysis)
    return [
        assumes_shape(settings)
        or (
            data.failed <= TOO_FEW_FOR_A_SHAPE
            and fit_group(name, as_fitted(analysis, data), settings, analysis.level).is_bound
        )
        for name, data in answered_units(analysis).items()
    ]


def suited_view(analysis: Analysis) -> str:
    """The view on which the page opens. Warranty returns are kept in order to forecast them."""
    warranty = analysis.reading.shipments is not None and analysis.settings.answers.required_age is None
    return "forecast" if warranty else "life"


def requirement_of(analysis: Analysis) -> Requirement | None:
    """The requirement that the user has typed, if any."""
    settings = analysis.settings.answers
    if settings.required_age is None:
        return None
    if settings.requirement == "b-life":
        return Requirement.b_life(analysis.settings.b_life, settings.required_age, confidence_of(analysis))
    return Requirement.reliability(settings.required_age, settings.required_reliability, confidence_of(analysis))


def confidence_of(analysis: Analysis) -> float:
    """The one-sided confidence of a claim."""
    return analysis.settings.answers.confidence or analysis.level


def fraction_of(analysis: Analysis) -> float:
    """The fraction failed at the B-life that a verdict turns on."""
    requirement = requirement_of(analysis)
    return requirement.fraction if requirement else analysis.settings.b_life


@cached_on_owner
def age_reached(data: LifeData, share: float) -> float:
    """The age that about this share of the units reached."""
    rows = slice(None, None, len(data) // _SAMPLED + 1)
    return float(np.quantile(data.age[rows], 1 - share, weights=data.count[rows], method="inverted_cdf"))


def rounded_down(age: float) -> float:
    """The age, rounded down to one significant digit."""
    mantissa, power = f"{age:.12e}".split("e")
    return float(f"{mantissa[0]}e{power}")
