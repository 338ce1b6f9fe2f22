"""The server's memory over 200 uploads of 20,000 rows: `python -m benchmarks.uploads`. It needs `ps`.

Every other upload is a new visitor's, and each is drawn as survival curves. The first visitor comes back at the end.
"""

import subprocess

from benchmarks.workloads import fleet_file
from tests.browser.driver import App, launched, served


def megabytes(process: subprocess.Popen) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process.pid)])) / 1024


def main() -> None:
    with launched() as browser, served() as (address, server):
        first, app = App(browser, address).open().upload("first.csv", fleet_file(100)), App(browser, address)
        print("| Uploads | Server's memory (MB) |\n|---|---|")
        for upload in range(1, 201):
            app.open() if upload % 2 else app.go("Data")
            app.upload(f"fleet-{upload}.csv", fleet_file(20_000, upload)).go("Survival curves")
            if upload % 25 == 0:
                print(f"| {upload} | {megabytes(server):.0f} |", flush=True)
        assert not app.faults, app.faults
        print("The first visitor is told that their analysis has gone:", "no longer held" in first.go("Report").text)


if __name__ == "__main__":
    main()
