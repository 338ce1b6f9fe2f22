"""Do the groups differ, and do they share a shape?"""

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES
from survcore.basics.wording import b_life, listed, number, p_value, percent
from survcore.errors import NotEstimable
from survcore.parametric import DISTRIBUTIONS, Distribution
from survcore.parametric.group_comparison import FitComparison, compare_fits
from survcore.sections.fit.bounded import bounded
from survcore.sections.fit.fitted import fit_of
from survcore.sections.fit.meaning import extrapolation
from survcore.sections.fit.returns import fit_part
from survcore.sections.fit.wording import bounded_life, life_title, parameter_title, precise
from survcore.sections.phrases import group_words
from survcore.sections.section import Section, Table

_TITLE = "Do the fits differ?"
_FEW = 10  # failures in a group, below which the chi-square distribution gives p-values that are too small


@fit_part("fit-comparison", _TITLE, usual=True)
def fit_comparison(analysis: Analysis) -> Section | None:
    settings = analysis.settings.fit
    if len(analysis.groups) < 2 or settings.method == WEIBAYES or not analysis.shown.failed:
        return None
    distribution, found = DISTRIBUTIONS[settings.distribution], compare_fits(analysis.shown, settings.distribution)
    shape, risk = "shape" if "shape" in distribution.params else "σ", 1 - analysis.level
    sentence = _verdict(found, analysis)
    shares = bool(found.shapes and found.shapes.p_value >= risk)
    if found.shapes and found.shared and shares:
        value = next(iter(found.shared.values())).params.get("shape") or next(iter(found.shared.values())).sigma
        sentence += f" One {shape}, of {number(value, 3)}, could serve for all ({p_value(found.shapes.p_value)})."
    elif found.shapes:
        sentence += (
            f" They do not share one {shape} ({p_value(found.shapes.p_value)}), so their lines are not parallel."
        )
    method = (
        f"Likelihood-ratio tests between {distribution.label} fits by maximum likelihood"
        f"{', without an offset' if settings.offset else ''}. A difference is claimed where p is below "
        f"{number(risk)}, to match the {percent(analysis.level, 4)} level."
    )
    tables = [_tests_table(found, shape), *([_shared_table(found, distribution, shape, analysis)] if shares else [])]
    return Section(_TITLE, sentence, tables=tables, cautions=_cautions(found, analysis), method=method)


def _differ(found: FitComparison, analysis: Analysis) -> bool:
    return found.overall.p_value < 1 - analysis.level


def _verdict(found: FitComparison, analysis: Analysis) -> str:
    if _differ(found, analysis):
        return f"The groups differ by more than chance ({p_value(found.overall.p_value)})."
    return f"No difference between the groups was shown ({p_value(found.overall.p_value)})."


def groups_sentence(extremes: str, analysis: Analysis) -> str:
    """The `extremes` among the groups, if they differ. If not, one fit to all is the answer that users want."""
    try:
        found = compare_fits(analysis.shown, analysis.settings.fit.distribution)
        if _differ(found, analysis):
            return f"{_verdict(found, analysis)} {extremes}"
        pooled = bounded(fit_of(analysis.shown, analysis.settings.fit, analysis.level), analysis)
    except NotEstimable:
        return extremes
    life = f"For all of them together, {b_life(analysis.settings.b_life)} is {bounded_life(pooled, analysis)}."
    return f"{_verdict(found, analysis)} {life} {extrapolation(pooled.fit, analysis)}".rstrip()


def _cautions(found: FitComparison, analysis: Analysis) -> list[str]:
    left_out = listed(group_words(analysis, name) for name in found.left_out)
    cautions = [f"The tests leave out {left_out}, for want of a fit."] if left_out else []
    few = any(data.failed < _FEW for name, data in analysis.groups.items() if name not in found.left_out)
    tests = [test for test in (found.overall, found.shapes) if test]
    if few and any((1 - analysis.level) / 10 < test.p_value < 1 - analysis.level for test in tests):
        cautions.append(
            f"With fewer than {_FEW} failures in a group these p-values run too small, so a narrow result may be "
            "chance. Compare it with the test on the Survival curves page."
        )
    return cautions


def _tests_table(found: FitComparison, shape: str) -> Table:
    tests = {
        "One distribution for all": found.overall,
        f"One {shape} for all": found.shapes,
        f"One distribution, given one {shape}": found.scales,
    }
    rows = [(text, test.statistic, test.degrees_of_freedom, test.p_value) for text, test in tests.items() if test]
    frame = pd.DataFrame(rows, columns=["Hypothesis", "χ²", "Degrees of freedom", "p"])
    return Table("The tests", frame, {"p": lambda p: p_value(p).removeprefix("p ").removeprefix("= ")}, folded=True)


def _shared_table(found: FitComparison, distribution: Distribution, shape: str, analysis: Analysis) -> Table:
    titles = {name: parameter_title(distribution, name, analysis.unit) for name in distribution.params}
    rows = [
        {"Group": group}
        | {titles[name]: value for name, value in lives.params.items()}
        | {life_title(analysis): lives.quantile(analysis.settings.b_life)}
        for group, lives in (found.shared or {}).items()
    ]
    return Table(f"The fits with one {shape}", pd.DataFrame(rows), dict.fromkeys(titles.values(), precise), folded=True)
