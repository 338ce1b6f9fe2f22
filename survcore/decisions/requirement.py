"""A requirement, and whether the data show that it is met."""

from __future__ import annotations

import math
from dataclasses import dataclass

import pandas as pd
from scipy.optimize import brentq

from survcore.basics.arrays import just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.confidence import tail
from survcore.basics.wording import b_life, number, percent
from survcore.decisions.estimates import Bounded, curve_bounds, life, reliability, soundest_bounds
from survcore.errors import DataError
from survcore.nonparametric import Curve
from survcore.nonparametric.curve import steps_of
from survcore.parametric import Fit

MET, NOT_MET, NOT_SHOWN = "met", "not-met", "not-shown"
_SURE = 1e-9


@dataclass(frozen=True)
class Requirement:
    """At most `fraction` fails before `age`, to be shown with this one-sided `confidence`.

    "B10 at least 8,000" and "reliability at least 90% at 8,000" are one claim. `on_life` says which way it is put.
    """

    age: float
    fraction: float
    confidence: float
    on_life: bool

    def __post_init__(self) -> None:
        tail(self.confidence, "lower")
        if self.confidence < 0.5:
            raise DataError("A requirement needs a confidence of at least 50%: write 0.9 for 90%.")
        if not 0 < self.age < math.inf:
            raise DataError(f"The required age must be above 0, not {self.age}.")
        if not 0 < self.fraction < 1:
            raise DataError("A required fraction must lie strictly between 0 and 1: write 0.1 for B10, 0.99 for 99%.")

    @classmethod
    def b_life(cls, fraction: float, at_least: float, confidence: float = 0.9) -> Requirement:
        """The age by which this fraction has failed must be at least so much."""
        return cls(at_least, fraction, confidence, on_life=True)

    @classmethod
    def reliability(cls, age: float, at_least: float, confidence: float = 0.9) -> Requirement:
        """The fraction that survives this age must be at least so much."""
        return cls(age, float(f"{1 - at_least:.13g}"), confidence, on_life=False)

    @property
    def target(self) -> float:
        """The age or the reliability that must be reached."""
        return self.age if self.on_life else 1 - self.fraction

    def __str__(self) -> str:
        if self.on_life:
            return f"{b_life(self.fraction)} at least {number(self.age)}"
        return f"reliability at least {percent(self.target, 6)} at {number(self.age)}"


@dataclass(frozen=True, repr=False)
class Verdict:
    """`outcome` is "met", "not-met" or "not-shown". `confidence` is that which the data reach for the requirement.

    `estimate`, `lower` and `upper` are of the B-life or the reliability, as the requirement was put. Each end is a
    one-sided bound at the requirement's confidence, of the kind named in `bounds`.
    """

    requirement: Requirement
    outcome: str
    estimate: float
    lower: float
    upper: float
    confidence: float
    bounds: str

    def to_frame(self) -> pd.DataFrame:
        """One row."""
        return pd.DataFrame([vars(self) | {"requirement": str(self.requirement)}])

    def __repr__(self) -> str:
        reached = f"confidence {percent(self.confidence)} reached, {percent(self.requirement.confidence, 4)} required"
        return f"Verdict({self.requirement}: {self.outcome}; {reached})"


def judge(source: Fit | Curve, requirement: Requirement, method: str | None = None) -> Verdict:
    """Met if the lower bound reaches the requirement, not met if the upper bound falls short, or else not shown.

    By default a fit's bounds are calibrated wherever they can be, and a curve's are beta-product.
    """
    usual = soundest_bounds(source) if isinstance(source, Fit) else curve_bounds(source)
    return _judged(source, requirement, method or usual)


@cached_on_owner
def _judged(source: Fit | Curve, requirement: Requirement, method: str) -> Verdict:
    if requirement.on_life:
        found = life_either_way(source, requirement.fraction, requirement.confidence, method)
    else:
        found = _reliability_either_way(source, requirement.age, requirement.confidence, method)
    if isinstance(source, Fit):
        outcome, reached = outcome_of(found, requirement.target), _fit_confidence(source, requirement, method)
    else:
        outcome, reached = _curve_outcome(source, requirement, method), _curve_confidence(source, requirement, method)
    return Verdict(requirement, outcome, found.value, found.lower, found.upper, reached, method)


def _reliability_either_way(source: Fit | Curve, age: float, confidence: float, method: str) -> Bounded:
    """Past its oldest unit a curve may have fallen any distance, but cannot have risen."""
    if isinstance(source, Curve) and just_below(age) > source.last_age:
        return Bounded(
            source.survival(age), 0.0, reliability(source, source.last_age, confidence, "upper", method).upper
        )
    lower, upper = (reliability(source, age, confidence, side, method) for side in ("lower", "upper"))
    return Bounded(lower.value, lower.lower, upper.upper)


def life_either_way(source: Fit | Curve, fraction: float, confidence: float, method: str) -> Bounded:
    """A B-life between two one-sided bounds."""
    lower, upper = (life(source, fraction, confidence, side, method) for side in ("lower", "upper"))
    return Bounded(lower.value, lower.lower, upper.upper)


def outcome_of(found: Bounded, target: float) -> str:
    if found.lower >= just_below(target):
        return MET
    return NOT_MET if found.upper < just_below(target) else NOT_SHOWN


def _fit_confidence(fit: Fit, requirement: Requirement, method: str) -> float:
    if requirement.on_life:
        return fit.quantile_confidence(requirement.fraction, requirement.age, method)
    return fit.survival_confidence(requirement.age, requirement.target, method)


def _curve_outcome(curve: Curve, requirement: Requirement, method: str) -> str:
    """By reliability, however the requirement was put, so that a failure at the required age counts against it."""
    found = _reliability_either_way(curve, requirement.age, requirement.confidence, method)
    return outcome_of(found, 1 - requirement.fraction)


def _curve_confidence(curve: Curve, requirement: Requirement, method: str) -> float:
    """Only beta-product bounds are defined at every age and for every level."""

    def spare(level: float) -> float:
        return float(curve.interval(requirement.age, level, method, "lower")[0] - (1 - requirement.fraction))

    if method != "beta-product":
        return math.nan
    if not spare(_SURE) > 0 or requirement.age < steps_of(curve).table.first_watched:
        return 0.0
    return 1.0 if spare(1 - _SURE) >= 0 else float(brentq(spare, _SURE, 1 - _SURE, xtol=1e-8))
