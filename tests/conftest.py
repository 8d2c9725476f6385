"""Fixtures that every test can use."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from typer.testing import CliRunner

from operability.cli import app
from tests import browsing

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files beside the checkout. Without it a test is skipped, except in CI."""
    if not (SHARED / "reference").is_dir():
        if os.environ.get("CI"):
            pytest.fail("CI needs the reference files in ../shared")
        pytest.skip("needs the reference files in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Keep the suite out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPERABILITY_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def cli():
    """Runs a command in this process. The result has `exit_code`, `stdout` and `stderr`."""
    return lambda *arguments: CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)


@pytest.fixture(scope="module")
def visit():
    """Opens a local page, and fails if it makes a request or logs an error. Skipped without Chromium, except in CI."""
    if not any(map(shutil.which, browsing.BROWSERS)):
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium on the PATH")
        pytest.skip("needs Chromium on the PATH")

    with browsing.chromium() as browser:

        @contextmanager
        def opened(path, **options):
            requests, errors = [], []
            page = browser.new_page(**options)
            page.on("request", lambda request: requests.append(request.url))
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("console", lambda message: message.type == "error" and errors.append(message.text))
            page.goto(path.as_uri())
            if options.get("java_script_enabled", True):
                page.wait_for_selector("body[data-ready], #failure:not([hidden])")
            yield page
            page.close()
            assert errors == []
            assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]

        yield opened
