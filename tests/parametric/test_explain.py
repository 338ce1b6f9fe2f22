import numpy as np
import pytest

from survcore.errors import DataError
from survcore.life_data import LifeData
from survcore.parametric import fit
from survcore.parametric.other_tools.explain import explain, readings_of

INF = np.inf
AGES = np.array([130.0, 210, 280, 395, 470, 520, 640, 810, 900, 1150])
FAILED = np.array([1, 0, 1, 1, 0, 1, 0, 1, 1, 0], dtype=bool)
COUNT = np.array([1, 4, 2, 1, 3, 1, 5, 2, 1, 6])
UPPER = np.where(FAILED, AGES, INF)
COUNTED = LifeData(AGES, UPPER, count=COUNT)
LATE = LifeData(AGES, UPPER, count=COUNT, entry=AGES / 3)
INSPECTED = LifeData([0, 100, 300, 600, 900], [100, 300, 600, 900, INF], count=[2, 7, 11, 6, 9])


def typed(data, distribution="weibull", **recipe):
    return [f"{value:.6g}" for value in fit(data, distribution, **recipe).params.values()]


def matches(data, numbers, distribution="weibull"):
    return [trial for trial in explain(data, distribution, numbers) if trial.matches]


def test_the_published_grouped_warranty_fit():
    """ReliaSoft, Life Data Analysis Reference: shape 3.199832, scale 814.293442."""
    data = LifeData([100, 125, 175, 200], [100, 125, 175, INF], count=[2, 3, 5, 1500])
    first, second = matches(data, ["3.20", "814"])
    assert str(first.recipe) == "rank regression on X, exact median ranks, highest rank of ties"
    assert (first.mistakes, [preset.label for preset in first.presets]) == ((), ["Weibull++, regression on X"])
    assert second.recipe.heuristic == "filliben"
    assert [trial.recipe for trial in matches(data, ["3.1998", "814.29"])] == [first.recipe]


@pytest.mark.parametrize(
    ("data", "entered", "mistakes"),
    [
        (COUNTED, LifeData(AGES[FAILED], AGES[FAILED], count=COUNT[FAILED]), ["suspensions left out"]),
        (COUNTED, LifeData(AGES, AGES, count=COUNT), ["counted as failures"]),
        (COUNTED, LifeData(AGES, np.where(FAILED, INF, AGES), count=COUNT), ["status reversed"]),
        (COUNTED, LifeData(AGES, UPPER), ["counts ignored"]),
        (COUNTED, LifeData(AGES, AGES), ["counted as failures", "counts ignored"]),
        (LATE, COUNTED, ["entry ages ignored"]),
        (INSPECTED, LifeData([50, 200, 450, 750, 900], [50, 200, 450, 750, INF], count=INSPECTED.count), ["midpoint"]),
        (INSPECTED, LifeData([100, 300, 600, 900, 900], INSPECTED.upper, count=INSPECTED.count), ["interval's end"]),
    ],
)
def test_each_slip_is_found(data, entered, mistakes):
    (found,) = matches(data, typed(entered))
    assert found.recipe.method == "mle"
    assert all(words in slip for words, slip in zip(mistakes, found.mistakes, strict=True))


@pytest.mark.parametrize(
    "recipe",
    [
        {"method": "mps"},
        {"method": "mse", "heuristic": "blom"},
        {"method": "mpp", "heuristic": "hazen", "regress": "y", "ties": "highest"},
        {"method": "mpp", "heuristic": "fleming-harrington"},
    ],
)
def test_each_recipe_is_found(recipe):
    (found,) = matches(COUNTED, typed(COUNTED, "lognormal", **recipe), "lognormal")
    assert recipe.items() <= vars(found.recipe).items()


def test_another_notation_is_recognised():
    shape, scale = fit(COUNTED).params.values()
    (found,) = matches(COUNTED, [f"{np.log(scale):.5f}", f"{1 / shape:.5f}"])
    assert found.notation == "1 / shape and log scale, but in the other order"
    (found,) = matches(COUNTED, [f"{COUNT @ AGES / COUNT[FAILED].sum():.2f}"], "exponential")
    assert (found.recipe.method, found.notation) == ("mle", "the mean life, 1 / rate")


def test_one_wrong_last_digit_is_no_match_but_is_the_nearest():
    shape, scale = fit(COUNTED).params.values()
    nearest = explain(COUNTED, "weibull", [f"{shape + 1e-5:.5f}", f"{scale:.2f}"])[0]
    assert not nearest.matches
    assert (nearest.recipe.method, nearest.mistakes) == ("mle", ())


@pytest.mark.parametrize(
    ("text", "meanings"),
    [
        ("3.20", [(3.2, 0.005)]),
        ("3,20", [(3.2, 0.005)]),
        ("800", [(800, 0.5)]),
        ("27 700", [(27700, 50)]),
        ("27,719", [(27719, 0.5), (27.719, 0.0005)]),
        ("1.234,5", [(1234.5, 0.05)]),
        ("2.77E+04", [(27700, 50)]),
        ("−0.41", [(-0.41, 0.005)]),
    ],
)
def test_the_digits_typed_set_the_margin(text, meanings):
    assert [(one.value, one.margin) for one in readings_of(text)] == [pytest.approx(pair) for pair in meanings]


@pytest.mark.parametrize("text", ["", "beta", "1.2.3", "nan", "1e999", "9" * 400])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(DataError, match="is not a number"):
        readings_of(text)
