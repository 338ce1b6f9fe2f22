"""One simulated sample: its curve, where its bounds miss the true curve, and its fitted B-life."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.basics.arrays import Floats
from survcore.basics.estimate import Estimate
from survcore.cautions import Caution
from survcore.decisions.extrapolation import extrapolation
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.parametric import fit
from survcore.simulation.coverage import checkpoints, missed_stretches
from survcore.simulation.scenario import Scenario

INTERVAL, BAND = "interval", "band"

_Limits = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class CheckedSample:
    """`limits` holds the pointwise `INTERVAL`, by `method`, and the `BAND`. `lacking` says why either is left out.

    `missed` gives, for each, the stretches of age over which the true curve lies outside it.
    """

    data: LifeData
    curve: Curve
    method: str
    limits: dict[str, _Limits]
    missed: dict[str, Floats]
    lacking: list[Caution]

    @property
    def can_be_checked(self) -> bool:
        """Whether some unit outlasted a failure."""
        return bool(checkpoints(self.curve).size)


@dataclass(frozen=True)
class FittedLife:
    """The B-life by the fit that `label` names."""

    label: str
    life: Estimate[float]
    is_extrapolated: bool


def checked_sample(settings: SimulatorSettings, scenario: Scenario) -> CheckedSample:
    """Draw the sample that the settings number, and check its bounds against the true curve."""
    sample = scenario.sample(settings.sample - 1)
    curve = default_curve(sample)
    method = settings.interval if checkpoints(curve).size or sample.has_intervals else "beta-product"
    wanted: dict[str, _Limits] = {
        INTERVAL: lambda ages: curve.interval(ages, settings.level, method),
        BAND: lambda ages: curve.band(ages, settings.level, transform=settings.band_transform),
    }
    usable, lacking = {}, []
    for kind, limits in wanted.items():
        try:
            limits(np.array([curve.last_age]))
            usable[kind] = limits
        except NotEstimable as refusal:
            lacking.append(Caution(str(refusal), "bounds-do-not-apply"))
    missed = {kind: missed_stretches(curve, limits, scenario.watched_truth) for kind, limits in usable.items()}
    return CheckedSample(sample, curve, method, usable, missed, lacking)


def fitted_life(sample: LifeData, settings: SimulatorSettings) -> FittedLife | None:
    """The sample's B-life by maximum likelihood, or None if it has no fit."""
    fraction = settings.b_life
    try:
        fitted = fit(sample, settings.fitted_distribution)
        life = Estimate(fitted.quantile(fraction), *fitted.quantile_interval(fraction, settings.level))
    except NotEstimable:
        return None
    return FittedLife(fitted.label, life, bool(extrapolation(sample, life.value, fraction)))
