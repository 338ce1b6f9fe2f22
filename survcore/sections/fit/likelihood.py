"""The log-likelihood itself: a curve for one parameter, and confidence contours for two."""

from collections.abc import Mapping

import numpy as np

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import Axis, span_of
from survcore.charts.marks import Line, Mark, Points, Rule
from survcore.charts.plot import plot
from survcore.parametric import LocationScaleFit
from survcore.parametric.location_scale.likelihood_surface import contour
from survcore.results.fits import fit_settings
from survcore.results.likelihood_profiles import likeliest_fits, profiles_of
from survcore.sections.fit.fit_words import (
    cautions_by_group,
    for_group,
    parameter_label,
    parameter_title,
    precise,
    two_places,
)
from survcore.sections.phrases import refusal_cautions
from survcore.sections.section import Chart, Section, part

_TITLE = "The likelihood"
_OTHER_LEVELS = (0.5, 0.99)
_FARTHEST = 30  # times the estimate: a region that runs on past this leaves the chart


@part("likelihood", _TITLE)
def likelihood_shown(analysis: Analysis) -> Section:
    settings = fit_settings(analysis)
    fitted, refusals = likeliest_fits(analysis)
    cautions = refusal_cautions(analysis, refusals)
    cautions += cautions_by_group({name: one.cautions for name, one in fitted.items()}, analysis)
    distribution = next(iter(fitted.values())).paper.distribution
    curve, parameter = _curve_chart(fitted, analysis)
    charts = [_contour_chart(fitted, analysis), curve] if distribution.has_shape else [curve]
    if settings.method != "mle" or settings.model != "single":
        text = "The peak shown is that of one distribution by maximum likelihood, which is not the line on the paper."
        cautions.insert(0, Caution(text, "other-fit", Weight.NOTE))
    held = " The offset is held at its estimate, so the regions are narrower than the bounds."
    method = f"{distribution.label} log-likelihood.{held if 'offset' in next(iter(fitted.values())).params else ''}"
    return Section(_TITLE, _sentence(fitted, parameter, analysis), (), charts, (), cautions, method)


def _sentence(fitted: Mapping[str, LocationScaleFit], parameter: str, analysis: Analysis) -> str:
    (name, first), level = next(iter(fitted.items())), percent(analysis.level, 4)
    distribution = first.paper.distribution
    if len(fitted) > 1 and distribution.has_shape:
        return (
            f"Each contour holds a group's true parameters with {level} confidence. "
            "Groups whose contours overlap may still differ."
        )
    if len(fitted) > 1:
        return f"Each group's {level} bounds on the rate lie where its curve crosses the dashed line."
    label = parameter_label(distribution, parameter)
    return (
        f"{for_group(name, analysis)}The log-likelihood peaks at {two_places(first.log_likelihood)}, where the "
        f"{label[0].lower()}{label[1:]} is {number(first.params[parameter], 3)}. The flatter the peak, the wider "
        "the bounds."
    )


def _axis(fitted: Mapping[str, LocationScaleFit], name: str, values: list, unit: str) -> Axis:
    distribution, best = next(iter(fitted.values())).paper.distribution, [one.params[name] for one in fitted.values()]
    every = np.concatenate([best, *values])
    positive = distribution.params[name].positive
    if positive:
        every = every.clip(min(best) / _FARTHEST, max(best) * _FARTHEST)
    log = positive and np.nanmax(every) > 6 * np.nanmin(every)
    return Axis(parameter_title(distribution, name, unit), span_of(every, log=log, margin=0.06), log=log, text=number)


def _contour_chart(fitted: Mapping[str, LocationScaleFit], analysis: Analysis) -> Chart:
    distribution = next(iter(fitted.values())).paper.distribution
    up, across = sorted(distribution.params, key=lambda name: abs(distribution.params[name].on_mu))
    others = [level for level in _OTHER_LEVELS if level != analysis.level and len(fitted) == 1]
    lines: list[Line] = []
    peaks: list[Mark] = []
    for name, one in with_progress(fitted.items(), "Tracing the contours"):
        for level in (analysis.level, *others):
            edge = contour(one, level)
            lines.append(Line(name, edge[across], edge[up], path=True, style="thin" if level in others else "solid"))
        tips = {parameter_label(distribution, key): ([value], precise) for key, value in one.params.items()}
        peaks.append(Points(name, one.params[across], one.params[up], "cross", tips))
    x = _axis(fitted, across, [line.x for line in lines], analysis.unit)
    y = _axis(fitted, up, [line.y for line in lines], analysis.unit)
    thin = f" The thin ones are at {' and '.join(map(percent, others))}." if others else ""
    caption = (
        f"The {percent(analysis.level, 4)} region for both parameters at once, which is wider than the bounds on "
        f"each alone.{thin} A cross marks the peak."
    )
    return Chart("Confidence contours", plot([*lines, *peaks], x, y, names=list(analysis.groups)), caption)


def _curve_chart(fitted: Mapping[str, LocationScaleFit], analysis: Analysis) -> tuple[Chart, str]:
    profiles, distribution = profiles_of(fitted, analysis.level), next(iter(fitted.values())).paper.distribution
    parameter, depth = profiles.parameter, profiles.depth
    lines = [Line(name, values, heights) for name, (values, heights) in profiles.curves.items()]
    x = _axis(fitted, parameter, [line.x for line in lines], analysis.unit)
    y = Axis("Log-likelihood less its peak", (-depth, 0.05 * depth), text=two_places)
    marks: list[Mark] = [*lines, Rule(y=-profiles.cut, label=f"{percent(analysis.level, 4)} bounds")]
    other = " The other parameter is at its best for each value." if distribution.has_shape else ""
    caption = f"The likelihood-ratio bounds lie where the curve crosses the dashed line.{other}"
    title = f"Log-likelihood by {parameter_label(distribution, parameter).split(' ')[-1]}"
    return Chart(title, plot(marks, x, y, names=list(analysis.groups), height=280), caption), parameter
