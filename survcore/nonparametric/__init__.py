"""Curves that suppose no distribution, their bounds, and tests between groups."""

from survcore.nonparametric.curve import Curve
from survcore.nonparametric.estimators import fleming_harrington, kaplan_meier, nelson_aalen
from survcore.nonparametric.failure_rate import SmoothedHazard, smoothed_hazard
from survcore.nonparametric.group_tests import GroupTest, compare_groups
from survcore.nonparametric.npmle.turnbull import default_curve, needs_turnbull, turnbull
from survcore.nonparametric.risk_sets import RiskTable, risk_table

__all__ = [
    "Curve",
    "GroupTest",
    "RiskTable",
    "SmoothedHazard",
    "compare_groups",
    "default_curve",
    "fleming_harrington",
    "kaplan_meier",
    "needs_turnbull",
    "nelson_aalen",
    "risk_table",
    "smoothed_hazard",
    "turnbull",
]
