"""run.py, in a copy of its own with nothing to download."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RUN = Path(__file__).resolve().parents[1] / "run.py"


def test_an_old_python_gets_a_plain_message(monkeypatch):
    main = runpy.run_path(str(RUN))["main"]
    monkeypatch.setattr(sys, "version_info", (3, 10, 13))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        main([])


def test_a_failed_install_is_tried_again_and_a_good_one_is_not(tmp_path):
    shutil.copy(RUN, tmp_path)
    (tmp_path / "survcore.py").write_text("import sys; print('started with', sys.argv[1:])")

    def run(requirements):
        (tmp_path / "requirements.txt").write_text(requirements)
        command, offline = [sys.executable, tmp_path / "run.py", "--port", "1"], os.environ | {"PIP_NO_INDEX": "1"}
        return subprocess.run(command, cwd=tmp_path.parent, env=offline, capture_output=True, text=True)

    failed = run("./no-such-package")
    assert failed.returncode == 1
    assert "could not be installed" in failed.stderr
    assert "Traceback" not in failed.stderr
    assert "Installing" in run("pip").stdout
    assert run("pip").stdout == "started with ['--port', '1']\n"
