import pickle

import numpy as np
import pytest

import survcore as sc
from survcore.repairable.repair_counts import age_order
from tests.repairable.histories import untidy_rows


def test_a_record_ends_at_its_greatest_age_whatever_the_order_of_the_rows():
    history = sc.RepairHistory(["B", "A", "B", "C", "A"], [9, 7, 2, 4, 3], [0, 2, 1, 0, 1])
    assert (history.systems, history.total_repairs) == (3, 4)
    assert dict(zip(history.names, history.end, strict=True)) == {"B": 9, "A": 7, "C": 4}
    assert history.age.tolist() == [2, 3, 7]


def test_the_gaps_by_pencil():
    # A: 3 and 4, with two repairs at 7 as one renewal, and none left over. B starts late, so only 5 to 9 is known.
    history = sc.RepairHistory(list("AAABBC"), [3, 7, 7, 5, 9, 4], [1, 1, 1, 1, 0, 0], start=[0, 0, 0, 1, 1, 0])
    gaps = history.gaps()
    assert (gaps.age[gaps.is_failure].tolist(), gaps.age[gaps.is_suspension].tolist()) == ([3, 4], [4, 4])
    unknown_origin = history.gaps(new_at_zero=False)
    assert (unknown_origin.age.tolist(), unknown_origin.failures) == ([4, 4], 1)


def test_a_gap_starts_at_the_return_to_service():
    # Down from 10 to 16. The stop at 12 lies within that, and so ends no gap.
    history = sc.RepairHistory("A", [10, 12, 20, 30], [1, 1, 1, 0], downtime=[12, 2, np.nan, 0])
    assert history.gaps(downtime_factor=0.5).age.tolist() == [10, 4, 10]


def test_groups_and_modes_keep_every_record():
    history = sc.RepairHistory(
        list("AABBC"), [1, 5, 2, 6, 7], [1, 0, 1, 1, 0], group=list("xxyyx"), mode=["seal", None, "seal", "shaft", None]
    )
    groups = history.by_group()
    assert [(part.names.tolist(), part.total_repairs) for part in groups.values()] == [(["A", "C"], 1), (["B"], 2)]
    seals = history.for_modes("seal")
    assert (seals.end.tolist(), seals.repairs_by_system.tolist()) == ([5, 6, 7], [1, 1, 0])


@pytest.mark.parametrize("seed", range(3))
def test_its_frame_and_its_pickle_build_it_again(seed):
    history = sc.RepairHistory(**untidy_rows(seed))
    sc.mean_cumulative(history)
    for copy in (sc.RepairHistory(**history.to_frame()), pickle.loads(pickle.dumps(history))):
        assert copy.to_frame().drop(columns="cost").equals(history.to_frame().drop(columns="cost"))
        assert copy.cost.sum() == pytest.approx(history.cost.sum())


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"age": [1, np.nan]}, "Row 2: its age is missing"),
        ({"age": [-1, 2]}, "Row 1: its age is negative"),
        ({"repairs": [1, 0.5]}, "Row 2: the repairs are not a whole number"),
        ({"system": ["A", None]}, "Row 2: it names no system"),
        ({"system": ["A"]}, "one name for each of the 2 rows"),
        ({"start": [0, 1]}, "another start"),
        ({"start": 1.5}, "Row 1: its age is before the start"),
        ({"group": ["x", "y"]}, "another group"),
        ({"downtime": [-1, 0]}, "Row 1: its downtime is negative"),
        ({"system": [], "age": [], "repairs": []}, "no systems"),
    ],
)
def test_bad_rows_are_named(columns, words):
    with pytest.raises(sc.DataError, match=words):
        sc.RepairHistory(**{"system": ["A", "A"], "age": [1, 2], "repairs": [1, 0]} | columns)


def test_the_quick_sort_tells_nearly_equal_ages_apart():
    rng = np.random.default_rng(0)
    ages = np.concatenate([1 + rng.integers(0, 50, 500) * 2.0**-52, rng.random(500), [0.0, 1e-300, 1e300]])
    assert np.array_equal(age_order(ages), np.argsort(ages, kind="stable"))
    system = np.append(np.arange(7), rng.integers(0, 7, ages.size - 7))
    assert np.array_equal(sc.RepairHistory(system, ages, 1).position, np.lexsort((ages, system)))
