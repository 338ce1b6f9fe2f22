"""The section that the settings ask for, and what there is to see of it while its samples are being drawn."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from survcore.analysis.settings.simulator import STUDIES, SimulatorSettings
from survcore.errors import DataError, NotEstimable
from survcore.sections.section import Section
from survcore.sections.simulator import curve_bounds, estimates, life_bounds
from survcore.sections.simulator.one_sample import one_sample
from survcore.sections.simulator.results import Results
from survcore.simulation.scenario import Scenario
from survcore.simulation.study import Outcome, Trial, finished, study

_FIRST_ROWS = 2000  # in all the samples behind the first chart


@dataclass(frozen=True)
class _Study:
    """`labels` names the methods that it compares."""

    labels: Mapping[str, str]
    trial: Callable[[tuple[str, ...], SimulatorSettings, Scenario], Trial]
    section: Callable[[Results], Section]


_STUDIES = {
    "curve-bounds": _Study(curve_bounds.LABELS, curve_bounds.trial, curve_bounds.section),
    "life-bounds": _Study(life_bounds.LABELS, life_bounds.trial, life_bounds.section),
    "estimators": _Study(estimates.ESTIMATOR_LABELS, estimates.estimator_trial, estimates.of_estimators),
    "methods": _Study(estimates.METHOD_LABELS, estimates.fit_trial, estimates.of_fits),
    "positions": _Study(estimates.POSITION_LABELS, estimates.fit_trial, estimates.of_fits),
}


def answers(settings: SimulatorSettings) -> Iterator[Section]:
    """Sections to show one in place of another. The last is the answer; any before it are charts of the work so far."""
    try:
        if settings.view == "many":
            yield from _so_far(settings)
        yield _answer(settings)
    except (NotEstimable, DataError) as refusal:
        yield Section("Simulator", str(refusal), tone="refused")


def takes_bootstrap(settings: SimulatorSettings) -> bool:
    """Whether the study shown has bootstrap bounds to try."""
    return settings.study == "life-bounds" or (settings.study == "curve-bounds" and settings.is_inspected)


@lru_cache(maxsize=32)
def _answer(settings: SimulatorSettings) -> Section:
    scenario = settings.scenario()
    if settings.view == "one":
        return one_sample(settings, scenario)
    outcomes: dict[str, Outcome] = {}
    for trial, samples in _trials(settings, scenario):
        outcomes |= study(scenario, trial, samples)
    shown = _STUDIES[settings.study]
    return shown.section(Results(settings, scenario, outcomes, shown.labels))


def _trials(settings: SimulatorSettings, scenario: Scenario) -> list[tuple[Trial, int]]:
    """Each trial and its number of samples. Bounds that resample every sample are tried on fewer."""
    shown = _STUDIES[settings.study]
    bootstrap = settings.bootstrap_samples if takes_bootstrap(settings) else 0
    slow = {"calibrated": -(-settings.samples // 2), "bootstrap": bootstrap}
    counts = {tuple(name for name in shown.labels if name not in slow): settings.samples}
    counts |= {(name,): samples for name, samples in slow.items() if samples and name in shown.labels}
    return [(shown.trial(methods, settings, scenario), samples) for methods, samples in counts.items()]


def _so_far(settings: SimulatorSettings) -> Iterator[Section]:
    scenario, wanted = settings.scenario(), settings.samples
    quick = replace(settings, bootstrap_samples=0)
    done = min(finished(scenario, trial) * wanted // samples for trial, samples in _trials(quick, scenario))
    count = max(done, int(min(max(_FIRST_ROWS / (scenario.rows + 1), 5), 30)))
    while count < wanted:
        news = f"The first {count:,} of {wanted:,} samples. The verdict comes when all are drawn."
        yield from _chart_alone(replace(quick, samples=count), news)
        count = 4 * count if 8 * count < wanted else wanted
    last, samples = _trials(settings, scenario)[-1]
    if last.methods == ("bootstrap",) and finished(scenario, last) < samples:
        yield from _chart_alone(quick, "The bootstrap bounds are still being tried.")


def _chart_alone(settings: SimulatorSettings, news: str) -> Iterator[Section]:
    with suppress(NotEstimable):  # later samples may yet give an answer
        title = f"{STUDIES[settings.study].label} from {settings.samples:,} samples"
        yield Section(title, news, charts=_answer(settings).charts[:1])
