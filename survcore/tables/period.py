"""The period life table: how long a unit would last at one period's failure rates."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survcore.basics.arrays import Floats, sums_before
from survcore.basics.choices import Option, pick
from survcore.basics.confidence import tail
from survcore.basics.wording import number, percent
from survcore.cautions import Caution
from survcore.tables import column_limits
from survcore.tables.age_bands import Bands, counted_bands
from survcore.tables.table_cautions import first_interval, inner_gaps, starts_late

RADIX = 100_000
CLOSINGS = {
    "last-rate": Option("The last rate goes on", "The usual rule. It overstates life if the rate is still rising."),
    "all-fail": Option("All fail at its start", "No life is counted past the oldest band: a floor on life expectancy."),
}
_EXTRAPOLATED = 0.1  # the share of life expectancy past the last band that earns a caution


def period_table(
    age: ArrayLike,
    *,
    failed: ArrayLike,
    at_risk: ArrayLike,
    end: ArrayLike | None = None,
    period: float | None = None,
    closing: str = "last-rate",
    level: float = 0.95,
) -> pd.DataFrame:
    """The period life table: how long a unit would last at one period's failure rates.

    Each band of age is a different set of units.

    Parameters
    ----------
    age : array
        The age at which each band starts.
    failed, at_risk : array
        The units in each band that failed in the period, and that were watched.
    end : array, optional
        The age at which each band ends. By default, the next age.
    period : float, optional
        For how long the units were watched. By default, for the whole of their band.
    closing : {"last-rate", "all-fail"}
        Whether units that outlive the last band go on failing at its rate, or fail at once.
    level : float
        The confidence level.

    Returns
    -------
    DataFrame
        One row a band, with `failing`, `survival` and `life_expectancy`, and their bounds.
        ``.attrs["closing"]`` words the rule for the last band, and doubts are in ``.attrs["cautions"]``.

    Examples
    --------
    >>> table = sc.period_table([0, 1, 2], failed=[2, 5, 12], at_risk=[100, 100, 60])
    >>> table["life_expectancy"].round(2).tolist()
    [6.14, 5.25, 4.5]
    """
    table = table_with_open_band(counted_bands(age, end, failed, at_risk, period, tail(level)), closing)
    return table.iloc[:-1].copy()


def table_with_open_band(bands: Bands, closing: str) -> pd.DataFrame:
    """The period table, with one more row for all ages past the last band."""
    pick(CLOSINGS, closing, "way to close the last band")
    watched, breaks = bands.watched, bands.breaks
    first, last = np.flatnonzero(watched)[[0, -1]]
    reliability = _reliability(bands, first)
    failing, survivors = -np.expm1(-bands.hazard), RADIX * reliability["survival"]
    beyond, beyond_error, rule = _closed(bands, last, closing)
    expectancy, error = _life_expectancy(bands, last, beyond, beyond_error)
    lower, upper = column_limits.log_limits(expectancy, np.where(error > 0, error, np.nan), bands.tail)
    table = pd.DataFrame(
        {
            "start": breaks,
            "end": np.append(breaks[1:], np.inf),
            **({} if bands.at_risk is None else {"at_risk": np.append(bands.at_risk, 0)}),
            "exposure": bands.exposure,
            "failed": bands.failed,
            "failing": np.append(failing, 1),
            "failing_lower": np.append(bands.failing_limits[0], np.nan),
            "failing_upper": np.append(bands.failing_limits[1], np.nan),
            **reliability,
            "survivors": survivors,
            "failures": survivors * np.append(failing, 1),
            "lived": np.where(survivors == 0, 0, survivors * np.append(np.diff(breaks) * (1 - failing / 2), beyond)),
            "life_expectancy": expectancy,
            "se_life_expectancy": error,
            "life_expectancy_lower": lower,
            "life_expectancy_upper": upper,
        }
    )
    left = reliability["survival"][last + 1]
    tail_doubt = _extrapolated(left, beyond, expectancy[first], breaks[last + 1])
    cautions = (starts_late(breaks, watched), _gap(bands) or _wiped_out(bands) or _no_failures(bands), tail_doubt)
    table.attrs = {"closing": rule, "cautions": tuple(filter(None, cautions)), "extrapolation": tail_doubt or ""}
    return table


def _reliability(bands: Bands, first: int) -> dict[str, Floats]:
    """The reliability columns, from the first band watched. Unknown past a band that was not, unless already 0."""
    before = np.arange(bands.hazard.size) < first
    hazard, variance = (sums_before(np.where(before, 0, terms)) for terms in (bands.hazard, bands.variance))
    hazard[np.logical_or.accumulate(hazard == np.inf)] = np.inf
    hazard[:first] = np.nan
    return column_limits.reliability_columns(
        hazard, variance, column_limits.worst_without_failures(1 - bands.failing_limits[1]), bands.tail
    )


def _closed(bands: Bands, last: int, closing: str) -> tuple[float, float, str]:
    """The life expected of a unit that outlives the last band watched, its standard error, and the rule in words."""
    end = number(bands.breaks[last + 1], 6)
    if closing == "all-fail":
        return 0.0, 0.0, f"Units that reach age {end} are taken to fail there."
    if not bands.failed.any():
        return np.nan, np.nan, f"No unit failed, so there is no rate at which to close the open band from age {end}."
    since = np.flatnonzero(bands.failed * bands.exposure > 0).max(initial=0)
    failed = bands.failed[since:].sum()
    life = bands.exposure[since:].sum() / failed
    ages = f"{number(bands.breaks[since], 6)} {'and over' if bands.exposure[-1] else f'to {end}'}"
    rule = f"Units that reach age {end} go on failing at the rate seen at ages {ages}."
    return life, life / np.sqrt(failed), rule


def _life_expectancy(bands: Bands, last: int, beyond: float, beyond_error: float) -> tuple[Floats, Floats]:
    """Life expectancy at each break, with failures at mid-band, and Chiang's (1960) standard error."""
    width, surviving = np.diff(bands.breaks), np.exp(-bands.hazard)
    surviving_error = surviving * np.sqrt(bands.variance)
    life, error = np.full((2, bands.breaks.size), np.nan)
    life[last + 1], error[last + 1] = beyond, beyond_error
    for band in range(last, -1, -1):
        if surviving[band] == 0:
            life[band], error[band] = width[band] / 2, 0
            continue
        after = width[band] / 2 + life[band + 1]
        own, later = after * surviving_error[band], surviving[band] * error[band + 1]
        life[band] = width[band] / 2 + surviving[band] * after
        error[band] = own + later if band == last else np.hypot(own, later)  # the closing rests on the same failures
    return life, error


def _gap(bands: Bands) -> Caution | None:
    gaps = inner_gaps(bands.watched)
    if not gaps.any():
        return None
    return Caution(
        f"No unit was watched {first_interval(bands.breaks, gaps)}, so reliability past that band and life expectancy "
        "before it are unknown. Use wider bands, or a longer period.",
        "unwatched-band",
    )


def _wiped_out(bands: Bands) -> Caution | None:
    wiped_out = np.isinf(bands.hazard) & (np.arange(bands.hazard.size) < np.flatnonzero(bands.watched)[-1])
    if not wiped_out.any():
        return None
    return Caution(
        f"Every unit at risk {first_interval(bands.breaks, wiped_out)} failed, so the table lets none pass that age, "
        "though older units exist. Merge that band with a neighbour.",
        "risk-set-empties",
    )


def _no_failures(bands: Bands) -> Caution | None:
    text = "No unit failed in the period, so it sets no limit on life expectancy."
    return None if bands.failed.any() else Caution(text, "no-failures")


def _extrapolated(left: float, beyond: float, expectancy: float, age: float) -> Caution | None:
    if left * beyond > _EXTRAPOLATED * expectancy:
        return Caution(
            f"Life expectancy is an extrapolation: {percent(left * beyond / expectancy, 2)} of it lies past age "
            f"{number(age, 6)}, where the rate is taken to be constant. It is too high if the rate goes on rising.",
            "extrapolated-expectancy",
        )
    if beyond == 0 and left > _EXTRAPOLATED:
        text = f"Life expectancy is only a floor: {percent(left, 2)} of units would outlive age {number(age, 6)}."
        return Caution(text, "expectancy-is-a-floor")
    return None
