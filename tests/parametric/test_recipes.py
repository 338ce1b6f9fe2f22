import pytest

from survcore.life_data import LifeData
from survcore.parametric import fit
from survcore.parametric.other_tools.recipes import PRESETS, Recipe, presets_like

INF = float("inf")
WARRANTY = LifeData([100, 125, 175, 200], [100, 125, 175, INF], count=[2, 3, 5, 1500])
RIVETS = LifeData.from_times([30, 49, 82, 90, 96], [10, 45, 100])
TWENTY = LifeData.from_times([54, 187, 216, 240, 244, 335, 361, 373, 375, 386], [500] * 10)


@pytest.mark.parametrize(
    ("name", "data", "published", "within"),
    [
        # ReliaSoft, Life Data Analysis Reference, times-to-failure warranty example
        ("weibull-plus-plus", WARRANTY, {"shape": 3.199832, "scale": 814.293442}, 3e-6),
        # Abernethy, The New Weibull Handbook, figure 2-5
        ("abernethy", RIVETS, {"shape": 2.024, "scale": 94.998}, 3e-4),
        # NIST/SEMATECH e-Handbook, 8.2.2.1
        ("nist", TWENTY, {"shape": 1.457519}, 2e-6),
    ],
)
def test_a_preset_gives_its_published_figures(name, data, published, within):
    params = fit(data, "weibull", **vars(PRESETS[name].recipe)).params
    assert {key: params[key] for key in published} == pytest.approx(published, rel=within)


def test_a_preset_claims_only_what_is_verified():
    assert all(preset.help.startswith("Follows the published method of ") for preset in PRESETS.values())
    assert (PRESETS["weibull-plus-plus"].bounds, PRESETS["weibull-plus-plus"].level) == (None, None)
    assert all(preset.bounds is None for preset in PRESETS.values() if preset.recipe.method != "mle")


def test_the_rule_for_ties_parts_two_tools_only_where_failures_tie():
    def tools(tied):
        return [preset.label for preset in presets_like(Recipe("mpp", "exact"), tied=tied)]

    assert tools(tied=True) == ["WeibullR"]
    assert tools(tied=False) == ["Weibull++, regression on X", "WeibullR"]


def test_a_recipe_names_only_what_decides_its_line():
    assert str(Recipe("mle", "blom", "y", "highest")) == "maximum likelihood"
    assert str(Recipe("mpp", "nelson-aalen", "y", "highest")) == "rank regression on Y, Nelson-Aalen positions"
