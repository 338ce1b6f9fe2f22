"""The parts of a model that has several: their shares, their lives, and the failure rate that they make together."""

from dataclasses import dataclass

import numpy as np

from survcore.analysis import Analysis
from survcore.parametric import Fit, LifeModel
from survcore.results.ageing import OWN_SHAPE, ageing
from survcore.results.fit_bounds import BoundedFit, bounded

_BATHTUB_SIDES = 1.2  # times the lowest failure rate, at both ends of the ages at which units failed


@dataclass(frozen=True)
class ModelPart:
    """The `lives` of one batch or mode as if it were alone, and the `share` of the units that it can strike."""

    lives: LifeModel
    share: float = 1.0


def model_parts(fit: Fit) -> dict[str, ModelPart]:
    """The parts of the fit, under the names of its components. One distribution has none."""
    params = fit.params
    shares = {"defective": params.get("fraction", 1.0)} if fit.model_name == "defective" else {}
    if fit.model_name == "mixture":
        shares = {"1": params["weight"], "2": 1 - params["weight"]}
    return {
        name: ModelPart(part.model if isinstance(part, Fit) else part, shares.get(name, 1.0))
        for name, part in fit.components.items()
    }


def mode_fits(fit: Fit, analysis: Analysis) -> dict[str, BoundedFit]:
    """Each recorded mode's own fit with its bounds. Empty for any model but that by failure mode."""
    return {name: bounded(part, analysis) for name, part in fit.components.items() if isinstance(part, Fit)}


def bathtub_bottom(fitted: BoundedFit, analysis: Analysis) -> float | None:
    """The age at which the failure rate is lowest, if it is shown to fall and then to rise again."""
    fit = fitted.fit
    if fit.model_name not in ("by-mode", "competing") or not fitted.method:
        return None
    failed = fit.data.age[~fit.data.is_suspension & (fit.data.upper > 0)]
    ages = np.geomspace(failed.min(), failed.max(), 400)
    rates = fit.hazard(ages)
    if min(rates[0], rates[-1]) < _BATHTUB_SIDES * rates.min():
        return None
    if fit.distribution in OWN_SHAPE:
        shapes = [mode.parameter("shape") for mode in mode_fits(fit, analysis).values()]
        shapes = shapes or [fitted.parameter(f"shape_{name}") for name in fit.components]
        if not {"early", "wear-out"} <= {ageing(shape.lower, shape.upper) for shape in shapes}:
            return None
    return float(ages[rates.argmin()])


def takeover_age(fit: Fit) -> float | None:
    """The age from which the second of two unrecorded modes causes more failures than the first, within the data."""
    first, second = (part.lives for part in model_parts(fit).values())
    ages = np.geomspace(fit.data.upper[fit.data.upper > 0].min(), fit.data.age.max(), 400)
    leads = second.hazard(ages) > first.hazard(ages)
    return float(ages[leads.argmax()]) if leads.any() and not leads[0] else None
