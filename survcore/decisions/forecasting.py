"""The failures to come among units that are still running."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats, Interval, Ints
from survcore.basics.confidence import tail
from survcore.basics.progress import with_progress
from survcore.basics.wording import counted, number
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import Fit, LifeModel
from survcore.parametric.compression import WeightedAges, compress_ages

MAX_PERIODS = 120
_DRAWS, _FUTURES = 2000, 4  # models, and futures under each
_BANDS = 24


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """The failures to come in each period, as `forecast` returns them. Failed units are not replaced.

    Attributes
    ----------
    running : int
        How many units are running at the start.
    expected : ndarray
        The failures expected in each period, under the fitted line.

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
        lower, upper = _quantiles(self._so_far if cumulative else self._within, [tail(level), 1 - tail(level)])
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
        return np.maximum.accumulate(_quantiles(self._so_far, [1 - tail(service, "upper")])[0])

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

    def __repr__(self) -> str:
        periods, units = counted(self.expected.size, "period"), counted(self.running, "unit")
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
        Its suspensions are the units to forecast for. By default, those of the fit's own data.
    until : float
        Failures past this age are not counted, as at the end of a warranty.
    method : str, optional
        One of the fit's `bounds`, whose uncertainty the range is to carry. By default, the first.
    seed : int
        The seed of the simulated range. Forecasts that are to be added need different seeds.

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
    Forecast(4.102 failures expected in 3 periods among 60 units)
    """
    if not (0 < usage < np.inf and until > 0):
        raise DataError("The usage in a period, and the age at which counting stops, must be above 0.")
    if not (isinstance(periods, int | np.integer) and 1 <= periods <= MAX_PERIODS):
        raise DataError(f"A forecast runs for a whole number of periods from 1 to {MAX_PERIODS}, not {periods}.")
    units = fit.data if running is None else running
    rows = units.is_suspension & (units.lower < until)
    if not rows.any():
        young = "" if until == np.inf else f" below age {number(until)}"
        raise NotEstimable(f"No unit is still running{young}, so none is left to fail. Forecast for new units instead.")
    fleet, total = compress_ages(units.lower[rows], units.count[rows]), int(units.count[rows].sum())
    ends: Floats = usage * np.arange(1, periods + 1, dtype=np.float64)
    failing = _failing(fit.model, fleet.age, ends[:, None], until)
    expected, bands = failing @ fleet.weight, _banded(fleet, failing[-1], usage)
    # Banding shifts the mean a little, which would show in the narrow range of a huge fleet.
    rough = _failing(fit.model, bands.age, ends[:, None], until) @ bands.weight
    mending = np.divide(expected, rough, out=np.ones(periods), where=rough > 0)
    models = fit.draws(_DRAWS, seed, method)
    chances = (
        np.minimum(factor * _failing(models, bands.age, end, until), 1)
        for end, factor in with_progress(list(zip(ends, mending, strict=True)), "Simulating the failures to come")
    )
    within, so_far = _futures(chances, bands.weight, np.random.default_rng([seed, 1]))
    if not fit.data.failed:
        within, so_far = _from_none(within), _from_none(so_far)
    return Forecast(total, np.diff(expected, prepend=0), within, so_far)


def together(forecasts: Sequence[Forecast]) -> Forecast:
    """The sum of independent forecasts over the same periods."""
    parts = ([getattr(each, name) for each in forecasts] for name in ("expected", "_within", "_so_far"))
    return Forecast(sum(each.running for each in forecasts), *(np.sum(part, axis=0) for part in parts))


@np.errstate(invalid="ignore")
def _failing(model: LifeModel, age: Floats, further: Floats, until: float) -> Floats:
    """The chance that a unit which has reached this age fails within so much further running."""
    gained = model.cumulative_hazard(np.minimum(age + further, until)) - model.cumulative_hazard(age)
    return -np.expm1(-np.where(np.isnan(gained), np.inf, gained).clip(0))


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
    """Data without a failure allow any life, however long, so no lower limit may rise above 0."""
    return np.where(futures.argsort(axis=1).argsort(axis=1) < futures.shape[1] // 2, 0, futures)


def _quantiles(futures: Floats, chances: list[float]) -> Floats:
    return np.quantile(futures, chances, axis=1, method="inverted_cdf")
