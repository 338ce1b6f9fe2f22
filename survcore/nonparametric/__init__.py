"""Curves that suppose no distribution, their bounds, and tests between groups."""

from survcore.nonparametric.curve import Curve
from survcore.nonparametric.estimators import fleming_harrington, kaplan_meier, nelson_aalen
from survcore.nonparametric.risk_sets import RiskTable, risk_table

__all__ = ["Curve", "RiskTable", "fleming_harrington", "kaplan_meier", "nelson_aalen", "risk_table"]
