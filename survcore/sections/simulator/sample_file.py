"""The sample shown, as a file that the Data page reads."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.charts.axes import age_title
from survcore.sections.simulator.simulator_words import described


class SampleFile(NamedTuple):
    name: str
    content: bytes
    credit: str


def sample_file(settings: SimulatorSettings) -> SampleFile:
    scenario, unit = settings.scenario(), settings.unit
    sample = scenario.sample(settings.sample - 1)
    sample = sample.take(np.lexsort([sample.upper, sample.lower]))
    columns: dict[str, object] = {}
    if sample.has_late_entry:
        columns[age_title(unit, "Entry age")] = np.maximum(sample.entry, 0)
    if sample.has_intervals:
        columns[age_title(unit, "Start")] = sample.lower
        columns[age_title(unit, "End")] = np.where(sample.is_suspension, np.nan, sample.upper)
    else:
        columns[age_title(unit)] = sample.age
        columns["Status"] = np.where(sample.is_suspension, "Suspended", "Failed")
    if sample.units > len(sample):
        columns["Count"] = sample.count.astype(np.int64)
    return SampleFile(
        f"simulated-sample-{settings.sample}.csv",
        pd.DataFrame(columns).to_csv(index=False, lineterminator="\n").encode(),
        f"Simulated data: sample {settings.sample:,} of {described(scenario, unit)}.",
    )
