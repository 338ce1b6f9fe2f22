"""An argument of the wrong kind is refused by name, with what to give instead."""

import pytest

import survcore as sc

DATA = sc.LifeData.from_times([410, 650, 820, 1010], suspensions=[1200] * 6)
HISTORY = sc.RepairHistory("A", [10, 40, 120], [1, 1, 0])
REQUIREMENT = sc.Requirement.b_life(0.1, 100)
ON_LIVES = [sc.fit, sc.suggest_model, sc.rank_fits, sc.kaplan_meier, sc.turnbull, sc.compare_groups, sc.smoothed_hazard]


@pytest.mark.parametrize("function", ON_LIVES)
def test_a_history_is_no_lives(function):
    with pytest.raises(sc.DataError, match=r"takes a LifeData, not a RepairHistory.*gaps"):
        function(HISTORY)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.fit([410, 650]), "LifeData, not a list"),
        (lambda: sc.forecast(sc.kaplan_meier(DATA), 10), "Fit, not a Curve"),
        (lambda: sc.replacement_age(DATA, 1, 9), "Fit, not a LifeData"),
        (lambda: sc.judge(DATA, REQUIREMENT), "Fit, not a LifeData"),
        (lambda: sc.mix_fits(DATA, [sc.fit(DATA)]), "Mapping, not a list"),
        (lambda: sc.plan_test(0.9), "Requirement, not a float"),
        (lambda: sc.repair_summary(HISTORY, 0.9), "LogDetails, not a float"),
    ],
)
def test_the_message_names_both_kinds(call, message):
    with pytest.raises(sc.DataError, match=message):
        call()
