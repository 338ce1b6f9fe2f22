"""A requirement, and whether the data show that it is met."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import pandas as pd
from scipy.optimize import brentq

from survcore.basics.arrays import just_below
from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import require_kind
from survcore.basics.confidence import tail
from survcore.basics.estimate import Estimate
from survcore.basics.wording import b_life, number, percent
from survcore.cautions import Caution, Weight, with_codes
from survcore.decisions.estimates import life, reliability, soundest_bounds
from survcore.errors import DataError, NotEstimable
from survcore.nonparametric import Curve, default_curve
from survcore.parametric import METHODS, MODELS, Fit, FitOptions, weibayes
from survcore.parametric.models.composite_fit import BOUNDS_MAY_MISS
from survcore.parametric.models.group_mixture import GroupMixture, mix_fits
from survcore.parametric.protocols import require_fit

MET, NOT_MET, NOT_SHOWN = "met", "not-met", "not-shown"
JUDGING_CODES = ("judged-by-likelihood", "judged-without-offset", "judged-without-fit", "judged-strictly")
"""The cautions that say how a verdict departed from the bounds of its source."""
_SURE = 1e-9
_FEW_FAILURES = 25  # for each parameter


@dataclass(frozen=True)
class Requirement:
    """A claim on life that data or a test may show. Make one with `b_life` or `reliability`.

    "B10 at least 8,000" and "reliability at least 90% at 8,000" are one claim, put in two ways.

    Parameters
    ----------
    age : float
        The age to be reached.
    fraction : float
        At most this fraction may fail before it.
    confidence : float
        The one-sided confidence with which that is to be shown, from 0.5 up.
    on_life : bool
        Whether the claim is put as a B-life, and not as a reliability.

    Examples
    --------
    >>> print(sc.Requirement.b_life(0.1, at_least=8000))
    B10 at least 8,000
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
        """Require a B-life.

        Parameters
        ----------
        fraction : float
            The fraction failed: 0.1 for B10.
        at_least : float
            The age that the B-life must reach.
        confidence : float
            One-sided.

        Returns
        -------
        Requirement

        Examples
        --------
        >>> print(sc.Requirement.b_life(0.01, at_least=2000, confidence=0.95))
        B1 at least 2,000
        """
        return cls(at_least, fraction, confidence, on_life=True)

    @classmethod
    def reliability(cls, age: float, at_least: float, confidence: float = 0.9) -> Requirement:
        """Require a reliability at an age.

        Parameters
        ----------
        age : float
            The age.
        at_least : float
            The fraction that must survive it: 0.99 for 99%.
        confidence : float
            One-sided.

        Returns
        -------
        Requirement

        Examples
        --------
        >>> print(sc.Requirement.reliability(1000, at_least=0.99))
        reliability at least 99% at 1,000
        """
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
    """Whether the data show a requirement, as `judge` returns it.

    Attributes
    ----------
    requirement : Requirement
        What was judged.
    outcome : {"met", "not-met", "not-shown"}
        The verdict.
    estimate, lower, upper : float
        The B-life or the reliability, as the requirement was put. Each end is a one-sided bound at the requirement's
        confidence, so `lower` is the figure that can be claimed.
    confidence : float
        The highest confidence at which the verdict would be "met".
    bounds : str
        The kind of bounds used.
    cautions : tuple of Caution
        How the verdict was reached, where that was not by the source's own bounds, and the doubts about the source.

    Examples
    --------
    >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
    >>> verdict = sc.judge(fit, sc.Requirement.b_life(0.1, at_least=100))
    >>> verdict.outcome, verdict.bounds
    ('met', 'calibrated')
    """

    requirement: Requirement
    outcome: str
    estimate: float
    lower: float
    upper: float
    confidence: float
    bounds: str
    cautions: tuple[Caution, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """The verdict as a table.

        Returns
        -------
        DataFrame
            One row, with the columns requirement, outcome, estimate, lower, upper, confidence and bounds.

        Examples
        --------
        >>> curve = sc.kaplan_meier(sc.LifeData.from_times([], suspensions=[1000] * 22))
        >>> sc.judge(curve, sc.Requirement.reliability(1000, 0.9)).to_frame()[["outcome", "confidence"]].round(3)
          outcome  confidence
        0     met       0.902
        """
        return pd.DataFrame([vars(self) | {"requirement": str(self.requirement)}]).drop(columns="cautions")

    def __repr__(self) -> str:
        reached = f"confidence {percent(self.confidence)} reached, {percent(self.requirement.confidence, 4)} required"
        return f"Verdict({self.requirement}: {self.outcome}; {reached})"


def check_requirement(requirement: object) -> None:
    """Refuse anything but a Requirement."""
    require_kind(requirement, Requirement, "State one with sc.Requirement.b_life or sc.Requirement.reliability.")


def judge(source: Fit | Curve, requirement: Requirement, method: str | None = None) -> Verdict:
    """Judge whether the data show that a requirement is met.

    It is met if the one-sided lower bound reaches the requirement, and not met if the upper bound falls short.
    Otherwise it is not shown either way.

    A verdict never rests on bounds that are known to be optimistic. A fit by another method than maximum likelihood
    is judged by the maximum-likelihood bounds. A fit with an offset is "met" only if the fit without it agrees. A
    shape cannot be estimated from one failure, so such a fit is judged without a distribution. With few failures,
    bounds that cannot be calibrated are taken at a stricter level, unless `method` asks for them.

    Parameters
    ----------
    source : Fit or Curve
        A fit of any model, or a distribution-free curve.
    requirement : Requirement
        The B-life or reliability required, with its confidence.
    method : str, optional
        A kind of bounds that the source can have. By default a fit's are calibrated wherever they can be, and a
        curve's are beta-product.

    Returns
    -------
    Verdict

    Examples
    --------
    >>> data = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)
    >>> sc.judge(sc.fit(data), sc.Requirement.b_life(0.1, at_least=500)).outcome
    'not-shown'
    >>> sc.judge(sc.kaplan_meier(data), sc.Requirement.reliability(1100, at_least=0.9)).outcome
    'not-met'
    """
    check_requirement(requirement)
    if isinstance(source, Curve):
        verdict = _judge_curve(source, requirement, method or soundest_bounds(source))
    else:
        require_fit(source)
        verdict = _judge_soundly(source, requirement, method)
    return replace(verdict, cautions=(*verdict.cautions, *source.cautions))


def life_either_way(source: Fit | Curve, fraction: float, confidence: float, method: str) -> Estimate[float]:
    """A B-life between two one-sided bounds."""
    lower, upper = (life(source, fraction, confidence, side, method) for side in ("lower", "upper"))
    return Estimate(lower.value, lower.lower, upper.upper)


def required_estimate(fit: Fit, requirement: Requirement) -> float:
    """The fitted B-life or reliability, as the requirement was put."""
    return fit.quantile(requirement.fraction) if requirement.on_life else fit.survival(requirement.age)


def outcome_of(figure: Estimate[float], target: float) -> str:
    """The verdict on a figure between one-sided bounds, which must reach the target."""
    if figure.lower >= just_below(target):
        return MET
    return NOT_MET if figure.upper < just_below(target) else NOT_SHOWN


def _judge_soundly(fit: Fit, requirement: Requirement, method: str | None) -> Verdict:
    """Judge by the fit's own bounds, or by safer ones where its own are known to be optimistic."""
    if fit.has_point_estimate and fit.data.failed < 2:
        return _judge_one_failure(fit, requirement)
    if not fit.has_point_estimate or (fit.method == "mle" and not fit.has_offset):
        return _judge_fit(fit, requirement, method)
    try:
        verdict = _judge_fit(_by_likelihood(fit, offset=False), requirement, method)
    except NotEstimable as refusal:
        if method and refusal.code == "bounds-do-not-apply":
            raise
        return _judge_without_fit(fit, requirement, "These data have no maximum-likelihood fit")
    if fit.has_offset:
        verdict = _judge_with_offset(fit, verdict, method)
    if fit.method != "mle":
        text = (
            f"The verdict is by the maximum-likelihood bounds: those of a fit by {METHODS[fit.method].label.lower()} "
            "pass a design too easily."
        )
        verdict = replace(verdict, cautions=(Caution(text, "judged-by-likelihood", Weight.NOTE), *verdict.cautions))
    return replace(verdict, estimate=required_estimate(fit, requirement))


@cached_on_owner
def _by_likelihood(fit: Fit, offset: bool) -> Fit:
    """The same model by maximum likelihood, with or without its offset."""
    if isinstance(fit, GroupMixture):
        return mix_fits(fit.data, {name: _by_likelihood(own, offset) for name, own in fit.groups.items()})
    if fit.model_name != "single":
        return fit
    options = FitOptions(fit.distribution, offset=offset and fit.has_offset)
    return MODELS["single"].fit(fit.data, options)


def _judge_with_offset(fit: Fit, plain: Verdict, method: str | None) -> Verdict:
    """The verdict of the fit with an offset, with the lower bound of the `plain` one where that is lower."""
    requirement = plain.requirement
    try:
        own = _judge_fit(_by_likelihood(fit, offset=True), requirement, method)
    except NotEstimable:  # nothing is then known of how high the figure may be
        own = replace(plain, upper=math.inf if requirement.on_life else 1.0)
    lower, reached = min(own.lower, plain.lower), min(own.confidence, plain.confidence)
    outcome = outcome_of(Estimate(own.estimate, lower, own.upper), requirement.target)
    caution = Caution(
        "Bounds with an offset are too hopeful about early life, so only what the fit without one also shows can be "
        "claimed.",
        "judged-without-offset",
        Weight.DECISIVE if own.outcome == MET != outcome else Weight.NOTE,
    )
    return replace(own, outcome=outcome, lower=lower, confidence=reached, cautions=(caution, *own.cautions))


def _judge_one_failure(fit: Fit, requirement: Requirement) -> Verdict:
    """The exponential has no shape to estimate, and its chi-square bounds are exact. Any other fit is set aside."""
    if fit.distribution == "exponential" and len(fit.params) == 1 and not fit.data.has_cutoff:
        verdict = _judge_fit(weibayes(fit.data, 1.0), requirement, None)
        return replace(verdict, estimate=required_estimate(fit, requirement))
    return _judge_without_fit(fit, requirement, "No shape can be estimated from one failure")


def _judge_without_fit(fit: Fit, requirement: Requirement, reason: str) -> Verdict:
    """The distribution-free verdict on the fit's data. Right-truncated data have none, and so show nothing."""
    if fit.data.has_cutoff:
        verdict = Verdict(requirement, NOT_SHOWN, math.nan, math.nan, math.nan, math.nan, "none")
    else:
        curve = default_curve(fit.data)
        verdict = _judge_curve(curve, requirement, soundest_bounds(curve))
        if fit.data.entry.min() > 0 and verdict.outcome == MET:  # the curve is only of the units that reached entry
            verdict = replace(verdict, outcome=NOT_SHOWN, lower=0.0, confidence=0.0)
    text = f"{reason}, so the verdict uses no distribution. Weibayes can show more, with a shape from similar parts."
    return replace(verdict, cautions=(Caution(text, "judged-without-fit"),))


@cached_on_owner
def _judge_fit(fit: Fit, requirement: Requirement, method: str | None) -> Verdict:
    """Judge by this kind of bounds, or else by the soundest that the fit has."""
    if method is None and _lacks_calibration(fit):
        return _judge_strictly(fit, requirement)
    method = method or soundest_bounds(fit)
    figure = _required_figure(fit, requirement, method)
    if requirement.on_life:
        reached = fit.quantile_confidence(requirement.fraction, requirement.age, method)
    else:
        reached = fit.survival_confidence(requirement.age, requirement.target, method)
    outcome = outcome_of(figure, requirement.target)
    return Verdict(requirement, outcome, figure.value, figure.lower, figure.upper, reached, method)


def _lacks_calibration(fit: Fit) -> bool:
    """Whether the fit, or a part of it, has too few failures for large-sample bounds, and cannot be calibrated."""
    if not fit.has_point_estimate or "calibrated" in fit.bounds:
        return False
    return fit.data.failed <= _FEW_FAILURES * len(fit.params) or bool(with_codes(fit.cautions, BOUNDS_MAY_MISS))


def _judge_strictly(fit: Fit, requirement: Requirement) -> Verdict:
    """Take the lower bound at the square root of the confidence, which about halves its nominal risk."""
    usual = _judge_fit(fit, requirement, fit.bounds[0])
    strict = replace(requirement, confidence=math.sqrt(requirement.confidence))
    figure = Estimate(usual.estimate, _required_figure(fit, strict, usual.bounds).lower, usual.upper)
    text = (
        "These bounds cannot be calibrated, and with so few failures they pass a design too easily. So the figure that "
        f"can be claimed is their {percent(strict.confidence, 3)} lower bound."
    )
    outcome, caution = outcome_of(figure, requirement.target), Caution(text, "judged-strictly", Weight.NOTE)
    return replace(usual, outcome=outcome, lower=figure.lower, confidence=usual.confidence**2, cautions=(caution,))


@cached_on_owner
def _judge_curve(curve: Curve, requirement: Requirement, method: str) -> Verdict:
    """Judge by reliability, however the requirement was put, so that a failure at the required age counts."""
    surviving = _reliability_either_way(curve, requirement.age, requirement.confidence, method)
    outcome, figure = outcome_of(surviving, 1 - requirement.fraction), _required_figure(curve, requirement, method)
    reached = _curve_confidence(curve, requirement, method)
    return Verdict(requirement, outcome, figure.value, figure.lower, figure.upper, reached, method)


def _required_figure(source: Fit | Curve, requirement: Requirement, method: str) -> Estimate[float]:
    if requirement.on_life:
        return life_either_way(source, requirement.fraction, requirement.confidence, method)
    return _reliability_either_way(source, requirement.age, requirement.confidence, method)


def _reliability_either_way(source: Fit | Curve, age: float, confidence: float, method: str) -> Estimate[float]:
    """Reliability between two one-sided bounds. Past its oldest unit a curve may have fallen any distance."""
    if isinstance(source, Curve) and just_below(age) > source.last_age:
        highest = reliability(source, source.last_age, confidence, "upper", method).upper
        return Estimate(source.survival(age), 0.0, highest)
    lower, upper = (reliability(source, age, confidence, side, method) for side in ("lower", "upper"))
    return Estimate(lower.value, lower.lower, upper.upper)


def _curve_confidence(curve: Curve, requirement: Requirement, method: str) -> float:
    """The confidence reached. Only beta-product bounds are defined at every age and level, so others give NaN."""

    def margin(level: float) -> float:
        return float(curve.interval(requirement.age, level, method, "lower")[0] - (1 - requirement.fraction))

    if method != "beta-product":
        return math.nan
    if not margin(_SURE) > 0 or requirement.age < curve.steps.table.first_watched:
        return 0.0
    return 1.0 if margin(1 - _SURE) >= 0 else float(brentq(margin, _SURE, 1 - _SURE, xtol=1e-8))
