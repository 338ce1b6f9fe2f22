"""How many units there are, and what became of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from survcore.analysis import Analysis, Source
from survcore.basics.arrays import Floats
from survcore.basics.wording import counted, percent, with_unit
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.events import drawn_rows, event_plot
from survcore.life_data import LifeData
from survcore.repair_history import RepairHistory
from survcore.results.doubted_rows import row_cautions
from survcore.sections.needs import ANY_DATA
from survcore.sections.phrases import totals_words
from survcore.sections.section import Chart, Figure, Section, Table, part

_ONLY_FAILURES = Caution(
    "Every unit here failed. If others are still running, add them as suspensions: without them, life looks "
    "shorter than it is.",
    "only-failures",
)
_PERIODS = Caution(
    "Each age has other units, so a unit here is one unit watched for one period.", "period-counts", Weight.NOTE
)


@part("data", "The data", usual=True, needs=ANY_DATA)
def overview(analysis: Analysis) -> Section:
    reading = analysis.reading
    if reading.history is not None:
        return _log_overview(analysis, reading.history)
    if reading.totals is not None:
        return _totals_overview(analysis, reading.totals)
    data, groups = analysis.data, analysis.all_groups
    among = f", in {len(groups):,} groups by “{reading.group_name}”" if len(groups) > 1 else ""
    cautions = [*row_cautions(analysis), *_warnings(analysis)]
    if not data.suspensions:
        cautions.append(_ONLY_FAILURES)
    if reading.period_counts is not None:
        cautions.append(_PERIODS)
    return Section(
        "The data",
        f"{totals_words(analysis)}{among}. {_credit(analysis.source)}".strip(),
        figures=list(_figures(data, analysis.unit)),
        charts=[_events(analysis)],
        tables=[*_by_group(analysis), *_by_mode(data.mode, data.count * ~data.is_suspension)],
        cautions=cautions,
    )


def _warnings(analysis: Analysis) -> list[Caution]:
    """Pick the reader's notes that could change a result. The others stand under the sheet."""
    return [note for note in analysis.reading.notes if note.weight > Weight.NOTE]


def _log_overview(analysis: Analysis, history: RepairHistory) -> Section:
    log = analysis.reading.log
    assert log is not None
    figures = [
        Figure("Systems", f"{history.systems:,}"),
        Figure("Failures", f"{history.total_repairs:,}"),
        Figure("Watched", with_unit(history.exposure.sum(), analysis.unit), "all systems together"),
    ]
    if log.planned is not None:
        figures.insert(2, Figure("Planned stops", f"{log.planned.total_repairs:,}", "not counted as failures"))
    rows = pd.DataFrame(
        {
            "System": history.names,
            "Failures": history.repairs_by_system.astype(np.int64),
            age_title(analysis.unit, "Watched for"): history.exposure,
        }
    )
    what = f"{counted(history.total_repairs, 'failure')} of {counted(history.systems, 'system')}"
    return Section(
        "The data",
        f"A log of repairs: {what}. {_credit(analysis.source)}".strip(),
        figures=figures,
        tables=[Table("Totals by system", rows, folded=True, private=True), *_by_mode(history.mode, history.repairs)],
        cautions=[*_warnings(analysis), *([Caution(log.assumed, "record-ends", Weight.NOTE)] if log.assumed else [])],
    )


def _totals_overview(analysis: Analysis, totals: pd.DataFrame) -> Section:
    failures, exposure = totals["failures"].sum(), with_unit(totals["exposure"].sum(), analysis.unit)
    what = f"{counted(len(totals), 'asset or model', 'assets or models')}: {counted(failures, 'failure')} in {exposure}"
    no_ages = "Totals give a failure rate, but no B10 and no curve: those need the age at each failure."
    return Section(
        "The data",
        f"Totals for {what}. {_credit(analysis.source)}".strip(),
        figures=[
            Figure("Rows", f"{len(totals):,}"),
            Figure("Failures", f"{failures:,}"),
            Figure("Running time", exposure),
        ],
        cautions=[*_warnings(analysis), Caution(no_ages, "no-ages", Weight.NOTE)],
    )


def _credit(source: Source) -> str:
    return f"Source: {source.credit}" if source.credit and not source.simulated else source.credit


def _figures(data: LifeData, unit: str) -> Iterator[Figure]:
    yield Figure("Units", f"{data.units:,}")
    yield Figure("Failures", f"{data.failed:,}", f"{percent(data.failed / data.units)} of the units")
    yield Figure("Suspensions", f"{data.suspensions:,}", "not failed when last seen")
    if data.has_late_entry:
        yield Figure("Late entries", f"{data.count.sum(where=data.entry > 0):,.0f}", "not watched from new")
    yield Figure("Oldest", with_unit(data.age.max(), unit))


def _events(analysis: Analysis) -> Chart:
    drawn = drawn_rows(analysis.groups)
    lines, rows = (sum(map(len, groups.values())) for groups in (drawn, analysis.groups))
    each = "a unit" if all(data.count.max() == 1 for data in drawn.values()) else "one or more like units"
    ends = {
        "a cross is a failure": any(data.is_failure.any() for data in drawn.values()),
        "a ring was found failed, some time along the dashes": any(data.has_intervals for data in drawn.values()),
        "an arrow is a suspension": any(data.suspensions for data in drawn.values()),
    }
    caption = f"Each line is {each}: {'; '.join(text for text, is_drawn in ends.items() if is_drawn)}."
    sample = f" {lines:,} of {counted(rows, 'line')} are drawn, spread over the ages." if lines < rows else ""
    spec = event_plot(drawn, analysis.unit, analysis.reading.source_rows)
    return Chart("Event plot", spec, caption + sample, private=True)


def _by_group(analysis: Analysis) -> Iterator[Table]:
    data = analysis.data
    if data.group is None or len(analysis.all_groups) < 2:
        return
    names, codes = data.group.categories, data.group.codes
    units, suspended = (
        np.bincount(codes, weights, len(names)) for weights in (data.count, data.count * data.is_suspension)
    )
    oldest = np.zeros(len(names))
    np.maximum.at(oldest, codes, data.age)
    columns = {"Units": units, "Failures": units - suspended, "Suspensions": suspended}
    rows = pd.DataFrame({"Group": names} | {name: counts.astype(np.int64) for name, counts in columns.items()})
    rows[age_title(analysis.unit, "Oldest")] = oldest
    yield Table("Totals by group", rows[units > 0], private=len(names) > max(len(data) / 2, 8))


def _by_mode(modes: pd.Categorical | None, failures: Floats) -> Iterator[Table]:
    if modes is None or not failures.any():
        return
    failed = np.bincount(modes.codes, failures, len(modes.categories))
    rows = pd.DataFrame(
        {"Failure mode": modes.categories, "Failures": failed.astype(np.int64), "Share": failed / failed.sum()}
    )
    rows = rows[failed > 0].sort_values("Failures", ascending=False, kind="stable")
    yield Table("Failures by mode", rows, {"Share": percent}, folded=True, private=len(rows) > 30)
