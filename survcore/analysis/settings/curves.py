"""The settings of the Survival curves page."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import Age, OneOf, Positive
from survcore.basics.choices import Option
from survcore.nonparametric.bands import BAND_KINDS
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.nonparametric.estimators import VARIANCES
from survcore.nonparametric.intervals import INTERVAL_METHODS
from survcore.nonparametric.log_rank import WEIGHTINGS
from survcore.nonparametric.transforms import TRANSFORMS

VIEWS = {
    "reliability": Option("Reliability", "The fraction still running: the survival function."),
    "unreliability": Option("Unreliability", "The fraction failed."),
    "cumulative-hazard": Option("Cumulative hazard", "A straight line means a constant failure rate."),
    "failure-rate": Option("Failure rate", "The hazard, smoothed: do units wear out?"),
}
COMPARISONS = {
    "groups": Option("Groups", "Each group under one estimator."),
    "estimators": Option("Estimators", "Every estimator on the same units."),
    "late-entry": Option("Late entry", "Beside the curve that wrongly ignores when watching began."),
}
INTERVALS = {
    "automatic": Option("Automatic", "Log-log; beta-product before any failure; bootstrap where inspections overlap."),
    **INTERVAL_METHODS,
}
BANDS = {"none": Option("None", "Only the bounds that hold at each age taken alone."), **BAND_KINDS}


@dataclass(frozen=True)
class CurveSettings:
    """Reliability and the failure rate are read at `age`, and mean life is counted up to `mean_age`.

    With `given`, everything is conditional on survival to that age. Data that need Turnbull's estimator get it.
    Unless `shaded` is False, the bounds are shaded, here and in the life tables.
    """

    view: Annotated[str, OneOf(VIEWS)] = "reliability"
    compare: Annotated[str, OneOf(COMPARISONS)] = "groups"
    estimator: Annotated[str, OneOf(ESTIMATORS)] = "kaplan-meier"
    variance: Annotated[str, OneOf(VARIANCES)] = "aalen"
    interval: Annotated[str, OneOf(INTERVALS)] = "automatic"
    shaded: bool | None = None
    band: Annotated[str, OneOf(BANDS)] = "none"
    band_transform: Annotated[str, OneOf(TRANSFORMS)] = "log-log"
    band_start: Age | None = None
    band_stop: Age | None = None
    test: Annotated[str, OneOf(WEIGHTINGS)] = "log-rank"
    age: Age | None = None
    mean_age: Positive | None = None
    given: Age | None = None
    bandwidth: Positive | None = None
    log_age: bool = False
