import numpy as np
import pytest

import survcore as sc
from survcore.parametric import HEURISTICS, default_heuristic

SURPYVAL = {  # SurPyval 0.30: the first and the last position of the automotive data
    "benard median": (0.025587524709, 0.625418143331),
    "blom": (0.0233103448276, 0.626020150419),
    "exact": (0.0253182271654, 0.625660815092),
    "ecdf none": (0.035595105673, 0.643165474212),
    "mean weibull ecdf-adj": (0.0344827586207, 0.623066553143),
    "modal": (0.00344827586207, 0.631270990019),
    "dpw": (0.00333704115684, 0.610907409696),
    "hazen midpoint": (0.0194660734149, 0.627036441954),
    "beard": (0.0252851585679, 0.625498078412),
    "gringorten": (0.0213190320007, 0.626546584209),
    "larsen": (0.0173799091512, 0.627587951163),
    "tukey": (0.0245781364637, 0.625684990444),
    "filliben": (0.0250581309059, 0.625558096623),
    "kaplan-meier turnbull": (0.0357142857143, 0.730142356876),  # here Turnbull's estimator is Kaplan-Meier
    "nelson-aalen fleming-harrington": (0.0350840556276, 0.664475521856),
}


@pytest.mark.parametrize("name", HEURISTICS)
def test_every_heuristic_agrees_with_surpyval(automotive, name):
    (ends,) = (ends for names, ends in SURPYVAL.items() if name in names.split())
    found = sc.plotting_positions(automotive, name)
    assert found.probability.iloc[[0, -1]].tolist() == pytest.approx(ends, rel=1e-9)
    assert found.time.tolist() == automotive.lower[found.position].tolist()


def test_an_alias_names_the_heuristic_that_it_repeats():
    aliases = {name: entry.alias_of for name, entry in HEURISTICS.items() if entry.alias_of}
    assert len(HEURISTICS) == 22
    assert aliases == {"median": "benard", "midpoint": "hazen", "weibull": "mean", "ecdf-adj": "mean", "none": "ecdf"}


def test_adjusted_ranks_by_pencil():
    """Five units. One leaves first, so the step is 6/5. At age 20 the failures go first; then it is (6 - 2.4) / 2."""
    data = sc.LifeData([30, 20, 20, 10], [30, np.inf, 20, np.inf], count=[1, 1, 2, 1])
    found = sc.plotting_positions(data, "benard")
    assert found["rank"].tolist() == pytest.approx([1.2, 2.4, 4.2])
    assert found.probability.tolist() == pytest.approx([0.9 / 5.4, 2.1 / 5.4, 3.9 / 5.4])
    assert found.position.tolist() == [2, 2, 0]
    assert sc.plotting_positions(data, "benard", ties="highest")["rank"].tolist() == pytest.approx([2.4, 4.2])


def test_fillibens_ends_and_points_off_the_paper():
    data = sc.LifeData.from_times([1, 2, 3, 4])
    assert sc.plotting_positions(data, "filliben").probability[[0, 3]].tolist() == pytest.approx(
        [1 - 0.5**0.25, 0.5**0.25]
    )
    assert sc.plotting_positions(data, "modal").probability[[0, 3]].tolist() == [0, 1]
    assert "leaves out 2 points" in sc.fit(data, "weibull", "mpp", heuristic="modal").cautions[0]


def test_inspections_and_late_entry_need_an_estimator(cracked_parts):
    late = sc.LifeData([5, 8, 9], [5, 8, np.inf], entry=[0, 3, 6])
    assert [default_heuristic(data) for data in (cracked_parts, late)] == ["turnbull", "nelson-aalen"]
    found = sc.plotting_positions(cracked_parts)
    assert found.probability.tolist() == pytest.approx(np.cumsum(cracked_parts.count[:-1]) / 167)
    assert found.position.tolist() == list(range(8))
    for data, advice in (cracked_parts, "Use Turnbull"), (late, "Use Nelson-Aalen"):
        with pytest.raises(sc.NotEstimable, match=advice):
            sc.plotting_positions(data, "benard")


@pytest.mark.parametrize("name", ["benard", "kaplan-meier", "turnbull"])
def test_no_failures_give_no_points(name):
    assert sc.plotting_positions(sc.LifeData.from_times([], [5, 6]), name).empty


@pytest.mark.parametrize("name", ["exact", "nelson-aalen"])
def test_thinning_keeps_real_points_and_all_of_the_earliest(name):
    data = sc.LifeData.from_times(np.random.default_rng(0).weibull(2, 8000))
    every, some = sc.plotting_positions(data, name), sc.plotting_positions(data, name, most=300)
    assert 200 < len(some) <= 300
    assert some.weight.sum() == 8000
    assert some.head(10).equals(every.head(10))
    assert some.probability.tolist() == every.set_index("time").probability[some.time].tolist()


def test_billions_are_thinned_and_regress_as_if_they_were_not():
    ages, count = [100, 200, 300, 400], np.array([10_000, 30_000, 50_000, 110_000])
    grouped, rows = sc.LifeData(ages, ages, count=count), sc.LifeData.from_times(np.repeat(ages, count))
    assert sc.fit(grouped, "weibull", "mpp").params == pytest.approx(sc.fit(rows, "weibull", "mpp").params, rel=1e-6)
    found = sc.plotting_positions(sc.LifeData(ages, ages, count=count * 25_000), "exact")
    assert len(found) <= 20_000
    assert found.groupby("time").weight.sum().tolist() == (count * 25_000).tolist()
