"""Repairable systems: the mean cumulative function, the power law and tests for trend."""
