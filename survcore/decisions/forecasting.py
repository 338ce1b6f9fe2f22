"""The failures to come among units that are still running."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import Flags, Floats, Interval, Ints, Numbers, as_floats
from survcore.basics.choices import pick
from survcore.basics.confidence import tail
from survcore.basics.progress import with_progress
from survcore.basics.wording import counted, number
from survcore.cautions import Caution
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import Fit, FitByMode, LifeModel
from survcore.parametric.compression import WeightedAges, compress_ages
from survcore.parametric.models.dead_on_arrival import ByModeWithDead
from survcore.parametric.protocols import require_fit

MAX_PERIODS = 120
_DRAWS, _FUTURES = 2000, 4  # models, and futures under each
_BANDS = 24
# Steps over the whole forecast. Within each, a mode's share of the failures is taken as constant.
_STEPS, _DRAWN_STEPS, _SHARE_STEPS = 200, 12, 60
_BEFORE_ZERO = -1e-300


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """The failures to come in each period, as `forecast` returns them. Failed units are not replaced.

    Forecasts of different units over the same periods can be added with ``+``, if they were made with different seeds.

    Attributes
    ----------
    running : int
        How many units are running at the start.
    expected : ndarray
        The failures expected in each period, under the fitted line.
    shipped : int
        How many new units join them.
    cautions : tuple of Caution
        The doubts about the fit.

    Examples
    --------
    >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 60))
    >>> sc.forecast(fit, usage=200, periods=3).expected.round(1)
    array([1.2, 1.4, 1.5])
    """

    running: int
    expected: Floats
    _within: Floats  # simulated failures: one row a period, one column a future
    _so_far: Floats
    shipped: int = 0
    cautions: tuple[Caution, ...] = ()
    _seeds: frozenset[int] = frozenset()

    def interval(self, level: float = 0.95, *, cumulative: bool = False) -> Interval:
        """Prediction limits on the number of failures. They hold both chance and the error of the fit.

        Parameters
        ----------
        level : float
            The chance that the number falls between them.
        cumulative : bool
            Whether to count all failures up to the end of each period, and not only those within it.

        Returns
        -------
        lower, upper : ndarray
            One of each for each period.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 60))
        >>> sc.forecast(fit, usage=200, periods=3).interval(0.9, cumulative=True)
        (array([0., 0., 0.]), array([ 5., 10., 15.]))
        """
        lower, upper = _quantiles(
            self._sorted_so_far if cumulative else self._sorted_within, [tail(level), 1 - tail(level)]
        )
        return (np.maximum.accumulate(lower), np.maximum.accumulate(upper)) if cumulative else (lower, upper)

    def spares(self, service: float = 0.95) -> Floats:
        """The stock that covers every failure up to the end of each period.

        Parameters
        ----------
        service : float
            The chance that the stock is enough.

        Returns
        -------
        ndarray

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 60))
        >>> sc.forecast(fit, usage=200, periods=3).spares(0.9)
        array([ 4.,  7., 12.])
        """
        return np.maximum.accumulate(_quantiles(self._sorted_so_far, [1 - tail(service, "upper")])[0])

    def to_frame(self, level: float = 0.95, service: float = 0.95) -> pd.DataFrame:
        """The forecast as a table.

        Parameters
        ----------
        level : float
            The level of the prediction limits.
        service : float
            The chance that the spares are enough.

        Returns
        -------
        DataFrame
            One row a period. The columns expected, lower and upper are of the failures within it; total, total_lower,
            total_upper and spares are of those up to its end.

        Examples
        --------
        >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 60))
        >>> sc.forecast(fit, usage=200, periods=2).to_frame(0.9)[["period", "total", "spares"]].round(1)
           period  total  spares
        0       1    1.2     5.0
        1       2    2.6    10.0
        """
        (lower, upper), (least, most) = self.interval(level), self.interval(level, cumulative=True)
        within = {
            "period": np.arange(self.expected.size) + 1,
            "expected": self.expected,
            "lower": lower,
            "upper": upper,
        }
        so_far = {"total": self.expected.cumsum(), "total_lower": least, "total_upper": most}
        return pd.DataFrame(within | so_far | {"spares": self.spares(service)})

    def __add__(self, other: Forecast) -> Forecast:
        if not isinstance(other, Forecast):
            return NotImplemented
        if other.expected.size != self.expected.size:
            raise DataError(
                "Forecasts over different numbers of periods cannot be added.", "Give both the same periods."
            )
        if self._seeds & other._seeds:
            raise DataError("Forecasts of one seed are not independent, so they cannot be added.", "Give each its own.")
        return Forecast(
            self.running + other.running,
            self.expected + other.expected,
            self._within + other._within,
            self._so_far + other._so_far,
            self.shipped + other.shipped,
            tuple(dict.fromkeys(self.cautions + other.cautions)),
            self._seeds | other._seeds,
        )

    def __radd__(self, other: int) -> Forecast:
        """Lets `sum` start from 0."""
        return self if other == 0 else NotImplemented

    @cached_property
    def _sorted_within(self) -> Floats:
        return np.sort(self._within)

    @cached_property
    def _sorted_so_far(self) -> Floats:
        return np.sort(self._so_far)

    def __repr__(self) -> str:
        periods, units = counted(self.expected.size, "period"), counted(self.running + self.shipped, "unit")
        return f"Forecast({number(self.expected.sum())} failures expected in {periods} among {units})"


def forecast(
    fit: Fit,
    usage: float,
    periods: int = 12,
    *,
    running: LifeData | None = None,
    until: float = np.inf,
    method: str | None = None,
    seed: int = 0,
    mode: Hashable | None = None,
    removals: Fit | None = None,
    shipments: ArrayLike = (),
) -> Forecast:
    """Forecast the failures among units that are still running, each from its own age.

    Parameters
    ----------
    fit : Fit
        A fit of any model.
    usage : float
        The age that each unit gains in a period.
    periods : int
        How many periods ahead, up to 120.
    running : LifeData, optional
        Its suspensions are the units to forecast for. By default, those of the fit's own data. A unit of age 0 may
        yet prove dead on arrival.
    until : float
        Failures past this age are not counted, as at the end of a warranty.
    method : str, optional
        One of the fit's `bounds`, whose uncertainty the range is to carry. By default, the first.
    seed : int
        The seed of the simulated range. Forecasts that are to be added need different seeds.
    mode : str, optional
        Count only this mode's failures, while all the modes go on removing units. A recorded mode of a
        "by-mode" fit, or part "1" or "2" of a "competing" one.
    removals : Fit, optional
        A fit of whatever else takes units out of service, such as the modes that `fit` leaves out. A unit that is
        removed cannot fail afterwards.
    shipments : int or array
        New units that go into service at the start of each period: one number for all the periods, or a list for
        the first few.

    Returns
    -------
    Forecast

    Raises
    ------
    NotEstimable
        If no unit is left to fail.

    Examples
    --------
    >>> fit = sc.fit(sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 60))
    >>> sc.forecast(fit, usage=200, periods=3)
    Forecast(4.1 failures expected in 3 periods among 60 units)
    """
    require_fit(fit)
    fleet, shipped = _fleet(fit.data if running is None else running, usage, periods, until, shipments)
    everyone = _cohorts(fleet, shipped, usage)
    risks = _risks(fit, fit.model, mode, [removals.model] if removals else [])
    failing = np.array(list(_chances(risks, everyone, usage, periods, until, _STEPS)))
    expected = failing @ everyone.units
    bands = _cohorts(_banded(fleet, failing[-1, : fleet.age.size], usage), shipped, usage)
    # Banding shifts the mean a little, which would show in the narrow range of a huge fleet.
    banded = np.array(list(_chances(risks, bands, usage, periods, until, _DRAWN_STEPS))) @ bands.units
    corrections = np.divide(expected, banded, out=np.ones(periods), where=banded > 0)
    drawn = _risks(fit, fit.draws(_DRAWS, seed, method), mode, [removals.draws(_DRAWS, seed + 1)] if removals else [])
    by_period = zip(
        with_progress(corrections, "Simulating the failures to come"),
        _chances(drawn, bands, usage, periods, until, _DRAWN_STEPS),
        strict=True,
    )
    chances = (np.minimum(correction * chance, 1) for correction, chance in by_period)
    within, so_far = _futures(chances, bands.units, np.random.default_rng([seed, 1]))
    if not fit.data.failed:
        within, so_far = _from_none(within), _from_none(so_far)
    units = round(fleet.weight.sum())
    return Forecast(
        units, np.diff(expected, prepend=0), within, so_far, int(shipped.sum()), fit.cautions, frozenset([seed])
    )


def expected_failures(
    fit: Fit,
    usage: float,
    periods: int,
    *,
    running: LifeData,
    until: float = np.inf,
    mode: Hashable | None = None,
    removals: Fit | None = None,
    shipments: ArrayLike = (),
) -> Floats:
    """The `expected` of the same call to `forecast`, without the simulation of its range."""
    cohorts = _cohorts(*_fleet(running, usage, periods, until, shipments), usage)
    risks = _risks(fit, fit.model, mode, [removals.model] if removals else [])
    return np.diff(
        [chance @ cohorts.units for chance in _chances(risks, cohorts, usage, periods, until, _STEPS)], prepend=0
    )


@np.errstate(all="ignore")
def expected_by_mode(
    fit: FitByMode,
    usage: float,
    periods: int,
    *,
    running: LifeData,
    until: float,
    removals: Fit | None,
    shipments: ArrayLike,
) -> dict[str, float]:
    """The failures expected by each of the fit's components over all the periods, in one pass for all of them.

    The units lost in each short step are shared out by the hazard that each mode gains in it.
    """
    cohorts = _cohorts(*_fleet(running, usage, periods, until, shipments), usage)
    starts, ends = cohorts.age.clip(0), np.minimum(cohorts.age + usage * periods, until)
    ages = _before_arrival(starts + (ends - starts) * np.linspace(0, 1, _SHARE_STEPS + 1)[:, None])
    each = np.array([_mode_lives(fit, name, fit.model).cumulative_hazard(ages) for name in fit.components])
    every = fit.model.cumulative_hazard(ages) + (removals.model.cumulative_hazard(ages) if removals else 0)
    gained, whole = _gain(each[:, :-1], each[:, 1:]), _gain(every[:-1], every[1:])
    lost = -np.diff(np.exp(-whole.cumsum(axis=0)), axis=0, prepend=1)
    expected = (gained * np.where(whole > 0, lost / whole, 0)).sum(axis=1) @ cohorts.units
    return dict(zip(fit.components, expected.tolist(), strict=True))


def together(forecasts: Sequence[Forecast]) -> Forecast:
    """The sum of one or more forecasts."""
    return sum(forecasts[1:], forecasts[0])


class _Cohorts(NamedTuple):
    """Units by their age now. One that `is_new` has yet to be shipped, which it is when its age has risen to 0."""

    age: Floats
    units: Floats
    is_new: Flags


class _Risks(NamedTuple):
    """The failures that are counted and, if there are others, every independent risk that ends a unit's service."""

    counted: LifeModel
    every: list[LifeModel]


def _fleet(
    units: LifeData, usage: float, periods: int, until: float, shipments: ArrayLike
) -> tuple[WeightedAges, Floats]:
    """The running units whose failures can still count, and the units shipped in each period."""
    if not (0 < usage < np.inf and until > 0):
        raise DataError("The usage in a period, and the age at which counting stops, must be above 0.")
    if not (isinstance(periods, int | np.integer) and 1 <= periods <= MAX_PERIODS):
        raise DataError(f"A forecast runs for a whole number of periods from 1 to {MAX_PERIODS}, not {periods}.")
    shipped = as_floats(shipments, "The shipments")
    if shipped.ndim > 1 or not np.all((shipped >= 0) & (shipped < 1e15) & (shipped == np.floor(shipped))):
        raise DataError(
            "The shipments must be whole numbers of units, 0 or more: one for all periods, or one for each."
        )
    shipped = np.full(periods, shipped) if shipped.ndim == 0 else shipped[:periods]
    rows = units.is_suspension & (units.lower < until)
    if not rows.any() and not shipped.any():
        young = "" if until == np.inf else f" below age {number(until)}"
        reason = f"No unit is still running{young}, so none is left to fail."
        raise NotEstimable(reason, "Forecast for new units instead.", code="none-running")
    return compress_ages(units.lower[rows], units.count[rows]), shipped


def _cohorts(fleet: WeightedAges, shipped: Floats, usage: float) -> _Cohorts:
    waits = np.flatnonzero(shipped)
    age, units = np.append(fleet.age, -usage * waits), np.append(fleet.weight, shipped[waits])
    return _Cohorts(age, units, np.arange(age.size) >= fleet.age.size)


def _risks(fit: Fit, model: LifeModel, mode: Hashable | None, removals: list[LifeModel]) -> _Risks:
    """Split the fit's model, or its draws, into what is counted and what is not."""
    if mode is None:
        return _Risks(model, [model, *removals] if removals else [])
    if isinstance(fit, FitByMode):
        return _Risks(_mode_lives(fit, mode, model), [model, *removals])
    if fit.model_name == "competing":
        return _Risks(pick(model.components, str(mode), "failure mode"), [model, *removals])
    raise DataError("This fit has no failure modes to tell apart.", 'Fit with model="by-mode", or leave the mode out.')


def _mode_lives(fit: FitByMode, mode: Hashable, model: LifeModel) -> LifeModel:
    """The lives under one mode alone, with any of its units that are dead on arrival."""
    return fit.lives_with_dead(mode, model) if isinstance(fit, ByModeWithDead) else fit.lives_of(mode, model)


def _before_arrival(ages: Floats) -> Floats:
    """The ages with 0 moved just below it, so that a new unit's chance of being dead on arrival is still ahead."""
    return np.where(ages == 0, _BEFORE_ZERO, ages)


def _chances(
    risks: _Risks, cohorts: _Cohorts, usage: float, periods: int, until: float, steps: int
) -> Iterator[Floats]:
    """For the end of each period, the chance that a unit of each cohort has had a failure that counts.

    With competing risks, the units lost in each short step are shared out by the hazard that each risk gains in it.
    """

    def hazards(elapsed: float) -> tuple[Floats, Numbers]:
        age = np.minimum(cohorts.age + usage * elapsed, until)
        shipped, age = ~cohorts.is_new | (age > 0), _before_arrival(age)
        counted, *each_risk = (
            np.where(shipped, each.cumulative_hazard(age), 0) for each in (risks.counted, *risks.every)
        )
        return counted, sum(each_risk)

    counted, every = hazards(0)
    if not risks.every:
        yield from (-np.expm1(-_gain(counted, hazards(period + 1)[0])) for period in range(periods))
        return
    steps, surviving, failed = math.ceil(steps / periods), np.ones(1), np.zeros(1)
    for period in range(periods):
        for step in range(steps):
            later_counted, later_every = hazards(period + (step + 1) / steps)
            own = _gain(counted, later_counted)
            whole = np.maximum(own, _gain(every, later_every))
            lost = -surviving * np.expm1(-whole)
            failed = failed + lost * np.divide(own, whole, out=np.zeros_like(whole), where=whole > 0)
            surviving, counted, every = surviving - lost, later_counted, later_every
        yield failed


@np.errstate(invalid="ignore")
def _gain(earlier: Numbers, later: Numbers) -> Floats:
    """The cumulative hazard gained. From infinity to infinity it is huge, since such a unit fails at once."""
    return np.fmin(np.subtract(later, earlier), 1e300).clip(0)


def _banded(fleet: WeightedAges, failing: Floats, usage: float) -> WeightedAges:
    """Neighbouring ages merged, in bands that are narrow both in age and in their share of the failures."""
    if fleet.age.size <= 2 * _BANDS:
        return fleet
    measures = np.log(fleet.age + usage), np.cumsum(fleet.weight * failing)
    along = sum((measure - measure[0]) / (np.ptp(measure) or 1) for measure in measures)
    band = np.unique(np.floor(along * _BANDS), return_inverse=True)[1]
    units = np.bincount(band, fleet.weight).astype(float)
    return WeightedAges(np.bincount(band, fleet.weight * fleet.age) / units, units)


def _futures(chances: Iterable[Floats], units: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The failures within each period and up to its end, from each model's chances of failing by that end."""
    before, within, so_far = np.zeros(1), list[Ints](), list[Ints]()
    for failing in chances:
        within.append(_counts((failing - before).clip(0), units, rng))
        so_far.append(_counts(failing, units, rng) if so_far else within[0])
        before = failing
    return np.array(within, dtype=float), np.array(so_far, dtype=float)


def _counts(chances: Floats, units: Floats, rng: np.random.Generator) -> Ints:
    """A sum of binomials, drawn as the one binomial of the same mean and variance, so counts are never expanded."""
    mean, squares = chances @ units, chances**2 @ units
    trials = np.ceil(np.divide(mean**2, squares, out=np.ones_like(mean), where=squares > 1e-300) * (1 - 1e-12))
    return rng.binomial(trials.astype(np.int64), np.minimum(mean / trials, 1), (_FUTURES, mean.size)).ravel()


def _from_none(futures: Floats) -> Floats:
    """The futures with the lower half set to 0, since data without a failure allow any life, however long."""
    return np.where(futures.argsort(axis=1).argsort(axis=1) < futures.shape[1] // 2, 0, futures)


def _quantiles(sorted_futures: Floats, chances: list[float]) -> Floats:
    """For each chance, the least count of each period that is not exceeded with that chance."""
    places = np.ceil(np.multiply(chances, sorted_futures.shape[1]) - 1e-9).astype(np.intp) - 1
    return sorted_futures[:, places.clip(0)].T
