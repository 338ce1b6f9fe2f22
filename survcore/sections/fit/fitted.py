"""Old names."""

from dataclasses import replace

from survcore.analysis.settings.fit import WEIBAYES, FitSettings
from survcore.life_data import LifeData
from survcore.parametric import Fit
from survcore.results import fits
from survcore.results.fit_bounds import bounds_method
from survcore.sections.fit.wording import bounds_words, method_words

__all__ = ["bounds_method", "bounds_words", "fit_of", "method_words"]


def fit_of(data: LifeData, settings: FitSettings, level: float) -> Fit:
    return fits.fit_of(data, replace(settings, model=WEIBAYES) if settings.method == WEIBAYES else settings, level)
