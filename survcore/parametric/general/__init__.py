"""The general engine: maximum likelihood and confidence bounds over a vector of parameters.

A model supplies a `LogLikelihood` and a `Family`, finds its `Maximum` with `maximize`, and subclasses `GeneralFit`.
"""

from survcore.parametric.general.derivatives import Derivatives
from survcore.parametric.general.general_fit import GeneralFit, Inference
from survcore.parametric.general.model_interface import Family, Limits, LogLikelihood, columns
from survcore.parametric.general.trust_region import Maximum, maximize

__all__ = [
    "Derivatives",
    "Family",
    "GeneralFit",
    "Inference",
    "Limits",
    "LogLikelihood",
    "Maximum",
    "columns",
    "maximize",
]
