"""Life data analysis for reliability engineers. docs/api.md describes these names; the rest is internal."""

from survcore.cautions import Caution
from survcore.decisions import Forecast, Replacement, Requirement, Verdict, forecast, judge, replacement_age
from survcore.decisions.planning import DemonstrationPlan, plan_test
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import (
    Curve,
    GroupTest,
    SmoothedHazard,
    compare_groups,
    fleming_harrington,
    kaplan_meier,
    nelson_aalen,
    smoothed_hazard,
    turnbull,
)
from survcore.nonparametric.incidence import Incidence, cumulative_incidence
from survcore.parametric import Fit, FitByMode, LifeModel, fit, plotting_positions, rank_fits, suggest_model, weibayes
from survcore.parametric.likelihood_ratio_test import LikelihoodRatioTest
from survcore.parametric.models.group_mixture import mix_fits
from survcore.parametric.models.stress import StressFit, fit_stress
from survcore.reading import Choice, Question, Reading, read
from survcore.reading.combining import combine_readings
from survcore.repair_history import LogDetails, RepairHistory
from survcore.repairable import (
    MeanCumulative,
    PowerLaw,
    TrendTest,
    compare_repairs,
    constant_rates,
    forecast_repairs,
    mean_cumulative,
    power_law,
    rank_systems,
    repair_summary,
    trend_test,
)
from survcore.tables import life_table, life_table_from_counts, period_table, period_table_from_register
from survcore.version import __version__

__all__ = [
    "Caution",
    "Choice",
    "Curve",
    "DataError",
    "DemonstrationPlan",
    "Fit",
    "FitByMode",
    "Forecast",
    "GroupTest",
    "Incidence",
    "LifeData",
    "LifeModel",
    "LikelihoodRatioTest",
    "LogDetails",
    "MeanCumulative",
    "NotEstimable",
    "PowerLaw",
    "Question",
    "Reading",
    "RepairHistory",
    "Replacement",
    "Requirement",
    "SmoothedHazard",
    "StressFit",
    "TrendTest",
    "Verdict",
    "__version__",
    "combine_readings",
    "compare_groups",
    "compare_repairs",
    "constant_rates",
    "cumulative_incidence",
    "fit",
    "fit_stress",
    "fleming_harrington",
    "forecast",
    "forecast_repairs",
    "judge",
    "kaplan_meier",
    "life_table",
    "life_table_from_counts",
    "mean_cumulative",
    "mix_fits",
    "nelson_aalen",
    "period_table",
    "period_table_from_register",
    "plan_test",
    "plotting_positions",
    "power_law",
    "rank_fits",
    "rank_systems",
    "read",
    "repair_summary",
    "replacement_age",
    "smoothed_hazard",
    "suggest_model",
    "trend_test",
    "turnbull",
    "weibayes",
]
