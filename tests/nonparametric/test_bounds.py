import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import survcore as sc
from survcore.nonparametric.bands import hall_wellner_constant
from survcore.nonparametric.intervals import INTERVAL_METHODS
from tests.nonparametric.samples import AML, INF, fleet

COUNTED_METHODS = [name for name, method in INTERVAL_METHODS.items() if not method.needs_resamples]


@pytest.mark.parametrize(
    ("method", "level", "limits", "tolerance"),
    [
        # R survival's survfit
        ("linear", 0.9, (0.37017224387256, 0.72299545799079), 1e-10),
        ("log", 0.9, (0.39581014902923, 0.75479091890905), 1e-10),
        ("log-log", 0.9, (0.35676002100471, 0.70185272627321), 1e-10),
        ("logit", 0.9, (0.37169598947407, 0.71068281390911), 1e-10),
        ("arcsine", 0.9, (0.37094687045181, 0.71643205905324), 1e-10),
        # R km.ci, which finds its likelihood-ratio limits only roughly
        ("peto", 0.95, (0.34651397490428, 0.74665372695908), 1e-8),
        ("rothman", 0.95, (0.34575522868265, 0.73331461655322), 1e-8),
        ("likelihood-ratio", 0.95, (0.33893309482042, 0.74178454386382), 1e-3),
    ],
)
def test_pointwise_limits_against_r(method, level, limits, tolerance):
    assert_allclose(sc.kaplan_meier(AML).interval(23, level, method), limits, atol=tolerance)


@pytest.mark.parametrize(
    ("kind", "transform", "edges"),
    [
        ("hall-wellner", "linear", (0.25473, 0.83844)),
        ("hall-wellner", "log-log", (0.23175, 0.77913)),
        ("equal-precision", "linear", (0.21225, 0.88091)),
        ("equal-precision", "log-log", (0.18960, 0.80296)),
    ],
)
def test_bands_against_km_ci_which_interpolates_its_constants(kind, transform, edges):
    assert_allclose(sc.kaplan_meier(AML).band(23, 0.95, kind, transform), edges, atol=0.004)


def test_the_hall_wellner_constant_over_the_whole_bridge_is_kolmogorovs():
    assert hall_wellner_constant(0.05, 0.0, 1 - 1e-9) == pytest.approx(stats.kstwobign.isf(0.05), abs=1e-5)


def test_a_band_is_blank_outside_its_range():
    lower, _ = sc.kaplan_meier(AML).band([4, 5, 12, 30, 31], start=12, stop=30)
    assert np.isnan(lower).tolist() == [True, True, False, False, True]
    with pytest.raises(sc.DataError, match="Swap"):
        sc.kaplan_meier(AML).band(20, start=30, stop=12)


@pytest.mark.parametrize("kind", ["hall-wellner", "equal-precision"])
def test_a_band_holds_the_whole_curve_where_pointwise_limits_do_not(kind):
    held = []
    for seed in range(150):
        curve = sc.kaplan_meier(fleet(200, seed))
        ages = np.linspace(200, 1300, 60)
        truth = np.exp(-((ages / 1000) ** 1.5))
        both = curve.band(ages, 0.9, kind, "arcsine", 200, 1300), curve.interval(ages, 0.9)
        held.append([np.all((lower <= truth) & (truth <= upper)) for lower, upper in both])
    band, pointwise = np.mean(held, axis=0)
    assert 0.84 < band < 0.98
    assert pointwise < 0.6


@pytest.mark.parametrize(("units", "failed"), [(20, 0), (20, 3), (20, 20), (5e9, 2e6)])
def test_beta_product_is_clopper_pearson_without_suspensions(units, failed):
    curve = sc.kaplan_meier(sc.LifeData([1, 9], [1, INF], count=[failed, units - failed]))
    lower = stats.beta.ppf(0.05, units - failed, failed + 1) if failed < units else 0
    upper = stats.beta.ppf(0.95, units - failed + 1, failed) if failed else 1
    assert_allclose(curve.interval(5, 0.9, "beta-product"), (lower, upper), rtol=1e-9)


@pytest.mark.parametrize("late", [False, True])
def test_likelihood_ratio_limits_of_a_long_curve_against_a_slow_twin(late):
    data = fleet(6000, 1)
    entry = np.random.default_rng(2).uniform(-1, 1, len(data)).clip(0) * data.lower
    curve = sc.kaplan_meier(sc.LifeData(data.lower, data.upper, entry=entry if late else None))
    table = curve.to_frame().query("failed > 0")
    lower, upper = curve.interval(curve.ages, 0.9, "likelihood-ratio")
    for step in (3, 400, 2000, curve.ages.size - 3):
        failed, at_risk = table["failed"].to_numpy()[: step + 1], table["at_risk"].to_numpy()[: step + 1]

        def excess(shift, failed=failed, left=at_risk - failed, at_risk=at_risk):
            return 2 * np.sum(at_risk * np.log1p(shift / at_risk) - left * np.log1p(shift / left)) - 2.705543454095404

        shifts = [optimize.brentq(excess, 0, end) for end in (1e-9 - (at_risk - failed).min(), 1e7)]
        expected = [np.prod(1 - failed / (at_risk + shift)) for shift in shifts]
        assert_allclose([lower[step], upper[step]], expected, rtol=1e-7)


@pytest.mark.parametrize("method", COUNTED_METHODS)
def test_a_one_sided_limit_is_an_end_of_a_wider_interval(method):
    curve = sc.kaplan_meier(AML)
    assert_allclose(curve.interval(23, 0.95, method, "lower"), (curve.interval(23, 0.9, method)[0], 1))


@pytest.mark.parametrize("method", ["log-log", "beta-product"])
def test_a_long_curves_life_limits_are_where_its_limits_pass_the_level(method):
    data = fleet(5000, 3)
    curve, ages = sc.kaplan_meier(data), np.sort(data.lower)
    expected = [ages[np.argmax(limit <= 0.5)] for limit in curve.interval(ages * (1 + 1e-10), 0.9, method)]
    assert_allclose(curve.quantile_interval(0.5, 0.9, method), expected)
