"""The section that the settings ask for, and what there is to see of it while its samples are being drawn."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.errors import DataError, NotEstimable
from survcore.sections.section import Section
from survcore.sections.simulator import accuracy, curve_bounds, life_bounds
from survcore.sections.simulator.one_sample import one_sample
from survcore.sections.simulator.study_outcomes import StudyOutcomes
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import Outcome, Trial, finished, study

_Trials = tuple[tuple[Trial, int], ...]  # each with its number of samples

_KEPT = 24  # sections
_FIRST_ROWS = 2000  # in all the samples behind the first chart


@dataclass(frozen=True)
class _Study:
    """`labels` names the methods that it compares."""

    labels: Mapping[str, str]
    trial: Callable[[tuple[str, ...], SimulatorSettings, Scenario], Trial]
    section: Callable[[StudyOutcomes], Section]


_STUDIES = {
    "curve-bounds": _Study(curve_bounds.LABELS, curve_bounds.trial, curve_bounds.section),
    "life-bounds": _Study(life_bounds.LABELS, life_bounds.trial, life_bounds.section),
    "estimators": _Study(accuracy.ESTIMATOR_LABELS, accuracy.estimator_trial, accuracy.of_estimators),
    "methods": _Study(accuracy.METHOD_LABELS, accuracy.fit_trial, accuracy.of_fits),
    "positions": _Study(accuracy.POSITION_LABELS, accuracy.fit_trial, accuracy.of_fits),
}


def simulator_sections(settings: SimulatorSettings) -> Iterator[Section]:
    """Sections to show one in place of another. The last is the answer; any before it show the work so far."""
    try:
        scenario = settings.scenario()
        if settings.view == "one":
            yield _one_sample(settings, scenario)
            return
        trials = _trials(settings, scenario)
        yield from _previews(settings, scenario, trials)
        yield _many_samples(settings, scenario, trials)
    except (NotEstimable, DataError) as refusal:
        yield Section("Simulator", str(refusal), tone="refused")


def takes_bootstrap(settings: SimulatorSettings) -> bool:
    """Whether the study shown has bootstrap bounds to try."""
    return settings.study == "life-bounds" or (settings.study == "curve-bounds" and settings.is_inspected)


_one_sample = lru_cache(maxsize=_KEPT)(one_sample)


@lru_cache(maxsize=_KEPT)
def _many_samples(settings: SimulatorSettings, scenario: Scenario, trials: _Trials) -> Section:
    outcomes: dict[str, Outcome] = {}
    for trial, samples in trials:
        outcomes |= study(scenario, trial, samples)
    shown = _STUDIES[settings.study]
    return shown.section(StudyOutcomes(settings, scenario, outcomes, shown.labels))


def _trials(settings: SimulatorSettings, scenario: Scenario) -> _Trials:
    """Bounds that resample every sample come last, and are tried on fewer."""
    shown = _STUDIES[settings.study]
    bootstrap = settings.bootstrap_samples if takes_bootstrap(settings) else 0
    slow = {"calibrated": -(-settings.samples // 2), "bootstrap": bootstrap}
    counts = {tuple(name for name in shown.labels if name not in slow): settings.samples}
    counts |= {(name,): samples for name, samples in slow.items() if samples and name in shown.labels}
    return tuple((shown.trial(methods, settings, scenario), samples) for methods, samples in counts.items())


def _previews(settings: SimulatorSettings, scenario: Scenario, trials: _Trials) -> Iterator[Section]:
    """Each trial at a few growing counts, beside the finished trials before it."""
    labels = _STUDIES[settings.study].labels
    first = int(min(max(_FIRST_ROWS / (scenario.rows + 1), 5), 30))
    for place, (trial, wanted) in enumerate(trials):
        count = max(finished(scenario, trial), 0 if place else first)
        while count < wanted:
            whose = f"{labels[trial.methods[0]]} bounds: " if place else ""
            news = f"{whose}{count:,} of {wanted:,} samples so far. The verdict comes when all are drawn."
            with suppress(NotEstimable):  # later samples may yet give an answer
                begun = (*trials[:place], (trial, count)) if count else trials[:place]
                so_far = _many_samples(settings, scenario, begun)
                yield Section(news, news, charts=so_far.charts[:1], tables=so_far.tables[:1])
            count = max(4 * count, first) if 8 * count < wanted else wanted
