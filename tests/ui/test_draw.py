from streamlit.testing.v1 import AppTest


def page():
    from survcore.analysis.examples import EXAMPLES
    from survcore.cautions import Caution, Weight
    from survcore.charts.axes import Axis
    from survcore.charts.marks import Points
    from survcore.charts.plot import plot
    from survcore.sections.section import Action, Chart, Part, Section
    from survcore.ui import state
    from survcore.ui.draw import show_part

    if state.held_analysis() is None:
        state.set_analysis(EXAMPLES["fans"].open())
    chart = Chart("Dots", plot([Points("", [1], [1])], Axis("x", (0, 2)), Axis("y", (0, 2))))

    def build(analysis):
        cautions = [Caution("A note.", "note", Weight.NOTE), Caution("A grave doubt.", "grave", Weight.DECISIVE)]
        actions = [Action("Be surer", {"level": 0.99})]
        return Section("Same title", f"At {analysis.level}.", charts=[chart], cautions=cautions, actions=actions)

    for name in ("one", "other"):
        show_part(Part(name, "", build, preview=build), state.held_analysis())


def sketched_page():
    from benchmarks.workloads import stress_file
    from survcore.analysis import Analysis, Source
    from survcore.sections.stress import at_use
    from survcore.ui.draw import show_part

    show_part(at_use, Analysis(Source.open("oven.csv", stress_file(110_000))))


def test_a_sketch_a_preview_and_the_answer_follow_one_another(monkeypatch):
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list, raising=False)
    app = AppTest.from_function(sketched_page, default_timeout=120).run()
    assert not app.exception
    assert "Give the temperature in use" in app.get("html")[0].proto.body


def test_previews_may_share_a_title_a_doubt_stands_by_the_headline_and_an_action_changes_the_settings(monkeypatch):
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list, raising=False)
    app = AppTest.from_function(page, default_timeout=120).run()
    assert not app.exception
    headline = app.get("html")[0].proto.body
    assert "At 0.9." in headline and "A grave doubt." in headline and "A note." not in headline
    assert "At 0.99." in app.button(key="action-one-Be surer").click().run().get("html")[0].proto.body
