"""How many units there are, and what became of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from survcore.analysis import Analysis, Source
from survcore.basics.wording import counted, percent, with_unit
from survcore.charts.axes import age_title
from survcore.charts.events import drawn_rows, event_plot
from survcore.life_data import LifeData
from survcore.sections.phrases import totals_words
from survcore.sections.section import Chart, Figure, Section, Table, part

_ONLY_FAILURES = (
    "Every unit here failed. If others are still running, add them as suspensions: without them, life looks "
    "shorter than it is."
)
_PERIODS = "Each age has other units, so a unit here is one unit watched for one period."


@part("data", "The data", usual=True)
def overview(analysis: Analysis) -> Section:
    data, groups = analysis.data, analysis.all_groups
    among = f", in {len(groups):,} groups by “{analysis.reading.group_name}”" if len(groups) > 1 else ""
    return Section(
        "The data",
        f"{totals_words(analysis)}{among}. {_credit(analysis.source)}".strip(),
        figures=list(_figures(data, analysis.unit)),
        charts=[_events(analysis)],
        tables=[*_by_group(analysis), *_by_mode(data)],
        cautions=[_ONLY_FAILURES] * (not data.suspensions) + [_PERIODS] * (analysis.reading.period_counts is not None),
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


def _by_mode(data: LifeData) -> Iterator[Table]:
    if data.mode is None or not data.failed:
        return
    failed = np.bincount(data.mode.codes, data.count * ~data.is_suspension, len(data.mode.categories))
    rows = pd.DataFrame(
        {"Failure mode": data.mode.categories, "Failures": failed.astype(np.int64), "Share": failed / data.failed}
    )
    rows = rows[failed > 0].sort_values("Failures", ascending=False, kind="stable")
    yield Table("Failures by mode", rows, {"Share": percent}, folded=True, private=len(rows) > 30)
