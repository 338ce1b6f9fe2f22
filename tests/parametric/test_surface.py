import numpy as np
import pytest
from scipy import stats

from survcore.analysis.examples import EXAMPLES
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, fit, log_likelihood
from survcore.parametric.location_scale.likelihood_surface import contour, profile

FANS = EXAMPLES["fans"].open().data


@pytest.mark.parametrize("distribution", [name for name, entry in DISTRIBUTIONS.items() if entry.has_shape])
def test_a_contour_is_closed_and_lies_at_its_level(distribution):
    fitted = fit(FANS, distribution)
    edge = contour(fitted, 0.9)
    drop = fitted.log_likelihood - log_likelihood(FANS, distribution, edge)
    assert drop == pytest.approx(-np.log(0.1), abs=2e-3)  # half of χ² with two degrees of freedom
    assert all(values[0] == values[-1] for values in edge.values())


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_the_curve_crosses_its_line_at_the_likelihood_ratio_bounds(distribution):
    fitted, cut = fit(FANS, distribution), stats.chi2.ppf(0.9, 1) / 2
    name, values, heights = profile(fitted, cut)
    assert (values[0], values[-1]) == pytest.approx(fitted.parameter_interval(name, 0.9), rel=1e-3)
    assert (heights[0], heights.max(), heights[-1]) == pytest.approx((-cut, 0, -cut), abs=1e-3)


def test_the_exponential_curve_is_its_formula():
    name, rates, heights = profile(fit(LifeData.from_times([10, 20], [70]), "exponential"), 4)
    assert name == "rate"
    assert heights == pytest.approx(2 * np.log(rates / 0.02) - 100 * rates + 2, abs=1e-9)
