"""The 22 ways to give a failure its height on probability paper."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import betaincinv

from survcore.basics.arrays import Floats
from survcore.basics.choices import Option
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, fleming_harrington, kaplan_meier, needs_turnbull, nelson_aalen, turnbull

RANK_FORMULA, ESTIMATOR = "Rank formula", "Estimator"


@dataclass(frozen=True)
class Heuristic(Option):
    """`help` says when to use it. In `formula`, k is the adjusted rank among n units, and d fail among r at risk.

    A rank formula has `from_rank(k, n)`, an estimator has `curve(data)`. `alias_of` names the entry that it repeats.
    """

    family: str
    formula: str
    from_rank: Callable[[Floats, float], Floats] | None = field(default=None, repr=False)
    curve: Callable[[LifeData], Curve] | None = field(default=None, repr=False)
    alias_of: str | None = None


def default_heuristic(data: LifeData) -> str:
    """Benard's ranks; Nelson-Aalen under late entry; Turnbull for inspections and right truncation."""
    if needs_turnbull(data):
        return "turnbull"
    return "nelson-aalen" if data.has_late_entry else "benard"


def suits(name: str, data: LifeData) -> bool:
    """Whether the heuristic can place these data's failures."""
    if needs_turnbull(data):
        return name == "turnbull"
    return not data.has_late_entry or HEURISTICS[name].curve is not None


def _linear(label: str, a: float, b: float, formula: str, when: str) -> Heuristic:
    def from_rank(rank: Floats, units: float) -> Floats:
        return (rank - a) / (units + b) if units + b else np.full_like(rank, 0.5)

    return Heuristic(label, when, RANK_FORMULA, formula, from_rank)


def _exact(rank: Floats, units: float) -> Floats:
    """The median of the beta distribution. Away from both ends, Tukey's formula gives it to ten digits."""
    median, near_end = (rank - 1 / 3) / (units + 1 / 3), np.minimum(rank, units - rank) < 15_000
    median[near_end] = betaincinv(rank[near_end], units - rank[near_end] + 1, 0.5)
    return median


def _filliben(rank: Floats, units: float) -> Floats:
    first = -np.expm1(np.log(0.5) / units)
    return np.select([rank == 1, rank == units], [first, 1 - first], (rank - 0.3175) / (units + 0.365))


_NAMED = {
    "benard": _linear(
        "Benard", 0.3, 0.4, "(k − 0.3) / (n + 0.4)", "The usual choice in reliability work: close to the median rank."
    ),
    "exact": Heuristic(
        "Exact median rank",
        "What Benard's formula approximates. Use it to match Weibull++ or WeibullR.",
        RANK_FORMULA,
        "median of Beta(k, n − k + 1)",
        _exact,
    ),
    "filliben": Heuristic(
        "Filliben",
        "A closer approximation to the median rank, exact at both ends.",
        RANK_FORMULA,
        "(k − 0.3175) / (n + 0.365); 1 − 0.5^(1/n) at k = 1, 0.5^(1/n) at k = n",
        _filliben,
    ),
    "beard": _linear("Beard", 0.31, 0.38, "(k − 0.31) / (n + 0.38)", "A median rank, common in flood studies."),
    "tukey": _linear("Tukey", 1 / 3, 1 / 3, "(k − 1/3) / (n + 1/3)", "A median rank that suits any distribution."),
    "blom": _linear("Blom", 0.375, 0.25, "(k − 0.375) / (n + 0.25)", "Nearly unbiased on normal and lognormal paper."),
    "gringorten": _linear(
        "Gringorten", 0.44, 0.12, "(k − 0.44) / (n + 0.12)", "Nearly unbiased for the largest values on Gumbel paper."
    ),
    "hazen": _linear("Hazen", 0.5, 0, "(k − 0.5) / n", "The middle of each step. Common for strength of materials."),
    "larsen": _linear(
        "Larsen", 0.567, -0.134, "(k − 0.567) / (n − 0.134)", "From air-quality work on lognormal paper."
    ),
    "mean": _linear(
        "Mean rank", 0, 1, "k / (n + 1)", "The expected fraction failed. It flattens the line, so lowers early B-lives."
    ),
    "modal": _linear(
        "Modal rank", 1, -1, "(k − 1) / (n − 1)", "The likeliest fraction failed. The end points fall off the paper."
    ),
    "ecdf": _linear("Empirical", 0, 0, "k / n", "The top of each step. A last failure at 100% falls off the paper."),
    "dpw": _linear("DPW", 1, 0, "(k − 1) / n", "The foot of each step. A first failure at 0% falls off the paper."),
    "kaplan-meier": Heuristic(
        "Kaplan-Meier",
        "The points of the step plot. Takes late entry; a last failure at 100% falls off the paper.",
        ESTIMATOR,
        "1 − Π (1 − d/r)",
        curve=kaplan_meier,
    ),
    "nelson-aalen": Heuristic(
        "Nelson-Aalen",
        "Hazard plotting. Takes late entry, and every point stays on the paper.",
        ESTIMATOR,
        "1 − exp(−Σ d/r)",
        curve=nelson_aalen,
    ),
    "fleming-harrington": Heuristic(
        "Fleming-Harrington",
        "Like Nelson-Aalen, and better where many failures share an age.",
        ESTIMATOR,
        "1 − exp(−Σ (1/r + … + 1/(r − d + 1)))",
        curve=fleming_harrington,
    ),
    "turnbull": Heuristic(
        "Turnbull",
        "The only choice for failures found at inspections, or for right truncation.",
        ESTIMATOR,
        "the step curve of highest likelihood",
        curve=turnbull,
    ),
}

_ALIASES = {
    "benard": {"median": "Median rank"},
    "hazen": {"midpoint": "Midpoint"},
    "mean": {"weibull": "Weibull", "ecdf-adj": "Adjusted empirical"},
    "ecdf": {"none": "No adjustment"},
}

HEURISTICS: Mapping[str, Heuristic] = {
    alias: replace(entry, label=label, alias_of=None if alias == name else name)
    for name, entry in _NAMED.items()
    for alias, label in ({name: entry.label} | _ALIASES.get(name, {})).items()
}
