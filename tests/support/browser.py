"""Pages in a real Chromium, with the network off."""

import shutil
from pathlib import Path

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
DESKTOP = {"viewport": {"width": 1100, "height": 800}}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


@pytest.fixture(scope="session")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("no Chromium is installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def open_page(browser):
    """Opens a file. The page may ask for nothing but itself, and cause no error."""
    trouble = []

    def opened(name, **device):
        address = Path(name).resolve().as_uri()
        page = browser.new_context(offline=True, **device).new_page()
        page.on("pageerror", trouble.append)
        page.on("console", trouble.append)
        page.on("request", lambda r: r.url.startswith(address) or trouble.append(r.url))
        page.goto(address)
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert trouble == []
