"""How often each kind of bound on a B-life misses."""

from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.basics.confidence import tail
from survcore.basics.wording import b_life, percent, with_unit
from survcore.cautions import Caution
from survcore.charts.simulation import rates_chart
from survcore.parametric import BOUNDS, DISTRIBUTIONS, MAX_CALIBRATED
from survcore.sections.section import Chart, Section, Table
from survcore.sections.simulator.simulator_words import VERDICTS, figure_table, with_error
from survcore.sections.simulator.study_outcomes import StudyOutcomes
from survcore.simulation.life_bounds import BoundsTrial, Misses, misses
from survcore.simulation.recommendations import best_life_bounds
from survcore.simulation.scenario import Scenario

LABELS = {name: entry.label for name, entry in BOUNDS.items()}
_REMEDY = "check the distribution fitted, gather more failures, or leave a margin."


def trial(methods: tuple[str, ...], settings: SimulatorSettings, scenario: Scenario) -> BoundsTrial:
    return BoundsTrial(methods, settings.fitted_distribution, settings.b_life)


def section(results: StudyOutcomes) -> Section:
    settings = results.settings
    by_kind = {name: misses(outcome, settings.level) for name, outcome in results.answering.items()}
    name, true = b_life(settings.b_life), results.scenario.truth.life(settings.b_life)
    return Section(
        "B-life bounds",
        _sentence(results, {name: by_kind[name] for name in results.comparable}),
        charts=[_chart(by_kind, settings)],
        tables=[_table(by_kind, settings)],
        cautions=results.cautions() + _stand_in(results),
        method=results.method(
            f"{percent(settings.level, 4)} two-sided bounds on a maximum-likelihood "
            f"{DISTRIBUTIONS[settings.fitted_distribution].label} {name}, whose true value is "
            f"{with_unit(true, settings.unit)}."
        ),
    )


def _sentence(results: StudyOutcomes, by_kind: dict[str, Misses]) -> str:
    """The kind of lower bound to trust, and then the kind that is too high most often, if any is too often."""
    allowed, life = tail(results.settings.level), b_life(results.settings.b_life)
    verdicts = {name: one.too_high.against(allowed) for name, one in by_kind.items()}
    promised = f"where {percent(allowed, 4)} is promised"
    if best := best_life_bounds(by_kind, results.settings.level):
        opening = (
            f"For a lower bound on {life}, trust {_kind(best)}: they were too high in "
            f"{with_error(by_kind[best].too_high.figure)} of samples, {promised}."
        )
    elif "unknown" in verdicts.values():
        opening = f"These samples are too few to show which lower bound on {life} keeps its word: draw more."
    else:
        opening = f"No kind of lower bound on {life} keeps its word here, {promised}: {_REMEDY}"
    unsafe = [name for name, verdict in verdicts.items() if verdict in ("short", "near")]
    if not unsafe:
        return opening
    worst = max(unsafe, key=lambda name: by_kind[name].too_high.figure.value)
    advice = ": do not sign off on them" if verdicts[worst] == "short" else ", a little too often"
    return f"{opening} {LABELS[worst]} bounds were too high in {with_error(by_kind[worst].too_high.figure)}{advice}."


def _kind(name: str) -> str:
    return f"{LABELS[name] if name == 'fisher' else LABELS[name].lower()} bounds"


def _stand_in(results: StudyOutcomes) -> list[Caution]:
    if "calibrated" not in results.answering or results.scenario.failures < 0.9 * MAX_CALIBRATED:
        return []
    text = f"In a sample with over {MAX_CALIBRATED} failures, calibrated bounds are the likelihood-ratio bounds."
    return [Caution(text, "calibration-needless")]


def _chart(by_kind: dict[str, Misses], settings: SimulatorSettings) -> Chart:
    series = {
        "Lower bound too high: unsafe": {LABELS[name]: one.too_high.figure for name, one in by_kind.items()},
        "Upper bound too low": {LABELS[name]: one.too_low.figure for name, one in by_kind.items()},
    }
    spec = rates_chart(series, "Samples in which the bound misses", tail(settings.level))
    return Chart(f"How often bounds on {b_life(settings.b_life)} miss", spec, "Whiskers reach two simulation errors.")


def _table(by_kind: dict[str, Misses], settings: SimulatorSettings) -> Table:
    allowed = tail(settings.level)
    rows = [
        {
            "Bounds": LABELS[name],
            "Lower too high": one.too_high.figure,
            "Lower bound": VERDICTS[one.too_high.against(allowed)],
            "Upper too low": one.too_low.figure,
            "Upper bound": VERDICTS[one.too_low.against(allowed)],
            "Samples": one.samples,
            "No bounds": one.samples - one.too_high.among,
        }
        for name, one in by_kind.items()
    ]
    slow = " Calibrated bounds are slow, so are tried on half of the samples." if "calibrated" in by_kind else ""
    slow += "" if settings.bootstrap_samples else " To try bootstrap bounds, see More choices."
    return figure_table(
        f"Bounds on {b_life(settings.b_life)}", rows, f"Each should miss in {percent(allowed, 4)}.{slow}"
    )
