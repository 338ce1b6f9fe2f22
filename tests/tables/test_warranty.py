import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from survcore.tables.warranty import Returns, shipment_table, warranty_table


def chart(shipped, returns):
    """The shipments share a name, as the Januaries of several years do."""
    cells = [
        ("Jan", units, age, returned)
        for units, row in zip(shipped, returns, strict=True)
        for age, returned in enumerate(row, start=1)
    ]
    return Returns.of(pd.DataFrame(cells, columns=["shipment", "shipped", "age", "returned"]))


# ReliaSoft's worked example of a Nevada chart: 9, 7 and 5 failures; 146, 134 and 89 suspensions
WORKED = chart([100, 140, 150], [[3, 3, 5], [2, 4], [4]])


def test_the_table_by_age():
    table = warranty_table(WORKED, 0.9)
    assert table[["age", "shipments", "at_risk", "failed", "withdrawn"]].to_numpy().tolist() == [
        [1, 3, 390, 9, 146],
        [2, 2, 235, 7, 134],
        [3, 1, 94, 5, 89],
    ]
    assert_allclose(table["survival"], np.cumprod([381 / 390, 228 / 235, 89 / 94]))


def test_a_shipment_against_the_others_by_pencil():
    first = shipment_table(WORKED, 0.9).iloc[0]
    assert (first["returned"], first["compared"]) == (11, 6)  # no other shipment has reached age 3
    assert first["expected"] == pytest.approx(100 * 6 / 290 + 97 * 4 / 138)
    assert first["ratio"] == pytest.approx((3 * 290 / 390 + 3 * 138 / 235) / (6 * 100 / 390 + 4 * 97 / 235))


@pytest.mark.parametrize(
    ("shipped", "returns", "flagged"),
    [
        ([1000] * 3, [[5, 6, 4], [20, 22], [5]], [False, True, False]),
        ([1000, 1000, 10], [[2, 2, 2], [2, 2], [1]], [False] * 3),  # one return is no evidence
        ([1e9] * 3, [[1e6] * 3, [1.1e6] * 2, [1e6]], [False] * 3),  # certain, but a trifle
        ([1000], [[5, 5]], [False]),
        ([1000] * 2, [[0, 0], [0]], [False] * 2),
    ],
)
def test_which_shipments_stand_out(shipped, returns, flagged):
    assert shipment_table(chart(shipped, returns), 0.9)["stands_out"].tolist() == flagged


def test_alike_shipments_seldom_stand_out():
    rng = np.random.default_rng(1)
    charts = (chart([500] * 8, [rng.binomial(500, 0.004, 8 - place) for place in range(8)]) for _ in range(200))
    assert np.mean([shipment_table(returns, 0.9)["stands_out"].any() for returns in charts]) <= 0.05
