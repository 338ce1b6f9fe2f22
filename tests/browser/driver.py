"""The real app in a real browser. The tests, the benchmarks and the screenshot script all drive it from here."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright
from playwright.sync_api import TimeoutError as Timeout

from survcore.ui.navigation import PAGES

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 120_000
"""Milliseconds to wait for a page. It only ends a test that has failed, so it allows for a busy machine."""

_BROWSERS = [
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge", "chrome", "msedge"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    *(
        rf"{os.environ[folder]}\{program}"
        for folder in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
        for program in (r"Google\Chrome\Application\chrome.exe", r"Microsoft\Edge\Application\msedge.exe")
        if folder in os.environ
    ),
]
_SERVE = (sys.executable, "-m", "survcore", "serve", "--no-browser")
_FLAGS = [f"--disable-{feature}" for feature in ("gpu", "quic", "background-networking", "component-update", "sync")]

# The page has settled when the server has answered, the script has ended and nothing has changed for a moment.
_WATCH = """
window.watch = {sent: 0, heard: 0, changed: 0, waiting: 0};
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) {
    this.onheard ??= this.addEventListener('message', () => watch.heard = performance.now()) ?? true;
    watch.sent = performance.now();
    return send.call(this, data);
};
const request = XMLHttpRequest.prototype.send;
XMLHttpRequest.prototype.send = function (data) {
    watch.waiting++;
    this.addEventListener('loadend', () => { watch.waiting--; watch.changed = performance.now(); });
    return request.call(this, data);
};
new MutationObserver(() => watch.changed = performance.now()).observe(document, {childList: true, subtree: true});
"""
_SETTLED = """([since, quiet]) =>
    watch.heard > watch.sent && !watch.waiting
    && performance.now() - Math.max(since, watch.heard, watch.changed) > quiet
    && document.querySelector('[data-test-script-state=notRunning] :is(.sc-note, [data-testid=stAlert])')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
    && [...document.querySelectorAll('[data-testid=stVegaLiteChart]')].every(chart => chart.querySelector('.marks'))
"""
# A fold clips its content for as long as it is opening.
_CENTRE = """async box => {
    const frame = () => new Promise(requestAnimationFrame);
    while (box.closest('details[style*=overflow]')) await frame();
    box.scrollIntoView({block: 'center', behavior: 'instant'});
    await frame().then(frame);
}"""


def find_browser():
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def launched():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=_FLAGS)
        yield browser
        browser.close()


def with_profile(browser_type, folder):
    """Start a browser on a profile in this folder, which keeps its cookies and its cache of the app's scripts."""
    flags = [*_FLAGS, "--js-flags=--no-opt --no-maglev"]  # a test's page is gone before optimising its scripts pays
    return browser_type.launch_persistent_context(folder, executable_path=find_browser(), args=flags)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def served(*arguments, path="", command=_SERVE, port_flag="--port", port=None, **popen):
    """Start the app, and yield its address and its process. Without --data-dir its data folder is a temporary one."""
    port = port or free_port()
    address = f"http://127.0.0.1:{port}{path}"
    options = {"cwd": ROOT, "stdout": subprocess.DEVNULL} | popen
    data_folder = tempfile.TemporaryDirectory(prefix="survcore-data-")
    options["env"] = {**options.get("env", os.environ), "SURVCORE_DATA_DIR": data_folder.name}
    options["env"].pop("SURVCORE_AUTOSAVE_TO", None)
    server = subprocess.Popen([*command, *arguments, port_flag, str(port)], **options)
    try:
        while not _answers(address):
            assert server.poll() is None, "the app did not start"
            time.sleep(0.1)
        yield address, server
    finally:
        server.terminate()
        server.wait()
        data_folder.cleanup()


def _answers(address):
    try:
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{address}/_stcore/health").status
    except OSError:
        return False


class App:
    """One visitor. Each action returns when the page has settled. `faults` lists what went wrong in the browser.

    Given a browser, the visitor gets a new profile in it. Given a profile, they get a new tab in that.
    """

    def __init__(self, browser, address, *, width=1366, height=900, theme="light"):
        self.address, self.faults = address, []
        self._owns_profile = isinstance(browser, Browser)
        self.page = (browser.new_context() if self._owns_profile else browser).new_page()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(color_scheme=theme)
        self.page.set_default_timeout(PATIENCE)
        self.page.add_init_script(_WATCH)
        self.page.on("pageerror", lambda error: self.faults.append(f"error: {error}"))
        self.page.on("console", self._on_console)
        self.page.on("request", self._on_request)

    def _on_console(self, message):
        # A deep link first asks for the server's health under the page's own address.
        if message.type == "error" and "_stcore" not in message.location["url"]:
            self.faults.append(f"console: {message.text}")

    def _on_request(self, request):
        if not re.match(r"(blob|data|file):|http://127\.0\.0\.1:", request.url):
            self.faults.append(f"request to {request.url}")

    def settle(self, quiet=150):
        self.page.wait_for_function(_SETTLED, arg=[self.page.evaluate("performance.now()"), quiet], polling=30)
        if "That is a fault of ours" in self.text:
            self.faults.append(f"the page failed at {self.page.url}")
        return self

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        return self.settle()

    def refresh(self):
        self.page.reload()
        return self.settle()

    @contextmanager
    def _answered(self):
        """On a busy machine the page may take a moment to tell the server of an action, if it does so at all."""
        before = self.page.evaluate("watch.sent")
        yield
        with suppress(Timeout):
            self.page.wait_for_function(f"() => watch.sent > {before}", polling=20, timeout=2000)
        self.settle()

    def go(self, title):
        """Follow a link in the bar of pages, or in one of its menus."""
        bar = self.page.get_by_test_id("stTopNav")
        if menu := next(page.menu for page in PAGES.values() if page.title == title):
            bar.get_by_text(menu, exact=True).locator("visible=true").click()
            bar = self.page.get_by_test_id("stTopNavPopoverBody")
        with self._answered():
            bar.locator("a:visible").filter(has=self.page.get_by_text(title, exact=True)).click()
        return self

    def upload(self, file, content=None):
        """A path, or a name and its content. The app has taken the file when it draws a new box."""
        if content is not None:
            buffer = content.encode() if isinstance(content, str) else content
            file = {"name": file, "mimeType": "application/octet-stream", "buffer": buffer}
        box = self.page.wait_for_selector("input[type=file]", state="attached")
        box.set_input_files(file)
        self.page.wait_for_function("box => !box.isConnected", arg=box, polling=20)
        return self.settle()

    def click(self, text):
        """A button, a radio choice, a switch or a fold, by its text."""
        controls = self.page.locator("button, label, summary, a").locator("visible=true")
        with self._answered():
            controls.filter(has=self.page.get_by_text(_worded(text))).first.click()
        return self

    def select(self, label, option):
        """A choice in a drop-down list. Scrolling closes the list, so the page comes to rest first."""
        box = self.page.get_by_role("combobox", name=label).first
        box.evaluate(_CENTRE)
        with self._answered():
            box.click()
            box.fill(option)
            self.page.get_by_role("option").filter(has_text=option).first.click()
            self.page.keyboard.press("Escape")
        return self

    def fill(self, label, value):
        box = self.page.get_by_label(label).and_(self.page.locator("input, textarea")).first
        with self._answered():
            box.fill(str(value))
            box.blur()
        return self

    def press(self, key):
        with self._answered():
            self.page.keyboard.press(key)
        return self

    def sort_by(self, header):
        """Click a header of the first long table that has it."""
        with self._answered():
            self.page.locator("th").get_by_role("button", name=header).first.click()
        return self

    def download(self, label):
        """The content of the file behind a button."""
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).first.click()
        return Path(started.value.path()).read_bytes()

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")

    @property
    def charts(self):
        return self.page.get_by_test_id("stVegaLiteChart")

    def screenshot(self, path, *, whole=True):
        """With `whole`, the window first grows to the length of the page."""
        size = self.page.viewport_size
        if whole:
            length = self.page.get_by_test_id("stMain").evaluate("main => main.scrollHeight")
            self.page.set_viewport_size(size | {"height": min(length, 6000)})
            self.settle()
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)

    def close(self):
        (self.page.context if self._owns_profile else self.page).close()


def _worded(text):
    """The whole text of an element, whatever word joiners the page has put in it."""
    return re.compile("^\\s*" + "\u2060?".join(re.escape(letter).replace("/", r"\/") for letter in text) + "\\s*$")
