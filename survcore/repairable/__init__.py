"""Repairable systems: the mean cumulative function, the power law and tests for trend."""

from survcore.repairable.mean_cumulative_function import MeanCumulative, mean_cumulative
from survcore.repairable.power_law_process import PowerLaw, power_law
from survcore.repairable.trend import TrendTest, trend_test

__all__ = ["MeanCumulative", "PowerLaw", "TrendTest", "mean_cumulative", "power_law", "trend_test"]
