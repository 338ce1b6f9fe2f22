"""What the data say of the shape that Weibayes assumes."""

import numpy as np
import pytest
from scipy.stats import weibull_min

from survcore import LifeData, fit
from survcore.parametric.group_comparison import shape_test
from survcore.results.assumed_shape import offered_shape, shape_rejection
from survcore.results.fits import group_fits
from tests.analyses import TWENTY, fitting
from tests.fit_files import only_fit, opened, watched, weibull_lives

EARLY = weibull_lives(20, 0.5, 100)
PLANTS = watched(np.concatenate([EARLY, 9 * EARLY, [40, 1e6]]), 1e5, Plant=["A"] * 20 + ["B"] * 20 + ["C"] * 2)


def test_the_statistic_is_that_of_the_profile_likelihood():
    data = LifeData.from_times(EARLY)
    shape, test = shape_test([data], 2)
    at_two = weibull_min.logpdf(EARLY, 2, scale=np.mean(EARLY**2) ** 0.5).sum()
    assert shape == pytest.approx(fit(data).params["shape"])
    assert test.statistic == pytest.approx(2 * (fit(data).log_likelihood - at_two))


@pytest.mark.parametrize(
    ("text", "assumed", "is_rejected"), [(watched(EARLY), 2, True), (watched(EARLY), 0.6, False), (TWENTY, 2, False)]
)
def test_only_a_shape_that_the_data_speak_against_is_rejected(text, assumed, is_rejected):
    analysis = opened(text, model="weibayes", assumed_shape=assumed)
    assert bool(shape_rejection(only_fit(analysis), analysis)) == is_rejected


def test_the_common_shape_is_offered_and_speaks_for_a_group_with_one_failure():
    analysis = opened(PLANTS, model="weibayes")
    rejection = shape_rejection(group_fits(analysis).fits["C"], analysis)
    assert rejection.is_common and rejection.shape == offered_shape(analysis) == pytest.approx(0.5, abs=0.08)
    assert offered_shape(fitting(analysis, assumed_shape=3)) is None
