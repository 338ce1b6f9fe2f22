"""survcore against its peers, on the same data in one run: `python -m benchmarks.peers [JOB ...]`.

The peers get an environment of their own, in benchmarks/.peers, because lifelines needs an older pandas.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
PEERS = HERE / ".peers" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

JOBS = {  # what it is, how many times as fast we mean to be, and the peers that can do it
    "curve": ("Kaplan-Meier with interval, 1M units", 3, ["SciPy", "scikit-survival", "lifelines", "SurPyval"]),
    "logrank": ("Log-rank, 1M units, 3 groups", 12, ["lifelines", "scikit-survival"]),
    "weibull": ("Weibull MLE with Fisher bounds, 1M units", 12, ["SurPyval", "lifelines", "reliability"]),
    "eight": ("Eight distributions, 100 units", 6, ["SurPyval", "reliability"]),
    "turnbull": ("Turnbull, 10,000 units inspected twice", 2, ["SurPyval"]),
    "mixture": ("Two Weibull batches, 10,000 units", 6, ["reliability", "SurPyval"]),
    "defective": ("A defective share, 100,000 units", 6, ["SurPyval", "lifelines", "reliability"]),
    "stress": ("Weibull on two stresses with Fisher bounds, 100,000 units", 12, ["lifelines", "SurPyval"]),
}


def install_peers() -> None:
    if not PEERS.exists():
        subprocess.run([sys.executable, "-m", "venv", PEERS.parents[1]], check=True)
    subprocess.run([PEERS, "-m", "pip", "install", "-q", "-r", HERE / "peers-requirements.txt"], check=True)


def measured(job: str, tool: str) -> dict[str, Any]:
    command = [sys.executable if tool == "survcore" else str(PEERS), "-m", "benchmarks.jobs", job, tool]
    printed = subprocess.run(command, cwd=HERE.parent, check=True, stdout=subprocess.PIPE, text=True).stdout
    return json.loads(printed.splitlines()[-1])


def agree(job: str, ours: list[float], theirs: list[float]) -> bool:
    """To four digits. A peer may stop short of a maximum, but must not pass us."""
    if job == "turnbull":
        return theirs[0] - 1e-6 <= ours[0] <= theirs[0] * 0.99
    if job in ("mixture", "defective"):
        return ours[0] >= theirs[0] - 1e-6
    return bool(np.all(np.isclose(ours, theirs, rtol=1e-4, atol=0) | np.isnan(theirs)) and np.isfinite(theirs).any())


def main(jobs: list[str]) -> int:
    install_peers()
    print("| Job | survcore | Peers | Times as fast as the fastest | Aim | Same answer |\n|---|---|---|---|---|---|")
    held = True
    for job in jobs or JOBS:
        title, aim, peers = JOBS[job]
        ours, theirs = measured(job, "survcore"), {peer: measured(job, peer) for peer in peers}
        ratio = min(result["seconds"] for result in theirs.values()) / ours["seconds"]
        differing = [peer for peer, result in theirs.items() if not agree(job, ours["answer"], result["answer"])]
        times = ", ".join(f"{peer} {result['seconds']:.2g} s" for peer, result in theirs.items())
        same = f"NO: {', '.join(differing)}" if differing else "yes"
        print(f"| {title} | {ours['seconds']:.2g} s | {times} | {ratio:.1f} | {aim} | {same} |", flush=True)
        held &= ratio >= aim and not differing
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
