"""The exported script's lines for the Probability plot page."""

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import FitSettings
from survcore.basics.wording import b_life
from survcore.parametric import METHODS, Fit
from survcore.parametric.models.group_mixture import GroupMixture
from survcore.parametric.rounding import EXACT, INSPECTIONS, ROUNDINGS
from survcore.report.script_steps.lines import Steps, print_with_bounds
from survcore.results.fit_bounds import bounds_method
from survcore.results.fit_data import rounding_of
from survcore.results.fits import fit_settings, group_fits, heuristic_of
from survcore.results.model_check import part_distribution
from survcore.results.model_parts import mode_fits


def rounding_lines(analysis: Analysis) -> list[str]:
    """The lines that turn `data` into the data as they are fitted."""
    rounding, step = rounding_of(analysis)
    if rounding == EXACT:
        return []
    entry = ROUNDINGS[rounding]
    lower = f"(ages - {entry.before * step!r}).clip(lower=0)"
    if rounding == INSPECTIONS:
        previous = "lambda own: own.map(own.drop_duplicates().sort_values().pipe(lambda at: at.set_axis(at).shift()))"
        lower = f'ages.groupby(rows.get("group", 0 * rows["count"]), observed=True).transform({previous}).fillna(0)'
    lines = [
        f"rows = data.to_frame()  # failures as intervals: {entry.label.lower()}",
        "ages = rows.upper[rows.lower == rows.upper]",
        f'rows.loc[ages.index, "lower"] = {lower}',
    ]
    if entry.after:
        lines.append(f'rows.loc[ages.index, "upper"] = ages + {entry.after * step!r}')
    return [*lines, "data = sc.LifeData(**rows)"]


def fit_line(fit: Fit, settings: FitSettings, level: str = "level") -> str:
    """The line that makes this `fit` from `data`."""
    return f"fit = {_fit_call(fit, settings, level, 'data')}"


def _fit_call(fit: Fit, settings: FitSettings, level: str, data: str) -> str:
    if isinstance(fit, GroupMixture):
        own = "{str(name): rows for name, rows in data.by_group().items()}"
        calls = [f"{name!r}: {_fit_call(one, settings, level, f'own[{name!r}]')}" for name, one in fit.groups.items()]
        return f"(lambda own: sc.mix_fits(data, {{{', '.join(calls)}}}))({own})"
    if not fit.has_point_estimate:
        return f"sc.weibayes({data}, shape={settings.assumed_shape!r}, level={level})"
    options: dict[str, object] = {}
    if METHODS[fit.method].uses_positions:
        options = {"heuristic": heuristic_of(fit.data, settings), "regress": settings.regress, "ties": settings.ties}
    if "offset" in fit.params:
        options["offset"] = True
    if fit.model_name != "single":
        options["model"] = fit.model_name
    if "dead_on_arrival" in fit.params:
        options["dead_on_arrival"] = True
    named = [f"{name}={value!r}" for name, value in options.items()]
    return f"sc.fit({', '.join([data, repr(fit.distribution), repr(fit.method), *named])})"


def _fit(analysis: Analysis) -> Steps:
    settings, fraction = fit_settings(analysis), analysis.settings.b_life
    for name, fit in group_fits(analysis).fits.items():
        how = f"{bounds_method(fit, settings)!r}, {settings.sides if fit.has_point_estimate else 'lower'!r}"
        life = print_with_bounds(b_life(fraction), "fit", "quantile", fraction, how=how)
        ages = [print_with_bounds(f"Reliability at {age:g}", "fit", "survival", age, how=how) for age in settings.ages]
        parameters = [f"print(fit.to_frame(level, {how}))"]
        if modes := mode_fits(fit, analysis):  # each has the bounds of its own fit
            parameters = [
                f"print({mode!r}, fit.components[{mode!r}].to_frame(level, {own.method or None!r}, {own.sides!r}))"
                for mode, own in modes.items()
            ]
        yield name, [*rounding_lines(analysis), fit_line(fit, settings), *parameters, life, *ages]


def _ranking(analysis: Analysis) -> Steps:
    for name, fit in group_fits(analysis).fits.items():
        lines = [
            *rounding_lines(analysis),
            f"print(sc.suggest_model(data, {part_distribution(fit.distribution)!r}))",
        ]
        if fit.data.upper.min() == 0:
            lines.append('data = sc.LifeData(**data.to_frame().query("upper > 0"))  # alive on arrival')
        yield name, [*lines, 'print(sc.rank_fits(data).drop(columns="fit"))']


STEPS = {"probability-plot": _fit, "distributions": _ranking}
