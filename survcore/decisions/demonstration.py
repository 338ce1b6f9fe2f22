"""Tests that show a requirement if no unit fails, at an assumed Weibull shape."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from survcore.basics.arrays import as_floats
from survcore.basics.cache import cached_on_owner
from survcore.decisions.requirement import Requirement
from survcore.errors import DataError
from survcore.life_data import LifeData
from survcore.parametric.compression import compress_ages

_LENGTHS = (1, 1.5, 2, 3)  # of the required age


def demonstration_test(requirement: Requirement, shape: float, ages: ArrayLike | None = None) -> pd.DataFrame:
    """For each `age` to which new units are run, the `units` that must all survive it.

    By default the ages run from one to three times the required age. At that age itself the shape drops out.
    """
    if not 0 < shape < np.inf:
        raise DataError(f"The assumed shape must be above 0, not {shape}. Wear-out usually has one from 1.5 to 4.")
    age = requirement.age * np.array(_LENGTHS) if ages is None else as_floats(ages, "The length of a test").ravel()
    if not np.all((age > 0) & (age < np.inf)):
        raise DataError("The length of a test must be above 0.")
    with np.errstate(over="ignore"):
        units = _success_run(requirement) * (requirement.age / age) ** shape
    return pd.DataFrame({"age": age, "units": np.maximum(np.ceil(units * (1 - 1e-12)), 1)})


@cached_on_owner
def further_running(data: LifeData, requirement: Requirement, shape: float) -> float:
    """How much longer each of these units, of which none has failed, must run for Weibayes to show the requirement."""
    ended, began = (compress_ages(np.maximum(ages, 0) / requirement.age, data.count) for ages in (data.age, data.entry))

    @np.errstate(over="ignore")
    def spare(further: float) -> float:
        exposure = ended.weight @ (ended.age + further) ** shape - began.weight @ began.age**shape
        return float(exposure - _success_run(requirement))

    if not spare(0) < 0:
        return 0.0
    enough = 1.0
    while spare(enough) < 0:
        enough *= 2
    return requirement.age * float(brentq(spare, 0, enough, xtol=1e-14, maxiter=500))


def _success_run(requirement: Requirement) -> float:
    """The units that must survive the required age: reliability to that power is the risk of a false claim."""
    return float(np.log1p(-requirement.confidence) / np.log1p(-requirement.fraction))
