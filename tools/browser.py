"""Headless Chromium, for the tests of the report and for its picture."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from selenium.webdriver.chrome.options import Options
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.chrome.webdriver import WebDriver

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--hide-scrollbars",
]


def find(*names: str) -> str:
    """The first of the programs `names` that is on the PATH."""
    for name in names:
        if path := shutil.which(name):
            return path
    raise FileNotFoundError(f"{names[0]} is not on the PATH; on Debian, install chromium and chromium-driver")


@contextmanager
def chromium() -> Iterator[WebDriver]:
    """A browser that logs its console as `browser`, and its requests as `performance`."""
    options = Options()
    options.binary_location = find("chromium", "chromium-browser", "google-chrome")
    # Chromium's sandbox does not start as root.
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS + ["--no-sandbox"] * as_root:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with WebDriver(options=options, service=Service(find("chromedriver"))) as browser:
        yield browser


def settle(browser: WebDriver) -> None:
    """Waits until the page has drawn what it was asked to."""
    browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")


def visit(browser: WebDriver, page: Path, width: int = 1366, height: int = 768) -> None:
    """Opens the file `page` on a screen of `width` by `height` CSS pixels."""
    metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    browser.get(page.resolve().as_uri())
    settle(browser)
