"""The repairs that the systems will need if each runs on from the end of its record, with a prediction range."""

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.confidence import tail
from survcore.basics.estimate import Estimate
from survcore.errors import NotEstimable
from survcore.repair_history import RepairHistory
from survcore.repairable import rate_bounds
from survcore.repairable.dispersion import dispersion
from survcore.repairable.power_law_process import PowerLaw, shape_variance

_MAX_REPAIRS = 1e12


@dataclass(frozen=True, eq=False)
class Prediction:
    """The repairs within each period, and from now to the end of each. The bounds are whole numbers."""

    each: Estimate[Floats]
    cumulative: Estimate[Floats]


@dataclass(frozen=True, eq=False)
class _Fleet:
    """The watched systems, with ages as fractions of the greatest.

    `frailty` is the variance of the systems' rates over their squared mean, and `bursts` the dispersion within one.
    """

    repairs: Floats
    start: Floats
    end: Floats
    bursts: float
    frailty: float

    def moments(self, shape: float, edges: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The mean and the variance of the repairs within each period, and then of those to its end.

        Each system's rate is a credibility-weighted mean of its own and the fleet's. The variance holds the chance in
        the coming repairs and the errors in those rates, but not that in the shape.
        """
        exposure = self.end**shape - self.start**shape
        to_repairs = self.repairs.sum() / exposure.sum()
        expected = exposure * to_repairs
        fleet_weight = self.bursts / (self.bursts + self.frailty * expected)
        fleet_ratio = (fleet_weight @ self.repairs) / (fleet_weight @ expected)
        ratio = fleet_weight * fleet_ratio + (1 - fleet_weight) * self.repairs / expected

        def of_span(coming: Floats) -> tuple[float, float]:
            mean = ratio @ coming
            own_error = self.frailty * (fleet_weight * ratio) @ coming**2
            fleet_error = self.bursts * (fleet_weight @ coming) ** 2 / (fleet_weight @ expected)
            return mean, self.bursts * mean + own_error + fleet_error

        rows, now = [], to_repairs * self.end**shape
        before = now
        for edge in edges:
            after = to_repairs * (self.end + edge) ** shape
            rows.append((*of_span(after - before), *of_span(after - now)))
            before = after
        each_mean, each_variance, total_mean, total_variance = np.array(rows).T
        return each_mean, each_variance, total_mean, total_variance


def predict_repairs(
    history: RepairHistory, law: PowerLaw | None, period: float, periods: int, level: float, method: str
) -> Prediction:
    """Predict the repairs of the whole fleet in the coming periods, by the power law, or at a constant rate if None.

    The range is from the negative binomial with the mean and the variance of the prediction.
    """
    watched, greatest, risk = history.exposure > 0, history.end.max(), tail(level)
    repairs = history.repairs_by_system[watched]
    if not repairs.any():
        raise NotEstimable("With no repair so far, the records give no rate to forecast from.", code="few-repairs")
    start, end = history.start[watched] / greatest, history.end[watched] / greatest
    shape, edges = law.shape if law else 1.0, period / greatest * np.arange(1, periods + 1)
    bursts, frailty = 1.0, 0.0
    with np.errstate(all="ignore"):
        if rate_bounds.is_robust(method):
            bursts = dispersion(history).factor
            frailty = _frailty_variance(repairs, end**shape - start**shape, bursts)
        fleet = _Fleet(repairs, start, end, bursts, frailty)
        each, each_variance, total, total_variance = fleet.moments(shape, edges)
        if law is not None:
            step = 1e-5 * shape
            moved_each, _, moved_total, _ = fleet.moments(shape + step, edges)
            each_variance += shape_variance(law, method) * ((moved_each - each) / step) ** 2
            total_variance += shape_variance(law, method) * ((moved_total - total) / step) ** 2
    if not (np.all(np.isfinite(total_variance)) and each.min() > 0 and total[-1] < _MAX_REPAIRS):
        raise NotEstimable(
            "The forecast runs beyond any believable number of repairs.",
            "Look less far ahead, or forecast at a constant rate.",
            code="runaway-forecast",
        )
    return Prediction(_with_range(each, each_variance, risk), _with_range(total, total_variance, risk))


def _frailty_variance(repairs: Floats, exposure: Floats, bursts: float) -> float:
    """The moment estimate of the variance of the systems' rates, over their squared mean."""
    if repairs.size < 2:
        return 0.0
    share = exposure / exposure.sum()
    expected = repairs.sum() * share
    excess = np.square(repairs - expected).sum() - bursts * expected @ (1 - share)
    for_unit_variance = expected**2 @ (1 - 2 * share + share @ share)
    return float(max(excess / for_unit_variance, 0))


def _with_range(mean: Floats, variance: Floats, risk: float) -> Estimate[Floats]:
    chance = np.minimum(mean / variance, 1 - 1e-9)
    size = mean * chance / (1 - chance)
    # Half a repair is added to those behind the upper end, as in Jeffreys' prior, lest a short record promise too few.
    from scipy.stats import nbinom  # here, since it would add a quarter to the time that `import survcore` takes

    return Estimate(mean, nbinom.ppf(risk, size, chance), nbinom.isf(risk, size + 0.5, chance))
