"""Accelerated tests: the stresses and their laws, the fit at the use conditions, and the checks of it."""

from survcore.results.stress.model import NO_USE_CONDITIONS, StressModel, fit_at_use, stress_model
from survcore.results.stress.stresses import is_accelerated

__all__ = ["NO_USE_CONDITIONS", "StressModel", "fit_at_use", "is_accelerated", "stress_model"]
