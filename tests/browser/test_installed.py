"""The wheel, away from the checkout."""

import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.browser.driver import ROOT, served


def test_the_wheel_runs_the_app_and_the_report_from_any_folder(visitor, tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    where = [sys.executable, "-c", "from survcore.home import ASSETS; print(ASSETS)"]
    assert subprocess.check_output(where, text=True, **elsewhere).startswith(str(tmp_path.resolve()))

    with served(**elsewhere) as (address, _):
        app = visitor(address).open("report").click("Two treatments (aml)")
        assert "23 units: 18 failures" in app.text
        assert not app.page.get_by_role("button", name="Deploy").count()  # so our own configuration was found
        assert app.go("Report").download("PDF").startswith(b"%PDF")
        app.page.goto("about:blank")
