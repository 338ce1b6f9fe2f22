"""Life data analysis for reliability engineers."""

from importlib import import_module
from typing import Any

from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.version import __version__

__all__ = ["DataError", "LifeData", "NotEstimable", "__version__"]

_PACKAGES = {
    "reading": "read",
    "nonparametric": "kaplan_meier nelson_aalen fleming_harrington turnbull compare_groups smoothed_hazard",
    "parametric": "plotting_positions fit rank_fits weibayes",
    "tables": "life_table life_table_from_counts period_table",
}


def __getattr__(name: str) -> Any:
    for package, names in _PACKAGES.items():
        if name in names.split():
            return getattr(import_module(f"survcore.{package}"), name)
    raise AttributeError(name)
