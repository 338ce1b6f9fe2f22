"""Pointwise limits on survival: one entry a method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from survcore.basics.arrays import Floats, Ints, blocks, just_above
from survcore.basics.choices import Option, pick
from survcore.errors import NotEstimable
from survcore.nonparametric import beta_product, thomas_grunkemeier, transforms
from survcore.nonparametric.steps import Steps, just_after

Limits = Callable[[Steps, Floats, float], tuple[Floats, Floats]]


@dataclass(frozen=True)
class IntervalMethod(Option):
    """`limits(steps, ages, tail)` gives both ends, each of which may miss with the chance `tail`."""

    limits: Limits
    needs_counts: bool = False
    needs_resamples: bool = False
    defined_everywhere: bool = False


def _both_ends(limit: Callable[[Steps, Floats, Ints, float], Floats]) -> Limits:
    """Both limits from a one-sided method. Within a drop's interval, each limit takes the wider of the two ends."""

    def limits(steps: Steps, ages: Floats, tail: float) -> tuple[Floats, Floats]:
        score, taken = -float(ndtri(tail)), steps.taken(ages)
        begun = steps.begun(ages) if steps.has_intervals else taken
        return limit(steps, ages, begun, -score), limit(steps, ages, taken, score)

    return limits


def _on_scale(transform: transforms.Limit) -> Limits:
    def at_steps(steps: Steps, taken: Ints, *scores: float) -> Floats:
        by_score = np.empty((len(scores), taken.size))
        for part in blocks(taken.size):
            hazard = steps.hazard.take(taken[part])
            with np.errstate(invalid="ignore"):
                error = np.sqrt(steps.variance.take(taken[part]))
                for row, score in enumerate(scores):
                    by_score[row, part] = transforms.limit(transform, hazard, score * error)
        return by_score

    def limits(steps: Steps, ages: Floats, tail: float) -> tuple[Floats, Floats]:
        score = -float(ndtri(tail))
        lower, upper = at_steps(steps, steps.taken(ages), -score, score)
        return at_steps(steps, steps.begun(ages), -score)[0] if steps.has_intervals else lower, upper

    return limits


def _peto(steps: Steps, ages: Floats, taken: Ints, score: float) -> Floats:
    latest = np.maximum(ages, np.append(0, steps.age)[taken])
    row = np.maximum(np.searchsorted(steps.table.age, just_above(latest), side="right") - 1, 0)
    hazard = steps.hazard[taken]
    return transforms.limit(transforms.linear, hazard, score * np.sqrt(-np.expm1(-hazard) / steps.table.at_risk[row]))


def _likelihood_ratio(steps: Steps, _: Floats, taken: Ints, score: float) -> Floats:
    return thomas_grunkemeier.limit(steps, taken, score)


def _beta_product(steps: Steps, ages: Floats, tail: float) -> tuple[Floats, Floats]:
    return beta_product.lower_limit(steps, ages, tail), beta_product.upper_limit(steps, ages, tail)


def _bootstrap(steps: Steps, ages: Floats, tail: float) -> tuple[Floats, Floats]:
    assert steps.bootstrap is not None
    lower, upper = steps.bootstrap.limits(ages, tail)
    lowest, highest = steps.survival[steps.begun(ages)], steps.survival[steps.taken(ages)]
    gone = np.where(highest == 0, np.nan, 0)  # no resample can outlast the oldest unit, which is no proof that none can
    return np.minimum(lower, lowest) + gone, np.maximum(upper, highest) + gone


INTERVAL_METHODS = {
    "log-log": IntervalMethod(
        "Log-log", "The usual choice: sound from about ten failures.", _on_scale(transforms.log_log)
    ),
    "linear": IntervalMethod(
        "Linear",
        "The estimate plus or minus its error. Too narrow with few failures.",
        _on_scale(transforms.linear),
    ),
    "log": IntervalMethod("Log", "To match the default of R's survfit.", _on_scale(transforms.log)),
    "logit": IntervalMethod("Logit", "Treats reliability and unreliability alike.", _on_scale(transforms.logit)),
    "arcsine": IntervalMethod(
        "Arcsine", "As sound as log-log, and often a little narrower.", _on_scale(transforms.arcsine)
    ),
    "peto": IntervalMethod(
        "Peto", "Linear, but widens as suspensions thin the units at risk.", _both_ends(_peto), needs_counts=True
    ),
    "rothman": IntervalMethod(
        "Rothman", "Wilson's interval for a proportion, adapted to suspensions.", _on_scale(transforms.wilson)
    ),
    "likelihood-ratio": IntervalMethod(
        "Likelihood ratio",
        "Thomas and Grunkemeier's. It needs no standard error, and suits small samples.",
        _both_ends(_likelihood_ratio),
        needs_counts=True,
    ),
    "beta-product": IntervalMethod(
        "Beta-product",
        "The cautious choice, for few failures or none. Exact when there are no suspensions.",
        _beta_product,
        needs_counts=True,
        defined_everywhere=True,
    ),
    "bootstrap": IntervalMethod(
        "Bootstrap", "For Turnbull: the spread of the curves of resampled units.", _bootstrap, needs_resamples=True
    ),
}


def usual_method(steps: Steps) -> str:
    """The default method: log-log, or the bootstrap where the numbers at risk are unknown."""
    return "log-log" if steps.counted else "bootstrap"


def interval_method(steps: Steps, name: str) -> IntervalMethod:
    """The method of that name, if it can work on this curve."""
    method = pick(INTERVAL_METHODS, name, "interval method")
    if method.needs_counts and not steps.counted:
        raise NotEstimable(
            f"{method.label} bounds need the number at risk at each failure, which overlapping inspection intervals "
            "and right truncation leave unknown.",
            "Use log-log or bootstrap bounds.",
            code="needs-numbers-at-risk",
        )
    if method.needs_resamples and steps.bootstrap is None:
        raise NotEstimable(
            "Bootstrap bounds go with Turnbull's estimator, which equals Kaplan-Meier on these data. "
            "Use Turnbull, or log-log bounds."
        )
    return method


def pointwise(steps: Steps, ages: Floats, tail: float, name: str) -> tuple[Floats, Floats]:
    """Both limits at each age, NaN where the method has none."""
    method = interval_method(steps, name)
    lower, upper = method.limits(steps, ages, tail)
    blank = np.isnan(ages) if method.defined_everywhere else steps.unknown(ages)
    if steps.has_intervals:  # within the interval in which the curve reaches 0, it may be 0 already
        lower[(steps.survival[steps.begun(ages)] == 0) & ~np.isnan(upper)] = 0
    if not steps.counted and steps.age.size:
        early = (steps.begun(ages) == 0) & (ages > steps.table.first_watched)
        lower[early] = _before_first_step(steps, ages[early], tail, method)
    lower[blank], upper[blank] = np.nan, np.nan
    return lower, upper


def _before_first_step(steps: Steps, ages: Floats, tail: float, method: IntervalMethod) -> Floats:
    """The limits before the first drop, with a lower one under 100%: units may have failed before Turnbull's drop."""
    after = np.nan_to_num(method.limits(steps, steps.age[:1], tail)[0])
    seen_running = steps.table.at_risk_at(ages) - steps.table.at_risk_at(
        np.minimum(just_after(steps.start[:1]), steps.age[:1])
    )
    return np.maximum(after, tail ** (1 / np.maximum(seen_running, 1e-3)))
