import numpy as np
import pytest

import survcore as sc

INF = np.inf


def test_a_pencil_case():
    """5 at risk at 1 (A: 1/5). One is suspended. 3 at risk at 3 (B: 4/5 × 1/3), 2 at 4 (A: 8/15 × 1/2)."""
    data = sc.LifeData([1, 2, 3, 4, 5], [1, INF, 3, 4, INF], mode=["A", "", "B", "A", ""])
    curves = sc.cumulative_incidence(data)
    assert list(curves) == ["A", "B"]
    assert curves["A"].probability([0.5, 1, 4.5]) == pytest.approx([0, 1 / 5, 7 / 15])
    assert curves["B"].probability(5) == pytest.approx(4 / 15)
    assert np.isnan(curves["B"].probability(6))


def test_the_curves_add_up_to_kaplan_meier_and_the_errors_are_the_jackknifes():
    rng = np.random.default_rng(0)
    age, mode, count = rng.integers(1, 12, 40) * 1.0, rng.choice(["A", "B", "C", ""], 40), rng.integers(1, 4, 40) * 1.0
    data = sc.LifeData(age, np.where(mode == "", INF, age), count=count, mode=mode)
    curves = sc.cumulative_incidence(data)
    assert sum(curve.probability(8) for curve in curves.values()) == pytest.approx(
        1 - sc.kaplan_meier(data).survival(8)
    )

    def slow(weights):
        survival, incidence = 1.0, 0.0
        for now in range(1, 9):
            at_risk = weights @ (age >= now)
            incidence += survival * (weights @ ((age == now) & (mode == "A"))) / at_risk
            survival *= 1 - weights @ ((age == now) & (mode != "")) / at_risk
        return incidence

    influence = np.array([slow(count + step) - slow(count - step) for step in 1e-5 * np.eye(40)]) / 2e-5
    assert curves["A"].probability(8) == pytest.approx(slow(count))
    assert curves["A"].standard_error(8) == pytest.approx(np.sqrt(count @ influence**2), rel=1e-6)
    lower, upper = curves["A"].interval(8, 0.9)
    assert 0 < lower < slow(count) < upper < 1
    assert curves["A"].interval(8, 0.95, "upper") == pytest.approx((0, upper))


def test_common_inspections_are_taken_and_overlapping_ones_refused():
    common = sc.LifeData([0, 0, 10, 20], [10, 10, 20, INF], mode=["A", "B", "A", ""])
    assert sc.cumulative_incidence(common)["A"].probability([10, 20]) == pytest.approx([0.25, 0.5])
    with pytest.raises(sc.NotEstimable, match="different ages"):
        sc.cumulative_incidence(sc.LifeData([0, 5], [10, 15], mode=["A", "B"]))
