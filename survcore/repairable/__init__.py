"""Repairable systems: the mean cumulative function, the power law, tests for trend, and the figures built on them."""

from survcore.repairable.mean_cumulative_function import MeanCumulative, mean_cumulative
from survcore.repairable.power_law_process import PowerLaw, power_law
from survcore.repairable.repair_tables import (
    compare_repairs,
    constant_rates,
    forecast_repairs,
    rank_systems,
    repair_summary,
)
from survcore.repairable.trend_tests import TrendTest, trend_test

__all__ = [
    "MeanCumulative",
    "PowerLaw",
    "TrendTest",
    "compare_repairs",
    "constant_rates",
    "forecast_repairs",
    "mean_cumulative",
    "power_law",
    "rank_systems",
    "repair_summary",
    "trend_test",
]
