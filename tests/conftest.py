import os
import shutil
from pathlib import Path

import pytest
from course_files import NOTEBOOKS, ROOT

from vaxlib.course import browser as finder
from vaxlib.course.source import CourseError

_OPTIONS = [
    # Even with no screen, Chromium would spend two seconds on the address bar of each new window.
    # This replaces Playwright's own list, so it repeats those that keep Chromium off the network.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PaintHolding,HttpsUpgrades,"
    "AimEnabled,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch",
    # No page stays open for long enough to repay the work of optimising its scripts.
    "--js-flags=--no-turbofan --no-maglev --always-sparkplug",
    "--disable-gpu",
]


def pytest_collection_modifyitems(config, items):
    """Leave an instructor's chapters to ``vaxlib book``, which asks only that they run.

    nbval would also demand that they print the same every time, which is our rule and not theirs.
    """
    added = set((ROOT / "notebooks").rglob("*.ipynb")) - set(NOTEBOOKS)
    config.hook.pytest_deselected(items=[item for item in items if item.path in added])
    items[:] = [item for item in items if item.path not in added]


@pytest.fixture(scope="session")
def chromium():
    try:
        return finder.chromium()
    except CourseError as reason:
        if os.environ.get("VAXLIB_REQUIRE_BROWSER"):
            raise
        pytest.skip(f"Browser test. {reason}")


@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_OPTIONS)


def unpack_samples(commit, folder):
    shutil.unpack_archive(Path(__file__).with_name("released") / commit / "samples.zip", folder)
    return folder


@pytest.fixture
def released(tmp_path):
    """A fresh copy of the files that the first release wrote. See released/README.md."""
    return unpack_samples("bae41dd", tmp_path / "old")


@pytest.fixture
def second_release(tmp_path):
    """A fresh copy of the files that the second release wrote."""
    return unpack_samples("ad4b999", tmp_path / "second")


@pytest.fixture(params=["bae41dd", "ad4b999"])
def each_release(request, tmp_path):
    """The files of each release in turn."""
    return unpack_samples(request.param, tmp_path / "each")
