"""What every answer rests on: each group's data and fit, and the requirement."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.decisions import Requirement
from survcore.decisions.extrapolation import Extrapolation, ages_watched, extrapolation
from survcore.errors import NotEstimable, Refusal
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.parametric import Fit
from survcore.parametric.models.group_mixture import GroupMixture
from survcore.results.fit_bounds import bounds_method
from survcore.results.fit_data import as_fitted
from survcore.results.fits import (
    TOO_FEW_FOR_A_SHAPE,
    assumes_shape,
    fit_of,
    fit_settings,
    pooled_fit,
    with_assumed_shape,
)
from survcore.results.stress import fit_at_use, is_accelerated, stress_model

POOLED, AT_USE = "All groups together", "At the use conditions"
MEDIAN = 0.5
"""The level whose Weibayes bound stands in for an estimate, where one is needed."""
_SAMPLED = 20_000  # rows


@dataclass(frozen=True)
class GroupFit:
    """One group's data as fitted, its `fit`, and the `settings` that gave it.

    `refusal` says why there is no fit. A fit `stands_in` if it is Weibayes in place of the model asked for.
    The data `is_carried` if they are those of an accelerated test, with their ages carried to the use conditions.
    `longest_run` is then the greatest age that a unit really reached.
    """

    name: str
    data: LifeData
    fit: Fit | None
    settings: FitSettings
    refusal: str = ""
    stands_in: bool = False
    is_carried: bool = False
    longest_run: float = math.inf

    def extrapolation(self, age: float, fraction: float = 0.0) -> Extrapolation | None:
        """Why a figure at this age, with this fraction failed, lies outside the data, if it does."""
        return extrapolation(self.data, age, fraction, self.longest_run)

    @property
    def ages_covered(self) -> tuple[float, float]:
        """The ages between which a figure is no extrapolation."""
        first, last = ages_watched(self.data)
        return first, min(last, self.longest_run)

    @property
    def curve(self) -> Curve | None:
        """The distribution-free curve. Right-truncated data give none, nor do ages that rest on a law of stress."""
        return None if self.data.has_cutoff or self.is_carried else default_curve(self.data)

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
    """The units of the groups shown, each group on its own or all as one, with their ages as in the file.

    Those of an accelerated test are one group, with their ages carried to the use conditions once these are given.
    """
    if is_accelerated(analysis):
        with suppress(Refusal):
            return {AT_USE: fit_at_use(analysis).data}
        return {AT_USE: analysis.data}
    return {POOLED: analysis.shown} if analysis.settings.answers.pooled else analysis.groups


def typical_units(analysis: Analysis) -> LifeData:
    """All the units that are answered for, whose ages suggest round figures to ask about."""
    return answered_units(analysis)[AT_USE] if is_accelerated(analysis) else analysis.shown


def fit_groups(analysis: Analysis, level: float | None = None) -> list[GroupFit]:
    """Fit each group that is answered for. Raises NotEstimable if none has either a fit or a curve.

    `level` is that of a Weibayes line, by default the analysis's.
    """
    names = with_progress(list(answered_units(analysis)), "Fitting each group")
    groups = [fit_named(analysis, name, level) for name in names]
    if all(group.fit is None and group.data.has_cutoff for group in groups):
        raise NotEstimable(groups[0].refusal)
    return groups


def fit_named(analysis: Analysis, name: str, level: float | None = None) -> GroupFit:
    """Fit one of `answered_units`."""
    if is_accelerated(analysis):
        fit, longest_run = fit_at_use(analysis), ages_watched(stress_model(analysis).units)[1]
        return GroupFit(AT_USE, fit.data, fit, analysis.settings.fit, is_carried=True, longest_run=longest_run)
    if analysis.settings.answers.pooled:
        return fit_together(analysis, level)
    return fit_group(name, as_fitted(analysis, analysis.groups[name]), fit_settings(analysis), level or analysis.level)


def fit_together(analysis: Analysis, level: float | None = None) -> GroupFit:
    """The groups shown as one: the mixture of their own fits where there is one, or else one fit to all the units."""
    with suppress(NotEstimable):
        if isinstance(fit := pooled_fit(analysis), GroupMixture):
            return GroupFit(POOLED, fit.data, fit, fit_settings(analysis))
    return fit_group(POOLED, as_fitted(analysis, analysis.shown), fit_settings(analysis), level or analysis.level)


def with_fit_settings(analysis: Analysis, **changes: Any) -> Analysis:
    return analysis.with_settings(fit=replace(analysis.settings.fit, **changes))


def shapes_assumed(analysis: Analysis) -> list[bool]:
    """For each group, whether its answers rest on an assumed shape. Only one with few failures needs a fit to tell."""
    if is_accelerated(analysis):
        return [False]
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
