"""Failures and time at risk in fine bins of age, and their ratio under a kernel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Floats, rounded, sums_before, sums_from_here, totals
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.nonparametric.steps import Steps

_BINS = 2048
_CELLS = 200_000  # in one matrix of ages by bins
_PENALTY = 2.0  # for each effective parameter: twice Akaike's, whose choice is often too rough


@dataclass(frozen=True, eq=False)
class Exposure:
    edges: Floats
    failed: Floats
    time_at_risk: Floats

    @cached_property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def finest(self) -> float:
        """The narrowest bandwidth that the bins can serve."""
        return 4 * float(self.edges[1] - self.edges[0])

    def coarser(self, factor: int) -> "Exposure":
        failed, time_at_risk = (values.reshape(-1, factor).sum(axis=1) for values in (self.failed, self.time_at_risk))
        return Exposure(self.edges[::factor], failed, time_at_risk)


@cached_on_owner
def exposure(steps: Steps) -> Exposure:
    """A curve's failures and time at risk, in bins. A failure is spread over its interval or recording step."""
    table, so_far = steps.table, sums_before(steps.failed)
    edges = np.linspace(table.first_watched, steps.last_age, _BINS + 1)
    starts = steps.start
    if not steps.has_intervals and (step := _recording_step(steps)):
        starts = np.maximum(steps.age - step, np.append(table.first_watched, steps.age[:-1]))
    if starts is steps.start and not steps.has_intervals:
        failed = so_far[steps.taken(edges[1:])]
        lived = _time_lived(table.age, table.failed + table.suspended, edges)
        time_at_risk = lived - _time_lived(table.entry_age, table.entered, edges)
    else:
        corners, spread = np.column_stack([starts, steps.age]).ravel(), np.repeat(so_far, 2)[1:-1]
        failed, middles = np.interp(edges[1:], corners, spread), (edges[:-1] + edges[1:]) / 2
        gone_early = np.interp(middles, corners, spread) - so_far[steps.taken(middles)]
        time_at_risk = np.diff(edges) * (table.at_risk_at(middles) - gone_early)
    time_at_risk[time_at_risk < 1e-9 * (edges[1] - edges[0])] = 0
    return Exposure(edges, np.diff(failed, prepend=0), time_at_risk)


def _recording_step(steps: Steps) -> float:
    """The usual gap between failure ages if they are tied, as whole months are; else 0."""
    tied = steps.age.size >= 3 and steps.failed.sum() > 1.5 * steps.age.size
    return float(np.median(np.diff(steps.age))) if tied else 0.0


def _time_lived(ages: Floats, units: Floats, edges: Floats) -> Floats:
    """The time that units spend in each bin, if they leave at these ages."""
    bins = np.clip(np.searchsorted(edges, ages) - 1, 0, _BINS - 1)
    passing = sums_from_here(totals(bins, units, _BINS))[1:]
    return passing * (edges[1] - edges[0]) + totals(bins, units * np.maximum(ages - edges[bins], 0), _BINS)


def resolution(data: LifeData, steps: Steps) -> float:
    """How coarsely ages were recorded: no detail finer than this is real."""
    if not steps.has_intervals:
        return _recording_step(steps)
    failed = data.take(~data.is_suspension)
    widths = failed.upper - np.maximum(failed.lower, 0)
    return max(_recording_step(steps), float(np.quantile(widths, 0.5, weights=failed.count, method="inverted_cdf")) / 2)


def smoothed(watched: Exposure, ages: Floats, bandwidth: float) -> Floats:
    """Three rows: the rate at each age, the number of failures that its variance implies, and the rate for each."""
    watched = _enough(watched, bandwidth)
    rates = [np.empty((3, 0))]
    for some in np.array_split(ages, 1 + ages.size * watched.failed.size // _CELLS):
        plain, linear = _weights(watched, some, bandwidth)
        rate, flat = _positive(plain @ watched.failed, linear @ watched.failed), plain @ watched.failed
        # The variance is that of the local linear estimate if the rate is level across the kernel.
        each = linear**2 @ watched.time_at_risk
        each = np.where(flat > 0, each * np.maximum(rate / np.maximum(flat, 1e-300), 1), each)
        with np.errstate(divide="ignore", invalid="ignore"):
            rates.append(np.where(each > 0, [rate, rate / each, each], np.nan))
    return np.concatenate(rates, axis=1)


def _enough(watched: Exposure, bandwidth: float) -> Exposure:
    """The exposure in bins no finer than a kernel this wide needs."""
    return watched.coarser(2 ** int(np.clip(np.log2(bandwidth / watched.finest / 16), 0, 3)))


def _weights(watched: Exposure, ages: Floats, bandwidth: float) -> tuple[Floats, Floats]:
    """What a failure in each bin adds to the rate at each age: under a local constant, and a local linear rate."""
    offset = (watched.middles - ages[:, None]) / bandwidth
    kernel = np.maximum(1 - offset**2, 0)
    total = (kernel @ watched.time_at_risk)[:, None]
    plain = np.divide(kernel, total, out=np.zeros_like(kernel), where=total > 0)
    centre = ((plain * offset) @ watched.time_at_risk)[:, None]
    spread = ((plain * (offset - centre) ** 2) @ watched.time_at_risk)[:, None]
    return plain, plain * (1 - centre * (offset - centre) / np.maximum(spread, 1e-3))


def _positive(plain: Floats, linear: Floats) -> Floats:
    """The local linear estimate or, where it is the lower, Jones and Foster's form of it, which stays above 0."""
    ratio = np.divide(linear, plain, out=np.ones_like(plain), where=plain > 0)
    return np.where(ratio < 1, plain * np.exp(np.minimum(ratio, 1) - 1), linear)


@cached_on_owner
def automatic_bandwidth(watched: Exposure, resolution: float) -> float:
    """The bandwidth whose rate is the likeliest for the bins' failures, less a penalty for its freedom."""
    span = float(watched.edges[-1] - watched.edges[0])
    narrowest = min(max(span / 100, 1.5 * resolution), span / 2)
    bins = watched.coarser(8)

    def criterion(bandwidth: float) -> float:
        plain, linear = _weights(bins, bins.middles, bandwidth)
        rate = _positive(plain @ bins.failed, linear @ bins.failed) * span
        fit = bins.failed @ np.log(np.maximum(rate, 1e-300)) - rate @ bins.time_at_risk / span
        return float(_PENALTY * (np.diag(linear) @ bins.time_at_risk) - fit)

    return rounded(min(np.geomspace(span / 2, narrowest, 14), key=criterion), 2)
