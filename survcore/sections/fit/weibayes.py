"""Weibayes: what can be claimed from few or no failures, if the shape is assumed."""

from dataclasses import replace

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import b_life, counted, listed, number, percent
from survcore.charts.axes import age_title
from survcore.results.fit_bounds import life_extrapolation
from survcore.results.fits import fit_of, fit_settings
from survcore.sections.fit import fit_tables
from survcore.sections.fit.fit_words import BoundedFits, for_group, life_title, method_words, shortest_lived
from survcore.sections.phrases import at_age, life_words
from survcore.sections.section import Figure, Section, Table

_SHAPES = (1.0, 1.5, 2.0, 3.0, 4.0)


def weibayes_answer(title: str, fits: BoundedFits, analysis: Analysis) -> Section:
    """The section for fits at an assumed shape, in which every figure is a lower bound."""
    settings, unit, fraction = fit_settings(analysis), analysis.unit, analysis.settings.b_life
    name = shortest_lived(fits, analysis)
    fitted, level = fits[name].fit, percent(analysis.level, 4)
    age = settings.ages[0] if settings.ages else float(fitted.data.age.max())
    life, reliability = life_words(fitted.quantile(fraction), unit), percent(fitted.survival(age))
    sentence = (
        f"{for_group(name, analysis)}If the shape is {number(settings.assumed_shape)}, then with {level} confidence "
        f"{b_life(fraction)} is at least {life}{', an extrapolation' if life_extrapolation(fitted, analysis) else ''}. "
        f"That rests on {counted(fitted.data.failed, 'failure')} in {counted(fitted.data.units, 'unit')}"
        f"{', and is the weakest claim among the groups' if len(fits) > 1 else ''}."
    )
    bound = f"{level} lower bound"
    figures = [
        Figure(b_life(fraction), f"at least {life}", bound),
        Figure(f"Reliability at {at_age(age, unit)}", f"at least {reliability}", bound),
        Figure("Scale η", f"at least {life_words(fitted.params['scale'], unit)}", bound),
        Figure("Shape β", number(settings.assumed_shape), "assumed"),
    ]
    shown = [
        _shapes_table(fits, analysis, age),
        replace(fit_tables.lives_table(fits, analysis, "At least"), folded=True),
        fit_tables.reliability_table(fits, analysis, "Reliability at least"),
    ]
    how = listed(dict.fromkeys(method_words(one.fit, settings) for one in fits.values()))
    method = f"{how}. Every figure is a one-sided {bound}, from the chi-square distribution (Nelson, 1985)."
    return Section(title, sentence, figures if len(fits) == 1 else (), tables=shown, method=method)


def _shapes_table(fits: BoundedFits, analysis: Analysis, age: float) -> Table:
    settings, reliability = fit_settings(analysis), f"Reliability at {at_age(age, analysis.unit)}"
    rows = []
    for name, one in fits.items():
        for shape in sorted({*_SHAPES, settings.assumed_shape}):
            fitted = fit_of(one.fit.data, replace(settings, assumed_shape=shape), analysis.level)
            rows.append(
                ({"Group": name} if len(fits) > 1 else {})
                | {
                    "Assumed shape": shape,
                    age_title(analysis.unit, "Scale η"): fitted.params["scale"],
                    life_title(analysis): fitted.quantile(analysis.settings.b_life),
                    reliability: fitted.survival(age),
                }
            )
    caption = (
        f"Each is a {percent(analysis.level, 4)} lower bound. Claim the lowest among the shapes that are plausible."
    )
    return Table("If the shape is another", pd.DataFrame(rows), {reliability: percent}, caption)
