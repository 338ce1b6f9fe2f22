"""Distributions fitted to life data, their bounds, and the points of a probability plot."""

from survcore.parametric.bounds import BOUNDS
from survcore.parametric.bounds.calibrated import MOST_CALIBRATED
from survcore.parametric.distributions import DISTRIBUTIONS, Distribution
from survcore.parametric.fitting import fit
from survcore.parametric.heuristics import HEURISTICS, Heuristic, default_heuristic
from survcore.parametric.likelihood import log_likelihood
from survcore.parametric.methods import METHODS
from survcore.parametric.methods.request import REGRESSIONS
from survcore.parametric.models import Model, model
from survcore.parametric.paper import Paper
from survcore.parametric.positions import TIES, plotting_positions
from survcore.parametric.ranking import rank_fits
from survcore.parametric.result import Fit
from survcore.parametric.weibayes_fit import weibayes

__all__ = [
    "BOUNDS",
    "DISTRIBUTIONS",
    "HEURISTICS",
    "METHODS",
    "MOST_CALIBRATED",
    "REGRESSIONS",
    "TIES",
    "Distribution",
    "Fit",
    "Heuristic",
    "Model",
    "Paper",
    "default_heuristic",
    "fit",
    "log_likelihood",
    "model",
    "plotting_positions",
    "rank_fits",
    "weibayes",
]
