"""Take the README's pictures from the running app: `python -m scripts.screenshots`."""

from tests.browser.driver import ROOT, App, launched, served

PICTURES = {  # the example, a page to go on to, and the theme
    "probability-plot": ("Generator fans", None, "light"),
    "curves": ("Two treatments (aml)", None, "light"),
    "answers": ("Automotive part", None, "light"),
    "data": ("Turbine cracks", "Data", "light"),
    "failure-modes": ("Device-G", None, "light"),
    "stress": ("Device-A", None, "light"),
    "repairs": ("Plant log", None, "dark"),
}


def main() -> None:
    with launched() as browser, served() as (address, _):
        for name, (example, page, theme) in PICTURES.items():
            app = App(browser, address, height=860, theme=theme).open().click(example)
            if page:
                app.go(page)
            app.page.mouse.move(0, 0)
            app.screenshot(ROOT / "docs" / "pictures" / f"{name}.png", whole=False)
            app.close()


if __name__ == "__main__":
    main()
