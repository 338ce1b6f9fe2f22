import io
import subprocess
import sys

import pytest
from pypdf import PdfReader

from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import save
from survcore.analysis.settings.report import ReportSettings
from survcore.home import HOME
from survcore.report import fonts
from survcore.report.formats import FORMATS
from survcore.report.renderer import Renderer, RenderError

CURVES = ReportSettings(sections=("survival-curves",))
DOT = {"mark": "point", "data": {"values": [{}]}}


def test_a_renderer_that_is_killed_starts_again_and_a_bad_chart_does_not_stop_it():
    renderer = Renderer()
    assert renderer.run("svg", DOT).startswith("<svg")
    renderer._process.kill()
    renderer._process.wait()
    with pytest.raises(RenderError) as refusal:
        renderer.run("svg", {"mark": "no such mark"})
    assert refusal.value.code == "refused"
    assert renderer.run("svg", DOT).startswith("<svg")
    renderer.stop()


def test_a_renderer_that_dies_at_its_task_raises():
    renderer = Renderer((sys.executable, "-c", "import os, sys; sys.stdin.buffer.read(1); os._exit(134)"))
    with pytest.raises(RenderError) as failure:
        renderer.run("svg", DOT)
    assert failure.value.code == "stopped"


@pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v holds only on Linux")
@pytest.mark.parametrize("kind", ["pdf", "html"])
def test_under_a_limit_on_virtual_memory_a_report_has_its_words_and_says_why_it_has_no_charts(tmp_path, kind):
    output = tmp_path / f"fans.{kind}"
    (tmp_path / "fans.json").write_bytes(save(EXAMPLES["fans"].open().with_settings(report=CURVES)))
    command = [sys.executable, "-m", "survcore", "report", tmp_path / "fans.json", "-o", output]
    limited = ["sh", "-c", 'ulimit -c 0; ulimit -v 8000000; OPENBLAS_NUM_THREADS=1 exec "$@"', "sh", *command]
    run = subprocess.run(limited, cwd=HOME, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stderr.count("ulimit -v") == 1
    if kind == "pdf":
        text = " ".join(page.extract_text() for page in PdfReader(output).pages)
    else:
        text = output.read_text(encoding="utf-8")
    assert "70 units" in text and "The renderer stopped" in text


def test_a_font_is_named_for_each_script_that_is_missing(monkeypatch):
    monkeypatch.setattr(fonts, "_can_print", lambda letters: not set(letters) & set("京द"))
    advice = fonts.font_advice("北京, दिल्ली, Москва")
    assert "Install Noto Sans Devanagari and Noto Sans CJK," in advice and "“द” and “京”" in advice


def test_a_letter_that_no_font_has_is_reported_and_the_pdf_is_still_written():
    def named(group):
        rows = "".join(f"{age},Failed,{name}\n" for name in (group, "Other") for age in (10, 20, 35))
        return Analysis(Source.open("plants.csv", f"Hours,Status,Group\n{rows}".encode()), Settings(report=CURVES))

    rare = "\U00018b00\U00010fe0\U00011f04\U00016a70"  # four scripts, the newest of which hardly any machine has
    (fault,) = FORMATS["pdf"].faults(named(rare))
    assert "Install Noto Sans" in fault
    assert PdfReader(io.BytesIO(FORMATS["pdf"].write(named(rare)))).pages
    assert FORMATS["pdf"].faults(named("Москва Αθήνα")) == []
