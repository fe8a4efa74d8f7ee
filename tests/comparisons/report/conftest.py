import os
import re
import shutil

import pytest

from approximations import formula
from comparisons import validate, write_report

FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def visit(browser):
    """Open a path or an address, which must log nothing and ask for nothing but itself."""
    page = browser.new_page()
    trouble, requests, opened = [], [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda problem: trouble.append(problem))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(path):
        address = path if isinstance(path, str) else path.as_uri()
        opened.append(address)
        page.goto(address)
        return page

    yield open_page
    page.close()
    assert trouble == []
    assert {re.split("[?#]", url)[0] for url in requests if not url.startswith("data:")} <= {
        re.split("[?#]", url)[0] for url in opened
    }


@pytest.fixture(scope="session")
def mine():
    @formula(quantity="max_drift", analysis="elastic", name="<i>mine</i>")
    def mine(frame, motion):
        return 1.9 * motion.sd(frame.period, frame.damping) / frame.height

    return mine


@pytest.fixture(scope="session")
def report(mine, campaign_folder, tmp_path_factory):
    return write_report(validate(mine, campaign_folder), tmp_path_factory.mktemp("report"))
