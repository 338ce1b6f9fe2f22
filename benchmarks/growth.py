"""Time and peak memory from 1M to 10M rows: `python -m benchmarks.growth`. It needs Linux or macOS.

Each size runs in a process of its own, from the file on disk to the opening section of each page.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PAGES = ["data", "survival-curves", "probability-plot", "actuarial-table", "calculator"]


def measure(file: Path) -> dict[str, float]:
    from survcore.analysis.examples import EXAMPLES
    from survcore.analysis.opening import open_path
    from survcore.sections.catalog import PARTS

    for name in PAGES:  # what is done only once in a process would flatter the smaller size
        PARTS[name](EXAMPLES["capacitors"].open())
    start = time.perf_counter()
    analysis = open_path(file)
    found = {"Reading the file": time.perf_counter() - start}
    for name in PAGES:
        begun = time.perf_counter()
        assert PARTS[name](analysis).tone != "refused"
        found[PARTS[name].title] = time.perf_counter() - begun
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return found | {"All of it": time.perf_counter() - start, "Peak memory (GB)": peak / 1e9}


def in_new_processes(rows: int) -> dict[str, float]:
    """The least of three runs. The file is written by yet another process, since a child inherits its parent's peak."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "benchmarks.growth", str(Path(folder, "fleet.csv"))]
        subprocess.run([*command, str(rows)], check=True)
        runs = [json.loads(subprocess.check_output(command)) for _ in range(3)]
    return {name: min(run[name] for run in runs) for name in runs[0]}


def main(arguments: list[str]) -> None:
    if len(arguments) == 2:
        from benchmarks.workloads import fleet_file

        Path(arguments[0]).write_bytes(fleet_file(int(arguments[1])))
    elif arguments:
        print(json.dumps(measure(Path(arguments[0]))))
    else:
        small, large = in_new_processes(1_000_000), in_new_processes(10_000_000)
        print("| Step (s) | 1M rows | 10M rows | Growth |\n|---|---|---|---|")
        for name in small:
            print(f"| {name} | {small[name]:.2f} | {large[name]:.2f} | {large[name] / small[name]:.1f}× |")


if __name__ == "__main__":
    main(sys.argv[1:])
