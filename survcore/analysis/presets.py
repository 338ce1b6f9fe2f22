"""Following another tool's published method."""

from dataclasses import replace

from survcore.analysis.settings import Settings
from survcore.analysis.settings.fit import FitSettings
from survcore.parametric.other_tools.recipes import PRESETS, Preset, Recipe


def with_preset(settings: Settings, name: str | None) -> Settings:
    """The settings that follow this tool's published method. With no name, survcore's own come back."""
    if name is None:
        return replace(settings, level=Settings().level, fit=_following(settings.fit, Recipe(), None, None))
    preset = PRESETS[name]
    level = preset.level or settings.level
    return replace(settings, level=level, fit=_following(settings.fit, preset.recipe, preset.bounds, name))


def _following(settings: FitSettings, recipe: Recipe, bounds: str | None, name: str | None) -> FitSettings:
    plain = replace(settings, model="single" if name else None, sides="two", offset=False, within_period=not name)
    return replace(plain, **vars(recipe), bounds=bounds, preset=name)


def preset_in_force(settings: Settings) -> Preset | None:
    """The preset last chosen, unless a setting has since been changed from it."""
    name = settings.fit.preset
    return PRESETS[name] if name and with_preset(settings, name) == settings else None
