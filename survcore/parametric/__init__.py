"""Distributions fitted to life data, their bounds, and the points of a probability plot."""

from survcore.parametric.distribution_ranking import rank_fits
from survcore.parametric.fitting import MODELS, FitOptions, fit
from survcore.parametric.location_scale.bounds import BOUNDS
from survcore.parametric.location_scale.bounds.calibrated import MAX_CALIBRATED, calibration_matters
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS, Distribution
from survcore.parametric.location_scale.likelihood import log_likelihood
from survcore.parametric.location_scale.location_scale_fit import LocationScaleFit
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel, model
from survcore.parametric.location_scale.methods import METHODS
from survcore.parametric.location_scale.methods.fit_request import REGRESSIONS
from survcore.parametric.model_choice import suggest_model
from survcore.parametric.models.mode_protocol import FitByMode
from survcore.parametric.models.single import fit_single
from survcore.parametric.models.weibayes import weibayes
from survcore.parametric.paper import Paper
from survcore.parametric.plotting_points import TIES, plotting_positions
from survcore.parametric.plotting_position_formulas import HEURISTICS, Heuristic, default_heuristic
from survcore.parametric.protocols import Fit, LifeModel

__all__ = [
    "BOUNDS",
    "DISTRIBUTIONS",
    "HEURISTICS",
    "MAX_CALIBRATED",
    "METHODS",
    "MODELS",
    "REGRESSIONS",
    "TIES",
    "Distribution",
    "Fit",
    "FitByMode",
    "FitOptions",
    "Heuristic",
    "LifeModel",
    "LocationScaleFit",
    "LocationScaleModel",
    "Paper",
    "calibration_matters",
    "default_heuristic",
    "fit",
    "fit_single",
    "log_likelihood",
    "model",
    "plotting_positions",
    "rank_fits",
    "suggest_model",
    "weibayes",
]
