import numpy as np
import pytest
from scipy.optimize import minimize, minimize_scalar
from scipy.stats import chi2

import survcore as sc
from tests.repairable.histories import GROWTH_AGES, HALFBEAK_AGES, one_system, untidy_rows


def test_the_halfbeak():
    """Meeker and Escobar (1998), chapter 16, by the output of the R package SMRD, worked out to more digits."""
    law = sc.power_law(one_system(HALFBEAK_AGES, 25.5181))
    assert (law.shape, law.scale, law.log_likelihood) == pytest.approx((2.7603097, 5.4472563, 28.464819), rel=1e-6)


def test_a_growth_test_that_ends_at_a_failure():
    """ReliaWiki's figures, worked out to more digits."""
    law = sc.power_law(one_system(GROWTH_AGES))
    assert (law.shape, law.expected(1), law.mtbf(620)) == pytest.approx((0.6142104, 0.42394221, 45.883004), rel=1e-6)


def log_likelihood(history, shape, scale):
    at_repairs = history.repairs @ np.log(shape / scale * (history.age / scale) ** (shape - 1))
    return at_repairs - np.sum((history.end / scale) ** shape - (history.start / scale) ** shape)


@pytest.mark.parametrize("seed", range(4))
def test_the_fit_is_the_maximum_with_late_starts(seed):
    history = sc.RepairHistory(**untidy_rows(seed))
    best = minimize(lambda x: -log_likelihood(history, *np.exp(x)), [0, 1], method="Nelder-Mead", tol=1e-10)
    law = sc.power_law(history)
    assert (law.shape, law.scale, law.log_likelihood) == pytest.approx((*np.exp(best.x), -best.fun), rel=1e-6)


@pytest.mark.parametrize("age", [5, 25, 60])
def test_poisson_bounds_lie_where_the_profile_falls_by_the_chi_squared(age):
    history = sc.RepairHistory(**untidy_rows(1))
    law = sc.power_law(history)

    def deviance(scale_at):
        best = minimize_scalar(lambda shape: -log_likelihood(history, shape, scale_at(shape)), bounds=(0.2, 4))
        return 2 * (law.log_likelihood + best.fun)

    deviances = [
        *(
            deviance(lambda b, m=m: age * (m * b / age) ** (1 / b))
            for m in law.mtbf_interval(age, 0.9, method="poisson")
        ),
        *(deviance(lambda b, n=n: age / n ** (1 / b)) for n in law.expected_interval(age, 0.9, method="poisson")),
    ]
    assert deviances == pytest.approx([chi2.ppf(0.9, 1)] * 4, rel=3e-3)


@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_the_unit_of_age_changes_nothing(factor):
    rows = untidy_rows(2)
    law = sc.power_law(sc.RepairHistory(**rows))
    scaled = sc.power_law(sc.RepairHistory(**rows.assign(age=rows["age"] * factor, start=rows["start"] * factor)))
    assert np.divide(scaled.mtbf_interval(20 * factor), factor) == pytest.approx(law.mtbf_interval(20), rel=1e-6)


def test_a_one_sided_bound_is_an_end_of_the_wider_interval():
    law = sc.power_law(one_system(GROWTH_AGES))
    assert law.mtbf_interval(620, 0.95, sides="lower") == pytest.approx((law.mtbf_interval(620, 0.9)[0], np.inf))
    assert law.rate_interval(620, 0.5, sides="upper")[1] == pytest.approx(law.rate(620))


def test_a_repair_at_age_zero_is_left_out_and_said():
    law = sc.power_law(one_system([0, *GROWTH_AGES]))
    assert (law.shape, [caution.code for caution in law.cautions]) == (pytest.approx(0.6142104), ["repairs-at-zero"])


@pytest.mark.parametrize(
    "history",
    [one_system([5], 9), sc.RepairHistory("A", [9], [3]), one_system([101, 102, 103], 900, start=100)],
    ids=["one repair", "all at the end", "falling too fast"],
)
def test_no_number_where_there_is_no_maximum(history):
    with pytest.raises(sc.NotEstimable):
        sc.power_law(history)
