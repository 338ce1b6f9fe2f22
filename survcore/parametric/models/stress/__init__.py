"""Accelerated life models: the location of a distribution is linear in functions of the stresses."""

from survcore.parametric.models.stress.laws import LAWS
from survcore.parametric.models.stress.stress_fit import StressFit, fit_stress

__all__ = ["LAWS", "StressFit", "fit_stress"]
