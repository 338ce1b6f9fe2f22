"""From a click to the redrawn chart, in Chromium: `python -m benchmarks.clicks [SIZE ...]`.

Each round uploads a new fleet, so no click finds its answer cached. The figures are medians over the rounds, and
multiples of two clicks on a bare page, timed between them: one draws its chart anew, the other only swaps its data.
"""

import statistics
import sys
import tempfile
from collections import defaultdict
from itertools import product
from pathlib import Path

from benchmarks.workloads import fleet_file, modes_file, repairs_file, stress_file
from tests.browser.driver import App, launched, served

SIZES = {  # rows, units in each, rounds
    "1,000 rows": (1000, 1, 3),
    "1M rows": (1_000_000, 1, 1),
    "A billion units": (20, 50_000_000, 1),
}
ANEW, SWAPPED = "Bare page, drawn anew", "Bare page, data swapped"
CLICKS = {
    "Survival curves": [
        ("click", "Nelson-Aalen"),
        ("click", "Kaplan-Meier"),  # the one click whose answer is cached: what is left is Streamlit's own work
        ("fill", "Confidence level (%)", 80),
        ("fill", "Reliability at age", 500),
        ("click", "Unreliability"),
        ("click", "Cumulative hazard"),
        ("click", "Estimators"),
        ("click", "Failure rate"),
    ],
    "Probability plot": [
        ("select", "Plotting heuristic", "Hazen"),
        ("select", "Distribution", "Lognormal"),
        ("select", "Bounds", "Fisher"),
        ("fill", "B-life (% failed)", 5),
        ("click", "Compare heuristics"),
        ("click", "Methods"),
        ("click", "Which distribution?"),
        ("click", "Curves"),
        ("click", "Likelihood"),
    ],
    "Life tables": [("select", "Intervals", "By number"), ("click", "Failure rate"), ("click", "Density")],
    "Answers": [
        ("fill", "Required B", 100),
        ("click", "Do my choices matter?"),
        ("click", "Forecast"),
        ("click", "When to replace"),
        ("fill", "Cost of a planned replacement", 100),
        ("fill", "Cost of a failure", 900),
    ],
    "Report": [("fill", "Title", "Pumps")],
    "Test plan": [("fill", "Failures allowed", 1), ("click", "Show an MTBF"), ("click", "Estimate a B-life")],
    "Simulator": [("click", "Draw another")],
}
MODE_CLICKS = {
    "Failure modes": [
        ("fill", "B-life (% failed)", 5),
        *(("click", name) for name in ("If we fixed it", "Bearing", "When each strikes", "Each mode's line")),
    ],
}
STRESS_CLICKS = {
    "Stress": [
        ("fill", "in use", 40),
        ("select", "Distribution", "Lognormal"),
        ("fill", "B-life (% failed)", 5),
        ("click", "Life against stress"),
        ("click", "Can it be trusted?"),
    ],
}
REPAIR_CLICKS = {
    "Repairs": [
        ("click", view) for view in ("Timeline", "Bad actors", "MTBF and availability", "Crow-AMSAA", "Forecast")
    ],
}
# Some pages need a file of their own kind.
FILES = [(fleet_file, CLICKS), (modes_file, MODE_CLICKS), (stress_file, STRESS_CLICKS), (repairs_file, REPAIR_CLICKS)]

# The clock starts at the last event of the user's, and stops at the frame after the first chart has changed.
# If that chart never changes, it stops when the script ends.
_STOPWATCH = """() => {
    const marks = () => [...document.querySelector('[data-testid=stVegaLiteChart]')?.querySelectorAll('path') ?? []]
        .slice(0, 400).map(path => path.getAttribute('d')?.slice(-40) + path.getAttribute('transform')).join();
    const before = marks(), clock = window.clock = {sent: watch.sent};
    for (const event of ['click', 'focusout']) {
        addEventListener(event, () => { if (watch.sent == clock.sent) clock.start = performance.now(); }, true);
    }
    const look = () => {
        const now = watch.sent > clock.sent && marks();
        if (now && now != before) requestAnimationFrame(() => clock.stop = performance.now());
        else if (window.clock == clock) requestAnimationFrame(look);
    };
    look();
}"""


def timed(app: App, action: str, *arguments: object) -> float:
    app.page.evaluate(_STOPWATCH)
    getattr(app, action)(*arguments)
    return app.page.evaluate("((clock.stop ?? Math.max(watch.heard, watch.changed)) - clock.start) / 1000")


def measure(app: App, bare: App, rows: int, count: int, rounds: int) -> dict[str, float]:
    times = defaultdict(list)
    for seed, (make_file, pages) in product(range(rounds), FILES):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "fleet.csv")
            file.write_bytes(make_file(rows, seed, count))
            app.open().upload(file)
        for page, clicks in pages.items():
            times[ANEW] += [timed(bare, "click", name) for name in ("Cycles", "Other")]
            times[SWAPPED].append(timed(bare, "click", "One"))
            times[f"{page}: opening it"].append(timed(app, "go", page))
            for action, *arguments in clicks:
                times[f"{page}: {arguments[0]}"].append(timed(app, action, *arguments))
    assert not app.faults, app.faults
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def main(sizes: list[str]) -> None:
    sizes = [size for size in SIZES if not sizes or size.startswith(tuple(sizes))]
    streamlit = (sys.executable, "-m", "streamlit", "run", "--server.headless=true", "benchmarks/bare_page.py")
    with (
        launched() as browser,
        served() as (ours, _),
        served(command=streamlit, port_flag="--server.port") as (bare, _),
    ):
        medians = [measure(App(browser, ours), App(browser, bare).open(), *SIZES[size]) for size in sizes]
    print_each_click(sizes, medians)
    print_each_page(sizes, medians)


def print_each_click(sizes: list[str], medians: list[dict[str, float]]) -> None:
    print(f"| Click | {' | '.join(sizes)} |\n|---|{'---|' * len(sizes)}")
    for name in medians[0]:
        cells = [f"{at[name]:.2f} s ({at[name] / at[ANEW]:.1f}, {at[name] / at[SWAPPED]:.1f})" for at in medians]
        print(f"| {name} | {' | '.join(cells)} |")


def print_each_page(sizes: list[str], medians: list[dict[str, float]]) -> None:
    """Print the median and the slowest of each page's clicks, as multiples of the bare page's drawn anew."""
    clicks = [name for name in medians[0] if name not in (ANEW, SWAPPED)]
    of_page = {page: [name for name in clicks if name.startswith(f"{page}:")] for _, pages in FILES for page in pages}
    print(f"\n| Page | {' | '.join(f'{size}: median | Slowest' for size in sizes)} |\n|---|{'---|---|' * len(sizes)}")
    for page, names in (of_page | {f"All {len(clicks)} clicks": clicks}).items():
        ratios = [[at[name] / at[ANEW] for name in names] for at in medians]
        print(f"| {page} | {' | '.join(f'{statistics.median(each):.1f} | {max(each):.1f}' for each in ratios)} |")


if __name__ == "__main__":
    main(sys.argv[1:])
