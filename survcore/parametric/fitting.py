"""The table of models, and `fit`, which fits any of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from survcore.basics.choices import Option, pick
from survcore.errors import DataError
from survcore.life_data import LifeData, require_lives
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.models.by_mode import fit_by_mode
from survcore.parametric.models.competing import fit_competing
from survcore.parametric.models.dead_on_arrival import with_dead_on_arrival
from survcore.parametric.models.defective import fit_defective
from survcore.parametric.models.mixture import fit_mixture
from survcore.parametric.models.single import fit_single
from survcore.parametric.models.weibayes import weibayes
from survcore.parametric.protocols import Fit


@dataclass(frozen=True)
class FitOptions:
    """The choices that a model may read. `fit` documents them, but for the `shape` and `level` of `weibayes`.

    `mode_distributions` names the modes whose distribution is not `distribution`. If `dead_on_arrival` is None, such
    units get a share of their own wherever the distribution itself cannot produce a failure at age 0.
    """

    distribution: str = "weibull"
    method: str = "mle"
    heuristic: str | None = None
    regress: str = "x"
    ties: str = "each"
    offset: bool = False
    shape: float = 2.0
    level: float = 0.95
    mode_distributions: tuple[tuple[Any, str], ...] = ()
    dead_on_arrival: bool | None = None


@dataclass(frozen=True)
class ModelEntry(Option):
    """How to fit a model. `options` names the fields of FitOptions that it reads, and so the controls to show."""

    fit: Callable[[LifeData, FitOptions], Fit] = field(repr=False)
    options: tuple[str, ...] = ("distribution",)


def _single(data: LifeData, options: FitOptions) -> Fit:
    def fit_line(units: LifeData) -> Fit:
        return fit_single(
            units,
            options.distribution,
            options.method,
            heuristic=options.heuristic,
            regress=options.regress,
            ties=options.ties,
            offset=options.offset,
        )

    entry = pick(DISTRIBUTIONS, options.distribution, "distribution")
    has_share = options.dead_on_arrival
    if has_share is None:
        has_share = entry.positive and (entry.has_shape or options.offset)
    return with_dead_on_arrival(data, fit_line) if has_share else fit_line(data)


def _by_mode(data: LifeData, options: FitOptions) -> Fit:
    distribution = dict(options.mode_distributions) or options.distribution
    return with_dead_on_arrival(data, lambda units: fit_by_mode(units, distribution))


def _of_one_distribution(fit_parts: Callable[[LifeData, str], Fit]) -> Callable[[LifeData, FitOptions], Fit]:
    return lambda data, options: with_dead_on_arrival(data, lambda units: fit_parts(units, options.distribution))


MODELS: Mapping[str, ModelEntry] = {
    "single": ModelEntry(
        "One population",
        "All the units are alike, and one distribution describes their lives.",
        _single,
        ("distribution", "method", "heuristic", "regress", "ties", "offset"),
    ),
    "by-mode": ModelEntry(
        "By failure mode",
        "Each recorded mode gets a line of its own, and a unit fails by whichever comes first.",
        _by_mode,
    ),
    "competing": ModelEntry(
        "Two unrecorded modes",
        "Every unit can fail in two ways, such as early faults and wear-out: a plot that bends upward, or a bathtub.",
        _of_one_distribution(fit_competing),
    ),
    "mixture": ModelEntry(
        "Two batches",
        "A weak batch is mixed among sound units: a plot that climbs, flattens and climbs again.",
        _of_one_distribution(fit_mixture),
    ),
    "defective": ModelEntry(
        "Only some can fail",
        "A share of the units is defective and the rest do not fail: a plot that levels off.",
        _of_one_distribution(fit_defective),
    ),
    "weibayes": ModelEntry(
        "Known shape (Weibayes)",
        "For few failures or none: assume the Weibull shape of similar parts, and get a lower bound on life.",
        lambda data, options: weibayes(data, options.shape, options.level),
        ("shape", "level"),
    ),
}


def fit(
    data: LifeData,
    distribution: str | Mapping[Any, str] = "weibull",
    method: str = "mle",
    *,
    heuristic: str | None = None,
    regress: str = "x",
    ties: str = "each",
    offset: bool = False,
    model: str = "single",
    dead_on_arrival: bool = False,
) -> Fit:
    """Fit a distribution to life data. No starting values are needed.

    Parameters
    ----------
    data : LifeData
        Failures and suspensions, with any censoring and truncation.
    distribution : str or dict
        "weibull", "lognormal", "exponential", "loglogistic", "gamma", "normal", "logistic", "gumbel-min" or
        "gumbel-max". The models of several parts take the first five. With "by-mode" it may be a dict by mode, and a
        mode that is left out is Weibull.
    method : str
        "mle" (maximum likelihood), "mpp" (rank regression), "mse" (least squares on probabilities), "mom" (moments)
        or "mps" (maximum product of spacings).
    heuristic : str, optional
        The plotting positions that "mpp" and "mse" fit to: see `plotting_positions`. By default, Benard's where the
        data can be ranked.
    regress : {"x", "y"}
        The response of rank regression: "x" is the age, "y" the probability.
    ties : {"each", "highest"}
        Whether each tied failure gets a point, or only the one of highest rank.
    offset : bool
        Whether to add a failure-free period, as in the three-parameter Weibull.
    model : str
        "single" (one population), "by-mode" (a distribution for each recorded mode: see `FitByMode`), "competing" (two
        modes that were not recorded), "mixture" (two batches) or "defective" (only a fraction can fail). All but the
        first are by maximum likelihood, with no offset. `suggest_model` names the one that the data call for.
    dead_on_arrival : bool
        Whether the units that failed at age 0 get a share of their own, as the parameter ``"dead_on_arrival"``. The
        models of several parts always give them one.

    Returns
    -------
    Fit
        The estimates, the curves and their bounds.

    Raises
    ------
    NotEstimable
        If the data hold no such fit, as when no unit has failed.

    Examples
    --------
    >>> data = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)
    >>> sc.fit(data, "weibull")
    Fit(weibull by mle: shape 2.071, scale 1,630)
    >>> round(sc.fit(data, "lognormal", "mpp").quantile(0.1))
    495
    >>> returns = sc.LifeData.from_times([1, 2, 2, 3, 3, 4, 5, 7], suspensions=[24] * 192)
    >>> round(sc.fit(returns, model="defective").params["fraction"], 3)
    0.04
    """
    require_lives(data)
    entry = pick(MODELS, model, "model")
    if "shape" in entry.options:
        raise DataError(f"The model {model!r} needs an assumed shape. Call weibayes(data, shape, level).")
    by_mode: tuple[tuple[Any, str], ...] = ()
    if isinstance(distribution, Mapping):
        if model != "by-mode":
            raise DataError("A dict of distributions is for the model 'by-mode'. Name that model, or one distribution.")
        by_mode = tuple(distribution.items())
        distribution = "weibull"
    options = FitOptions(
        distribution,
        method,
        heuristic,
        regress,
        ties,
        offset,
        mode_distributions=by_mode,
        dead_on_arrival=bool(dead_on_arrival),
    )
    usual = FitOptions()
    for name in ("method", "offset"):
        if name not in entry.options and getattr(options, name) != getattr(usual, name):
            raise DataError(f"The model {model!r} is fitted by maximum likelihood, with no offset. Leave {name} out.")
    return entry.fit(data, options)
