"""Accelerated life models: the location of a distribution is linear in functions of the stresses."""

from survcore.parametric.models.stress.fit import StressFit, fit_stress
from survcore.parametric.models.stress.laws import LAWS

__all__ = ["LAWS", "StressFit", "fit_stress"]
