"""The table of models, and `fit`, which fits any of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from survcore.basics.choices import Option, pick
from survcore.errors import DataError
from survcore.life_data import LifeData
from survcore.parametric.models.single import fit_single
from survcore.parametric.models.weibayes import weibayes
from survcore.parametric.protocols import Fit


@dataclass(frozen=True)
class FitOptions:
    """The choices that a model may read. `fit` documents them, but for the `shape` and `level` of `weibayes`."""

    distribution: str = "weibull"
    method: str = "mle"
    heuristic: str | None = None
    regress: str = "x"
    ties: str = "each"
    offset: bool = False
    shape: float = 2.0
    level: float = 0.95


@dataclass(frozen=True)
class ModelEntry(Option):
    """How to fit a model. `options` names the fields of FitOptions that it reads, and so the controls to show."""

    fit: Callable[[LifeData, FitOptions], Fit] = field(repr=False)
    options: tuple[str, ...] = ("distribution",)


def _single(data: LifeData, options: FitOptions) -> Fit:
    return fit_single(
        data,
        options.distribution,
        options.method,
        heuristic=options.heuristic,
        regress=options.regress,
        ties=options.ties,
        offset=options.offset,
    )


MODELS: Mapping[str, ModelEntry] = {
    "single": ModelEntry(
        "One population",
        "All the units are alike, and one distribution describes their lives.",
        _single,
        ("distribution", "method", "heuristic", "regress", "ties", "offset"),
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
    distribution: str = "weibull",
    method: str = "mle",
    *,
    heuristic: str | None = None,
    regress: str = "x",
    ties: str = "each",
    offset: bool = False,
    model: str = "single",
) -> Fit:
    """Fit a distribution to life data. No starting values are needed.

    Parameters
    ----------
    data : LifeData
        Failures and suspensions, with any censoring and truncation.
    distribution : str
        "weibull", "lognormal", "exponential", "loglogistic", "gamma", "normal", "logistic", "gumbel-min" or
        "gumbel-max".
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
        "single", for one population.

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
    """
    entry = pick(MODELS, model, "model")
    if "shape" in entry.options:
        raise DataError(f"The model {model!r} needs an assumed shape. Call weibayes(data, shape, level).")
    options, usual = FitOptions(distribution, method, heuristic, regress, ties, offset), FitOptions()
    for name in ("method", "offset"):
        if name not in entry.options and getattr(options, name) != getattr(usual, name):
            raise DataError(f"The model {model!r} is fitted by maximum likelihood, with no offset. Leave {name} out.")
    return entry.fit(data, options)
