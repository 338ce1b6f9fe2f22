"""From the upload to a B10 at the use conditions. Each call on the app after `open` is one action of the user's."""

from tests import stress_files as files


def test_two_stresses_in_four_actions_and_on_to_answers(visitor):
    app = visitor().open().upload("tantalum-like.csv", files.two_stresses()).go("Stress")
    assert "Give the voltage and temperature in use" in app.text
    app.fill("Voltage in use", 25).fill("Temperature in use", 55)
    assert "At 25 V and 55 °C, B10 is " in app.text
    assert "An hour at 60 V and 125 °C counts for" in app.text
    life = app.text.split("B10 is ")[1].split(" (")[0]
    assert app.click("Life against stress").charts.count() == 2
    assert app.click("Can it be trusted?").charts.count() == 2

    assert life in app.go("Answers").text
    assert "25 V and 55 °C" in app.text
    assert " at 60 V and 125 °C, with no failure" in app.go("Test plan").text


def test_a_level_that_misbehaves_is_left_out_in_the_fourth_action(visitor):
    app = (
        visitor().open().upload("insulation.csv", files.one_level_misbehaves()).go("Stress").fill("Voltage in use", 80)
    )
    assert "The units at 360 kV/mm behave differently" in app.text
    without = app.text.split("Without them, B10 is ")[1].split(" hours")[0]
    assert f"At 80 kV/mm, B10 is {without} hours" in app.click("Leave out 360 kV/mm").text


def test_a_fatigue_test_with_no_status_gives_an_sn_curve_in_four_actions(visitor):
    app = visitor().open().upload("woehler.csv", files.fatigue_without_status())
    app.page.get_by_role("button", name="they were still running").click()
    app.page.get_by_role("link", name="Stress", exact=True).wait_for()
    app.settle().go("Stress").fill("Stress S in use", 270)
    assert "At 270 MPa, B10 is " in app.text
    assert "The S-N curve, with run-outs" in app.click("Life against stress").text
