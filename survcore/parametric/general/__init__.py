"""The general engine: maximum likelihood and confidence bounds over a vector of parameters.

A model supplies a `LogLikelihood` and a `Family`, finds its `Maximum` with `maximize`, and subclasses `GeneralFit`.
"""

from survcore.parametric.general.derivatives import Derivatives
from survcore.parametric.general.fit import GeneralFit, Inference
from survcore.parametric.general.optimize import Maximum, maximize
from survcore.parametric.general.problem import Family, Limits, LogLikelihood, columns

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
