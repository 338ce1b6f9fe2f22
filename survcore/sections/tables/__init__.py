"""The sections of the Life tables page, and the one that it shows."""

from dataclasses import replace

from survcore.analysis import Analysis
from survcore.analysis.settings.tables import KINDS
from survcore.results.life_tables import awaits_resampling, suited_kind, table_kind
from survcore.sections.section import Section, part
from survcore.sections.tables.actuarial import actuarial_table
from survcore.sections.tables.interval_rates import interval_density, interval_failure_rate
from survcore.sections.tables.period import period_table
from survcore.sections.tables.warranty import warranty

PARTS = (actuarial_table, interval_failure_rate, interval_density, period_table, warranty)

_PARTS = {"actuarial": actuarial_table, "period": period_table, "warranty": warranty}
_VIEWS = {"failure-rate": interval_failure_rate, "density": interval_density}
_NEEDS = {
    "actuarial": "An actuarial table follows one cohort as it ages. In these counts each row is a different set of "
    "units, and to treat them as one cohort would give nonsense.",
    "period": "A period table needs either a register with the dates on which units entered service and failed, or "
    "rows of age, number at risk and number failed in one period. This file was read as neither.",
    "warranty": "A warranty table needs a Nevada chart: the units in each shipment, and their returns month by month. "
    "This file was not read as one.",
}


def _preview(analysis: Analysis) -> Section | None:
    """The chart alone, to look at while the table's bounds are resampled."""
    if table_kind(analysis) != "actuarial" or not awaits_resampling(analysis):
        return None
    quick = analysis.with_settings(curves=replace(analysis.settings.curves, interval="log-log", shaded=False))
    charts = [replace(chart, caption="") for chart in _chosen_table(quick).charts[:1]]
    return (
        Section("A first look", "The units are being resampled to find the bounds.", charts=charts) if charts else None
    )


def _chosen_table(analysis: Analysis) -> Section:
    """The kind of table and the view chosen, or why these data cannot give it."""
    kind = table_kind(analysis)
    section = _PARTS[kind](analysis)
    if section is None:
        remedy = f"Choose {KINDS[suited_kind(analysis)].label}, or change how the file is read on the Data page."
        return Section(_PARTS[kind].title, f"{_NEEDS[kind]} {remedy}", tone="refused")
    view = _VIEWS.get(analysis.settings.tables.view) if kind == "actuarial" and section.tone != "refused" else None
    other = view(analysis) if view else None
    return replace(other, title=section.title, tables=section.tables) if other else section


life_table_shown = part("life-table-page", "Life table", preview=_preview)(_chosen_table)
