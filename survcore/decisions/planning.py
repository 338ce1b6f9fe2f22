"""Demonstration tests: the units and the time that it takes to show a requirement, and the chance of passing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import betaincc, betaincinv, gammaincc, gammaincinv

from survcore.basics.arrays import Floats, Numbers, elementwise, just_above, just_below, plain
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted, number
from survcore.decisions.requirement import Requirement, check_requirement
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.compression import compress_ages
from survcore.parametric.protocols import Fit, LifeModel

USUAL_LENGTHS = (1, 1.5, 2, 3)
"""Lengths of test worth comparing, as multiples of the required age."""
MAX_UNITS = 10**15

_ROUNDING = 1e-12  # a plan that meets the confidence but for rounding error meets it


@dataclass(frozen=True, repr=False)
class DemonstrationPlan:
    """A test that shows a requirement if few enough units fail, as `plan_test` returns it.

    Attributes
    ----------
    requirement : Requirement
        What the test is to show.
    units : int
        How many new units go on test.
    age : float
        The age to which each is run.
    failures : int
        The test is passed if at most so many fail.
    shape : float or None
        The Weibull shape assumed, if any.

    Examples
    --------
    >>> sc.plan_test(sc.Requirement.b_life(0.1, 1000), shape=2, age=2000)
    DemonstrationPlan(6 units to age 2,000, with 0 failures allowed)
    """

    requirement: Requirement
    units: int
    age: float
    failures: int
    shape: float | None

    def chance_of_passing(self, fit: Fit | LifeModel) -> float:
        """The chance that the test is passed, if the units' lives are as fitted.

        Parameters
        ----------
        fit : Fit
            Any fit. Its estimate is taken as the truth. A Weibayes line is a lower bound on life, and so gives a
            lower bound on the chance.

        Returns
        -------
        float

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6))
        >>> round(sc.plan_test(sc.Requirement.b_life(0.1, 200)).chance_of_passing(fit), 2)
        0.75
        """
        return float(_at_most(self.failures, self.units, -math.expm1(-fit.cumulative_hazard(self.age))))

    def to_frame(self) -> pd.DataFrame:
        """The plan as a table.

        Returns
        -------
        DataFrame
            One row, with the columns requirement, units, age, failures and shape.

        Examples
        --------
        >>> sc.plan_test(sc.Requirement.b_life(0.1, 1000)).to_frame()[["units", "age", "failures"]]
           units     age  failures
        0     22  1000.0         0
        """
        return pd.DataFrame([vars(self) | {"requirement": str(self.requirement)}])

    def __repr__(self) -> str:
        allowed = counted(self.failures, "failure")
        return f"DemonstrationPlan({counted(self.units, 'unit')} to age {number(self.age)}, with {allowed} allowed)"


def plan_test(
    requirement: Requirement,
    *,
    shape: float | None = None,
    units: int | None = None,
    age: float | None = None,
    failures: int = 0,
) -> DemonstrationPlan:
    """Plan the smallest test that shows a requirement: the units for a given length, or the length for given units.

    A design that only just meets the requirement passes the test with a chance of at most one less the
    requirement's confidence. The count of failures is binomial.

    Parameters
    ----------
    requirement : Requirement
        The B-life or reliability to show, with its confidence.
    shape : float, optional
        The assumed Weibull shape. It is needed to trade units against length. A test that ends at the required
        age needs none.
    units : int, optional
        The units at hand. The age is then solved for.
    age : float, optional
        The age to which each unit is run. The units are then solved for. With neither `units` nor `age`, it is the
        required age.
    failures : int
        How many units may fail in a test that is passed.

    Returns
    -------
    DemonstrationPlan
        With `units`, `age` and `chance_of_passing(fit)`.

    Raises
    ------
    DataError
        If both `units` and `age` are given, or the plan needs a shape and has none.

    Examples
    --------
    >>> requirement = sc.Requirement.reliability(1000, at_least=0.9, confidence=0.9)
    >>> sc.plan_test(requirement).units, sc.plan_test(requirement, failures=2).units
    (22, 52)
    >>> round(sc.plan_test(requirement, shape=2, units=10).age)
    1478
    """
    check_requirement(requirement)
    failures = _whole(failures, "The number of failures allowed", least=0)
    if shape is not None and not (isinstance(shape, Real) and 0 < shape < math.inf):
        raise DataError(f"The assumed shape must be above 0, not {shape}.", "Wear-out usually has one from 1.5 to 4.")
    if units is not None and age is not None:
        raise DataError("A plan is solved for the units or for the age.", "Give one of them, and leave the other out.")
    if units is not None:
        units = _whole(units, "The number of units", least=1)
        return DemonstrationPlan(requirement, units, _age_needed(requirement, shape, units, failures), failures, shape)
    if age is not None and not (isinstance(age, Real) and 0 < age < math.inf):
        raise DataError(f"The length of a test must be above 0, not {age}.")
    age = float(requirement.age if age is None else age)
    return DemonstrationPlan(requirement, _units_needed(requirement, shape, age, failures), age, failures, shape)


def plans_by_length(requirement: Requirement, shape: float) -> list[DemonstrationPlan]:
    """A plan for each of the usual lengths, from the required age upwards."""
    return [plan_test(requirement, shape=shape, age=multiple * requirement.age) for multiple in USUAL_LENGTHS]


def operating_characteristic(plan: DemonstrationPlan, true_fraction: ArrayLike) -> Numbers:
    """The chance of passing, for designs of the plan's shape, of which `true_fraction` fails by the required age."""
    failing = _failing_on_test(np.asarray(true_fraction), plan.age / plan.requirement.age, plan.shape)
    return plain(_at_most(plan.failures, plan.units, failing))


def fraction_passing_with(plan: DemonstrationPlan, chance: float) -> float:
    """The fraction failed by the required age, in a design that passes the test with this chance."""
    on_test = betaincinv(plan.failures + 1, plan.units - plan.failures, 1 - chance)
    return float(_failing_on_test(on_test, plan.requirement.age / plan.age, plan.shape))


@overload
def true_b_life(plan: DemonstrationPlan, true_fraction: float) -> float: ...
@overload
def true_b_life(plan: DemonstrationPlan, true_fraction: Floats) -> Floats: ...
def true_b_life(plan: DemonstrationPlan, true_fraction: Numbers) -> Numbers:
    """The requirement's B-life in a design of the plan's shape, of which `true_fraction` fails by the required age."""
    assert plan.shape
    hazard_ratio = math.log1p(-plan.requirement.fraction) / np.log1p(-true_fraction)
    return plain(plan.requirement.age * hazard_ratio ** (1 / plan.shape))


@dataclass(frozen=True)
class MtbfPlan:
    """A test of fixed total time that shows an MTBF, if the failure rate is constant and at most `failures` occur."""

    mtbf: float
    confidence: float
    failures: int

    @property
    def total_time(self) -> float:
        """Summed over the units: the MTBF times half the chi-squared quantile on 2 × failures + 2 degrees."""
        return self.mtbf * float(gammaincinv(self.failures + 1, self.confidence))

    @elementwise
    def chance_of_passing(self, true_mtbf: ArrayLike) -> Numbers:
        """The Poisson chance of no more failures than are allowed."""
        return plain(gammaincc(self.failures + 1, self.total_time / np.asarray(true_mtbf, dtype=float)))

    def mtbf_passing_with(self, chance: float) -> float:
        """The true MTBF of a design that passes with this chance."""
        return self.total_time / float(gammaincinv(self.failures + 1, 1 - chance))


def equivalent_mtbf(requirement: Requirement) -> float:
    """The MTBF at which a constant failure rate just meets the requirement."""
    return -requirement.age / math.log1p(-requirement.fraction)


@cached_on_owner
def further_running(data: LifeData, requirement: Requirement, shape: float) -> float:
    """How much longer each of these units, of which none has failed, must run for Weibayes to show the requirement."""
    ended, began = (compress_ages(np.maximum(ages, 0) / requirement.age, data.count) for ages in (data.age, data.entry))
    needed = math.log1p(-requirement.confidence) / math.log1p(-requirement.fraction)

    @np.errstate(over="ignore")
    def surplus(further: float) -> float:
        exposure = ended.weight @ (ended.age + further) ** shape - began.weight @ began.age**shape
        return float(exposure - needed)

    if not surplus(0) < 0:
        return 0.0
    enough = 1.0
    while surplus(enough) < 0:
        enough *= 2
    return requirement.age * float(brentq(surplus, 0, enough, xtol=1e-14, maxiter=500))


def _units_needed(requirement: Requirement, shape: float | None, age: float, failures: int) -> int:
    """The fewest units, by bisection: the chance of passing falls as units are added."""
    if shape is None and not just_below(requirement.age) <= age <= just_above(requirement.age):
        raise DataError(
            f"A test to age {number(age)} is compared with a requirement at age {number(requirement.age)} only "
            "through a Weibull shape.",
            "Assume a shape, or run the test to the required age.",
            code="needs-shape",
        )
    failing = _failing_on_test(requirement.fraction, age / requirement.age, shape)
    risk = (1 - requirement.confidence) * (1 + _ROUNDING)
    too_few, enough = failures, failures + 1
    while _at_most(failures, enough, failing) > risk:
        if enough > MAX_UNITS:
            raise NotEstimable(f"A test this short would take over {number(MAX_UNITS)} units.", "Run it for longer.")
        too_few, enough = enough, 2 * enough
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if _at_most(failures, middle, failing) > risk:
            too_few = middle
        else:
            enough = middle
    return enough


def _age_needed(requirement: Requirement, shape: float | None, units: int, failures: int) -> float:
    """The age by which a design that just meets the requirement reaches the binomial's upper confidence bound."""
    if units <= failures:
        raise DataError(
            f"A test of {counted(units, 'unit')} that allows {counted(failures, 'failure')} cannot be failed, so it "
            "shows nothing.",
            "Add units, or allow fewer failures.",
        )
    if shape is None:
        needed = _units_needed(requirement, None, requirement.age, failures)
        if units < needed:
            raise DataError(
                f"With no shape assumed, this takes {counted(needed, 'unit')}, however long they run.",
                "Add units, or assume a Weibull shape so that a longer test can make up for them.",
                code="needs-shape",
            )
        return float(requirement.age)
    failing = betaincinv(failures + 1, units - failures, requirement.confidence)
    with np.errstate(over="ignore", divide="ignore"):
        age = float(requirement.age * (np.log1p(-failing) / math.log1p(-requirement.fraction)) ** (1 / shape))
    if not 0 < age < math.inf:
        raise NotEstimable(f"At a shape of {number(shape)}, no test of finite length suits these units.")
    return age


@np.errstate(over="ignore", divide="ignore", invalid="ignore")
def _failing_on_test(fraction: Numbers, age_ratio: float, shape: float | None) -> Numbers:
    """The fraction failed at `age_ratio` times the age by which `fraction` has failed, for a Weibull of this shape."""
    return -np.expm1(np.log1p(-fraction) * np.float64(age_ratio) ** (shape or 1.0))


def _at_most(failures: int, units: int, failing: Numbers) -> Numbers:
    """The binomial distribution function."""
    return betaincc(failures + 1, float(units - failures), failing)


def _whole(value: float, name: str, least: int) -> int:
    if not (isinstance(value, Real) and least <= value <= MAX_UNITS and value == int(value)):
        raise DataError(f"{name} must be a whole number, {least} or more, not {value}.")
    return int(value)
