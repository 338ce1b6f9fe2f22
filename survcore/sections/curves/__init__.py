"""The sections of the Survival curves page."""

from survcore.sections.curves.choices import comparisons, page_parts
from survcore.sections.curves.estimators import estimators_compared
from survcore.sections.curves.failure_rate import failure_rate
from survcore.sections.curves.groups import group_comparison
from survcore.sections.curves.late_entry import late_entry
from survcore.sections.curves.overview import preview, survival_curves

PARTS = (survival_curves, group_comparison, late_entry, failure_rate, estimators_compared)

__all__ = ["PARTS", "comparisons", "page_parts", "preview"]
