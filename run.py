"""Set survcore up in .venv, and start it.

python run.py [ARGS]         runs `survcore ARGS`; with none, the app
python run.py test [ARGS]    runs the tests; ARGS go to pytest
"""

# Old Pythons must get as far as the message below, so this file keeps to what Python 3.6 can read.
import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST: "tuple[int, int]" = (3, 11)  # survcore needs Python 3.11 or later: try `python3 run.py`
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST:
        sys.exit(
            f"survcore needs Python {OLDEST[0]}.{OLDEST[1]} or later, and this is {sys.version.split()[0]}. "
            "Install a newer one from python.org, and run this again with it."
        )
    testing = arguments[:1] == ["test"]
    make_environment()
    install("requirements.txt")
    if not testing:
        return hand_over(["-m", "survcore", *arguments])
    install("requirements-dev.txt")
    os.chdir(ROOT)
    return hand_over(["-m", "pytest", *(arguments[1:] or ["-n", "auto", "--maxprocesses=4", "--dist=worksteal"])])


def make_environment() -> None:
    usable = f"import importlib.util, sys; sys.exit(sys.version_info < {OLDEST} or not importlib.util.find_spec('pip'))"
    if not succeeds(str(PYTHON), "-c", usable):
        print(f"Making a Python environment in {VENV}", flush=True)
        if not succeeds(sys.executable, "-m", "venv", "--clear", str(VENV)):
            sys.exit(
                f"Could not make {VENV}. Check that you may write to this folder. "
                "On Debian or Ubuntu, install the package python3-venv first."
            )
    for packages in [*VENV.glob("lib/python*/site-packages"), *VENV.glob("Lib/site-packages")]:
        link = packages / "survcore.pth"  # lets `import survcore` work from any folder
        line = f"import sys; sys.path.append({str(ROOT)!a})\n"
        if not link.exists() or link.read_text() != line:
            link.write_text(line)


def install(requirements: str) -> None:
    """Install a list of packages, unless this very list is installed already."""
    wanted = hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing the packages in {requirements}. This is needed once, and takes a minute or two.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not succeeds(*pip, "-r", str(ROOT / requirements)):
        sys.exit(
            "The packages could not be installed; pip's reason is above. "
            "Check your network or proxy settings and the free disk space, then run this again."
        )
    stamp.write_text(wanted)


def succeeds(*command: str) -> bool:
    try:
        return subprocess.call(command) == 0
    except OSError:
        return False


def hand_over(arguments: "list[str]") -> int:
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])  # so that stopping this process stops the app
    return subprocess.call([str(PYTHON), *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
