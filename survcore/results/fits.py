"""Which model is fitted to each group. Every page, report and script takes its fits from here."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES, FitSettings
from survcore.basics.cache import cached_on_owner
from survcore.cautions import with_codes
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, METHODS, MODELS, Fit, FitOptions, fit_single
from survcore.parametric.group_comparison import FitComparison, compare_fits
from survcore.parametric.model_choice import SHAPES_DIFFER, common_shape_p_value
from survcore.parametric.models.dead_on_arrival import alive_on_arrival
from survcore.parametric.models.group_mixture import mix_fits
from survcore.parametric.plotting_position_formulas import default_heuristic, suits
from survcore.results.each_group import Refusals, estimate_each_group
from survcore.results.fit_data import as_fitted, fitted_groups

TOO_FEW_FOR_A_SHAPE = 2
"""With no more failures than this, an assumed shape serves better than an estimated one."""


class Attempts(NamedTuple):
    """Fits by name, such as each group's, and the reason for each name that has none."""

    fits: dict[str, Fit]
    refusals: Refusals


def fit_settings(analysis: Analysis) -> FitSettings:
    """The settings of the fit, with the model named where the user has left it to the app.

    That is one population, or a line for each recorded mode where their shapes differ. A method or an offset that the
    user has chosen applies only to one population, and so keeps that.
    """
    settings = analysis.settings.fit
    has_modes = analysis.reading.data is not None and analysis.data.mode is not None
    if settings.model and (has_modes or settings.model != "by-mode"):  # the choice can outlast the column of modes
        return settings
    by_mode = settings.method == "mle" and not settings.offset and mode_shapes_differ(analysis)
    return replace(settings, model="by-mode" if by_mode else "single")


def mode_shapes_differ(analysis: Analysis) -> bool:
    """Whether the recorded modes differ in shape within some shown group, allowing for the number of groups."""
    if analysis.reading.data is None or analysis.data.mode is None:
        return False
    groups, distribution = fitted_groups(analysis).values(), analysis.settings.fit.distribution
    return any(common_shape_p_value(data, distribution) * len(groups) < SHAPES_DIFFER for data in groups)


def reads(settings: FitSettings, option: str) -> bool:
    """Whether the model reads this field of `FitOptions`, such as "method" or "shape"."""
    return option in MODELS[settings.model or "single"].options


def assumes_shape(settings: FitSettings) -> bool:
    """Whether the model is one whose shape is assumed, and whose line is therefore a bound."""
    return reads(settings, "shape")


def with_assumed_shape(settings: FitSettings) -> FitSettings:
    """The settings with Weibayes as the model."""
    return replace(settings, model=WEIBAYES)


def one_distribution(settings: FitSettings) -> FitSettings:
    """The settings with one population as the model, and the usual value of each choice that the model ignored."""
    usual = FitSettings()
    ignored = [name for name in ("distribution", "method", "offset") if not reads(settings, name)]
    return replace(settings, model="single", **{name: getattr(usual, name) for name in ignored})


def heuristic_of(data: LifeData, settings: FitSettings) -> str:
    """The plotting heuristic chosen, or the usual one where none is chosen or these data cannot take it."""
    return settings.heuristic if settings.heuristic and suits(settings.heuristic, data) else default_heuristic(data)


def fit_options(data: LifeData, settings: FitSettings, level: float) -> FitOptions:
    """The settings as options of the model. Those that change nothing keep their defaults, so that fits are shared."""
    plain = one_distribution(settings)
    options = FitOptions(
        plain.distribution, plain.method, offset=plain.offset and DISTRIBUTIONS[plain.distribution].positive
    )
    if assumes_shape(settings):
        return replace(options, shape=settings.assumed_shape, level=level)
    if METHODS[options.method].uses_positions:
        return replace(options, heuristic=heuristic_of(data, settings), regress=settings.regress, ties=settings.ties)
    return options


def fit_of(data: LifeData, settings: FitSettings, level: float) -> Fit:
    """Fit the model that `fit_settings` names to data from `as_fitted`, or raise NotEstimable.

    A Weibayes line is itself the one-sided lower bound at this level. No other fit depends on the level.
    One failure gives no fit with a shape, unless the user has asked for bounds that make no claim to be calibrated.
    One model serves all the groups, so a group that shows no second part is fitted as one population.
    """
    is_estimated = not assumes_shape(settings) and DISTRIBUTIONS[settings.distribution].has_shape
    if data.failed == 1 and is_estimated and settings.bounds in (None, "calibrated"):
        raise NotEstimable(
            "Only one unit has failed, and one failure cannot show a shape.",
            "Use Weibayes with a shape that you know from similar parts, or the exponential.",
            code="one-failure",
        )
    model, options = settings.model or "single", fit_options(data, settings, level)
    if data.group is None or model == "single" or assumes_shape(settings):
        return _fit_model(data, model, options)
    with suppress(NotEstimable):
        fit = _fit_model(data, model, options)
        if not with_codes(fit.cautions, "second-part-not-shown"):
            return fit
    return _fit_model(data, "single", options)


@cached_on_owner
def _fit_model(data: LifeData, model: str, options: FitOptions) -> Fit:
    return MODELS[model].fit(data, options)


def group_fits(analysis: Analysis, *, within_period: bool | None = None) -> Attempts:
    """Fit each shown group, or raise NotEstimable if none has a fit. `within_period` is as for `as_fitted`."""
    settings, groups = fit_settings(analysis), fitted_groups(analysis, within_period=within_period)
    return Attempts(*estimate_each_group(groups, lambda data: fit_of(data, settings, analysis.level)))


def pooled_fit(analysis: Analysis) -> Fit:
    """The fit of the shown groups together: the mixture of their own fits, by their shares. Or NotEstimable.

    It is one fit to all the units if the settings say so or assume the shape, if some group has no fit, or if some
    group has too few failures for a shape and the groups are not shown to differ.
    """
    settings, data = fit_settings(analysis), as_fitted(analysis, analysis.shown)
    if settings.mix_groups and len(analysis.groups) > 1 and not assumes_shape(settings):
        with suppress(NotEstimable):
            fits, refusals = group_fits(analysis)
            have_shapes = all(fit.data.failed > TOO_FEW_FOR_A_SHAPE for fit in fits.values())
            if not refusals and (have_shapes or groups_differ(analysis)):
                return mixed(data, fits)
    return fit_of(data, settings, analysis.level)


def mixed(data: LifeData, fits: Mapping[str, Fit]) -> Fit:
    """`mix_fits`, cached on the data."""
    return _mixed(data, tuple(fits.items()))


@cached_on_owner
def _mixed(data: LifeData, fits: tuple[tuple[str, Fit], ...]) -> Fit:
    return mix_fits(data, dict(fits))


def group_comparison(analysis: Analysis) -> FitComparison:
    """The likelihood-ratio tests between the shown groups, each as one distribution. Or NotEstimable."""
    return compare_fits(
        alive_on_arrival(as_fitted(analysis, analysis.shown)), one_distribution(analysis.settings.fit).distribution
    )


def groups_differ(analysis: Analysis) -> bool | None:
    """Whether the shown groups differ by more than chance, at the analysis's level. None if that cannot be tested."""
    try:
        return group_comparison(analysis).overall.p_value < 1 - analysis.level
    except NotEstimable:
        return None


def weibayes_would_help(analysis: Analysis) -> bool:
    """Whether some group has too few failures for a shape of its own, or no maximum-likelihood shape."""
    groups = [data for data in fitted_groups(analysis).values() if not data.has_cutoff and data.upper.min() > 0]
    return not assumes_shape(fit_settings(analysis)) and any(map(_lacks_shape, groups))


def _lacks_shape(data: LifeData) -> bool:
    try:
        fit_single(data, "weibull")
    except NotEstimable:
        return True
    return data.failed <= TOO_FEW_FOR_A_SHAPE
