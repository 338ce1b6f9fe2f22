"""Do the groups differ, and do they share a shape?"""

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import listed, number, p_value, percent
from survcore.cautions import Caution
from survcore.parametric import DISTRIBUTIONS, Distribution
from survcore.parametric.group_comparison import FitComparison
from survcore.results.differing_groups import (
    FEW_FAILURES,
    is_narrow_on_few_failures,
    log_rank_dissent,
    shapes_may_be_equal,
)
from survcore.results.fits import assumes_shape, fit_settings, group_comparison, groups_differ
from survcore.sections.curves.group_comparison import log_rank_words
from survcore.sections.fit.fit_words import life_title, parameter_title, precise
from survcore.sections.phrases import group_words, p_cell
from survcore.sections.section import Section, Table, part

_TITLE = "Do the fits differ?"


@part("fit-comparison", _TITLE, usual=True)
def fit_comparison(analysis: Analysis) -> Section | None:
    settings = fit_settings(analysis)
    if len(analysis.groups) < 2 or assumes_shape(settings) or not analysis.shown.failed:
        return None
    distribution, comparison = DISTRIBUTIONS[settings.distribution], group_comparison(analysis)
    shape, risk = "shape" if "shape" in distribution.params else "σ", 1 - analysis.level
    verdict = "The fits differ by more than chance" if groups_differ(analysis) else "The fits show no difference"
    sentence = f"{verdict} ({p_value(comparison.overall.p_value)})"
    if test := log_rank_dissent(analysis):
        sentence += f", but the observed curves do ({log_rank_words(test, analysis)})"
    sentence += "."
    has_one_shape = shapes_may_be_equal(analysis)
    if comparison.shapes and comparison.shared and has_one_shape:
        shared = next(iter(comparison.shared.values()))
        value = float(shared.params.get("shape", shared.sigma))
        sentence += f" One {shape}, of {number(value, 3)}, could serve for all ({p_value(comparison.shapes.p_value)})."
    elif comparison.shapes:
        sentence += (
            f" They do not share one {shape} ({p_value(comparison.shapes.p_value)}), so their lines are not parallel."
        )
    method = (
        f"Likelihood-ratio tests between {distribution.label} fits by maximum likelihood"
        f"{', without an offset' if settings.offset else ''}. A difference is claimed where p is below "
        f"{number(risk)}, to match the {percent(analysis.level, 4)} level."
    )
    if settings.model != "single":
        method += " Each group is taken as one population here."
    tables = [_tests_table(comparison, shape)]
    if has_one_shape:
        tables.append(_shared_table(comparison, distribution, shape, analysis))
    return Section(_TITLE, sentence, tables=tables, cautions=_cautions(comparison, analysis), method=method)


def _cautions(comparison: FitComparison, analysis: Analysis) -> list[Caution]:
    left_out = listed(group_words(analysis, name) for name in comparison.left_out)
    cautions = [Caution(f"The tests leave out {left_out}, for want of a fit.", "left-out")] if left_out else []
    if is_narrow_on_few_failures(analysis):
        text = (
            f"With fewer than {FEW_FAILURES} failures in a group these p-values run too small, so a narrow result "
            "may be chance. Compare it with the test on the Survival curves page."
        )
        cautions.append(Caution(text, "few-failures-for-test"))
    return cautions


def _tests_table(comparison: FitComparison, shape: str) -> Table:
    tests = {
        "One distribution for all": comparison.overall,
        f"One {shape} for all": comparison.shapes,
        f"One distribution, given one {shape}": comparison.scales,
    }
    rows = [(text, test.statistic, test.degrees_of_freedom, test.p_value) for text, test in tests.items() if test]
    frame = pd.DataFrame(rows, columns=["Hypothesis", "χ²", "Degrees of freedom", "p"])
    return Table("The tests", frame, {"p": p_cell}, folded=True)


def _shared_table(comparison: FitComparison, distribution: Distribution, shape: str, analysis: Analysis) -> Table:
    titles = {name: parameter_title(distribution, name, analysis.unit) for name in distribution.params}
    rows = [
        {"Group": group}
        | {titles[name]: value for name, value in lives.params.items()}
        | {life_title(analysis): lives.quantile(analysis.settings.b_life)}
        for group, lives in (comparison.shared or {}).items()
    ]
    return Table(f"The fits with one {shape}", pd.DataFrame(rows), dict.fromkeys(titles.values(), precise), folded=True)
