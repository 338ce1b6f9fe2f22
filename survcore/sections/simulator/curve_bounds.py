"""How often intervals and bands hold the true curve."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.basics.confidence import tail
from survcore.basics.wording import percent
from survcore.cautions import Caution
from survcore.charts.axes import age_title
from survcore.charts.simulation import rates_by_age_chart, rates_chart
from survcore.charts.style import COLOURS
from survcore.nonparametric.bands import BAND_KINDS
from survcore.nonparametric.intervals import INTERVAL_METHODS
from survcore.sections.phrases import at_age
from survcore.sections.section import Chart, Section, Table
from survcore.sections.simulator.simulator_words import VERDICTS, figure_table, late_entry, with_error
from survcore.sections.simulator.study_outcomes import StudyOutcomes, age_asked
from survcore.simulation.coverage import BANDS, Coverage, CurveTrial, coverage
from survcore.simulation.monte_carlo import MissVerdict
from survcore.simulation.recommendations import SOUND, ages_short, best_interval, interval_verdict
from survcore.simulation.scenario import Scenario

LABELS = {name: method.label for name, method in INTERVAL_METHODS.items()} | {
    name: f"{BAND_KINDS[kind].label} {transform} band" for name, (kind, transform) in BANDS.items()
}
_WHOLE = "Over the whole range at once"


def trial(methods: tuple[str, ...], settings: SimulatorSettings, scenario: Scenario) -> CurveTrial:
    return CurveTrial(methods, settings.level, (age_asked(settings, scenario), *scenario.ages))


def section(results: StudyOutcomes) -> Section:
    view = _CoverageView(results)
    return Section(
        "Curve bounds",
        f"{view.at_the_age()} {view.over_the_range()}".strip(),
        charts=view.charts(),
        tables=view.tables(),
        cautions=[*results.cautions(), *view.shortfalls(), *late_entry(results.scenario, results.settings.unit)],
        method=results.method(
            "The whole range runs from a sample's first failure to the last that leaves units running, and is checked "
            "on both sides of every step. A sample without limits at an age is left out at that age."
        ),
    )


@dataclass(frozen=True, eq=False)
class _CoverageView:
    results: StudyOutcomes

    @cached_property
    def intervals(self) -> dict[str, Coverage]:
        return {name: coverage(outcome) for name, outcome in self.results.answering.items() if name not in BANDS}

    @cached_property
    def bands(self) -> dict[str, Coverage]:
        return {name: coverage(outcome) for name, outcome in self.results.answering.items() if name in BANDS}

    @property
    def level(self) -> float:
        return self.results.settings.level

    @property
    def age(self) -> str:
        return at_age(age_asked(self.results.settings, self.results.scenario), self.results.settings.unit)

    def verdict(self, name: str) -> MissVerdict:
        """A band answers for the whole range. An interval answers for one age, and for its lower limit alone too."""
        if name in BANDS:
            return self.bands[name].anywhere.against(1 - self.level)
        return interval_verdict(self.intervals[name], self.level)

    def among(self, methods: dict[str, Coverage], *verdicts: str) -> list[str]:
        return [name for name in methods if name in self.results.comparable and self.verdict(name) in verdicts]

    def at_the_age(self) -> str:
        sound = self.among(self.intervals, *SOUND)
        if not sound and self.among(self.intervals, "unknown"):
            return f"These samples are too few to show which interval to trust at {self.age}: draw more."
        if not sound:
            return f"At {self.age}, no interval was shown to keep its {percent(self.level, 4)}."
        best = best_interval({name: self.intervals[name] for name in sound}, self.level)
        one = self.intervals[best]
        covered = with_error(one.missed.opposite.figure)
        samples = "samples" if one.missed.among == one.samples else f"the {one.missed.among:,} samples that had limits"
        return (
            f"At {self.age}, trust the {LABELS[best]} interval: it held the truth in {covered} of {samples} "
            f"({percent(self.level, 4)} promised)."
        )

    def shortfalls(self) -> Iterator[Caution]:
        """The intervals that missed too often: at the age asked about, or only at another."""
        if short := self.among(self.intervals, "short"):
            yield Caution(f"At {self.age}, {self.results.named(short)} missed too often.", "missed-too-often")
        sound = self.among(self.intervals, *SOUND)
        steady = [name for name in sound if not ages_short(self.intervals[name], self.level)]
        if unsteady := [name for name in sound if name not in steady]:
            others = f"; {self.results.named(steady)} never did" if steady else ""
            text = f"At some other age, {self.results.named(unsteady, 3)} fell short{others}."
            yield Caution(text, "missed-at-other-ages")

    def over_the_range(self) -> str:
        """The sentence on the whole curve at once: the band to trust, or else how often an interval holds it."""
        name, usual = next(iter(self.intervals.items()))
        if not usual.anywhere.among:
            return ""
        if sound := self.among(self.bands, *SOUND):
            held = with_error(self.bands[sound[0]].anywhere.opposite.figure)
            return f"For the whole curve, trust the {LABELS[sound[0]]} ({held})."
        whole = f"The {LABELS[name]} interval held the whole curve in {with_error(usual.anywhere.opposite.figure)}"
        failing = self.bands and not self.among(self.bands, "unknown")
        return f"{whole}, and no band kept its level." if failing else f"{whole}."

    def charts(self) -> list[Chart]:
        series = {
            f"At {self.age}": {LABELS[name]: one.missed.opposite.figure for name, one in self.intervals.items()},
            _WHOLE: {LABELS[name]: one.anywhere.opposite.figure for name, one in (self.intervals | self.bands).items()},
        }
        spec = rates_chart(series, "Samples covered", self.level)
        charts = [Chart("How often the truth is covered", spec, "Whiskers reach two simulation errors.")]
        ages, unit = np.array(self.results.scenario.ages), self.results.settings.unit
        if ages.size > 1:
            rates = {
                LABELS[name]: [rate.opposite.figure for rate in one.by_age] for name, one in self.intervals.items()
            }
            dashed = "".join(f"Dashed: {name}. " for name in list(rates)[len(COLOURS) :])
            caption = f"{dashed}The grey line is the promise. The last table gives each simulation error."
            charts.append(Chart("Coverage at each age", rates_by_age_chart(ages, rates, unit, self.level), caption))
        return charts

    def tables(self) -> list[Table]:
        caption = (
            f"At {self.age}, except for the whole range. The verdict also asks that the lower limit, which is the "
            f"unsafe one, be too high in no more than {percent(tail(self.level), 4)}."
        )
        tables = [figure_table("Intervals", [self._interval_row(name) for name in self.intervals], caption)]
        if self.bands:
            rows = [self._band_row(name) for name in self.bands]
            tables.append(figure_table("Bands", rows, f"The width is that at {self.age}.", folded=True))
        by_age = [
            {
                "Interval": LABELS[name],
                age_title(self.results.settings.unit): age,
                "Covered": rate.opposite.figure,
                "No limits": one.samples - rate.among,
                "Verdict": VERDICTS[rate.against(1 - self.level)],
            }
            for name, one in self.intervals.items()
            for age, rate in zip(self.results.scenario.ages, one.by_age, strict=True)
        ]
        return [*tables, figure_table("Coverage at each age, in figures", by_age, "", folded=True)]

    def _interval_row(self, name: str) -> dict[str, object]:
        one = self.intervals[name]
        return {
            "Interval": LABELS[name],
            "Verdict": VERDICTS[self.verdict(name)],
            "Covered": one.missed.opposite.figure,
            "Lower too high": one.too_high.figure,
            "Mean width": one.width,
            "Whole range": one.anywhere.opposite.figure,
            "No limits": one.samples - one.missed.among,
        }

    def _band_row(self, name: str) -> dict[str, object]:
        one = self.bands[name]
        return {
            "Band": LABELS[name],
            "Verdict": VERDICTS[self.verdict(name)],
            "Whole range": one.anywhere.opposite.figure,
            "Mean width": one.width,
            "No band": one.samples - one.anywhere.among,
        }
